// Plays a checked request as a run of bus writes, so that few of the line's bytes are addresses.
//
// The request is a list of steps. Each is a byte {kind (2), size (2), n (4)} and then its numbers,
// of size + 1 bytes each, lowest first. The cursor is a word address, and outlasts the request.
//
//   kind 0  n + 1 numbers: writes each at the cursor, which then moves on
//   kind 1  one number: writes it to DATA register n
//   kind 2  one number: sets the cursor
//   kind 3  writes the last number again at the cursor, {size, n} + 1 times; 0xff ends the list
`default_nettype none

module fsngen_burst #(
    // Width of a byte address, 10 to 32
    parameter ADDR_W = 16
) (
    input  wire              clk,
    // Must follow ended, and is the reset too
    input  wire              halt,
    input  wire              start,

    // The request, as fsngen_frame_rx replays it
    output reg               replaying,
    output wire              advance,
    input  wire              aligned,
    input  wire [7:0]        octet,

    // Between bursts, address and data follow these.
    input  wire [ADDR_W-1:2] single_address,
    input  wire [31:0]       single_data,

    // Each write is a pulse, answered by a pulse of written.
    output reg               write,
    output wire [ADDR_W-1:0] address,
    output reg  [31:0]       data,
    input  wire              written,
    output reg               ended
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 10 || ADDR_W > 32) begin : bad_addr_w ADDR_W_must_be_10_to_32 stop (); end
    endgenerate

    localparam [1:0] STAGE = 2'd1, SEEK = 2'd2, REPEAT = 2'd3;
    localparam [ADDR_W-1:2] DATA0 = 'h40;

    // With write and ended, the states, of which at most one is set
    reg decoding, decoded, beginning, loading, loaded, seeking, stepping;

    reg              stages, seeks, repeats, ends, last_byte, last_write, moving;
    reg [5:0]        count;
    reg [1:0]        lane;
    reg [ADDR_W-1:2] cursor, word_address;

    assign advance = decoding || loading;
    assign address = {word_address, 2'b00};

    // A byte that is decoded before the request is aligned is junk, and is passed over.
    reg real_step;

    integer n;
    always @(posedge clk) begin
        if (decoding) begin
            {stages, seeks, repeats} <= {octet[7:6] == STAGE, octet[7:6] == SEEK, octet[7:6] == REPEAT};
            {ends, count} <= {&octet, octet[5:0]};
        end else if (stepping) count <= count - 6'd1;
        real_step  <= aligned;
        last_write <= stages || count[3:0] == 4'd0 && (!repeats || count[5:4] == 2'd0);

        if (beginning) lane <= 2'd0;
        else if (loaded) lane <= lane + 2'd1;
        last_byte <= lane == count[5:4];
        for (n = 0; n < 4; n = n + 1)
            if (!replaying) data[8*n +: 8] <= single_data[8*n +: 8];
            else if (loading && (lane == 2'd0 || lane == n[1:0])) data[8*n +: 8] <= lane == n[1:0] ? octet : 8'd0;

        moving <= written && !stages || loaded && last_byte && seeks;
        if (moving) cursor <= seeking ? data[ADDR_W-3:0] : cursor + 1'b1;
        word_address <= !replaying ? single_address : stages ? DATA0 | {{(ADDR_W-6){1'b0}}, count[3:0]} : cursor;

        replaying <= start || replaying;
        decoding  <= start || decoded && !real_step || seeking || stepping && last_write;
        decoded   <= decoding;
        ended     <= decoded && real_step && ends;
        beginning <= decoded && real_step && !ends || stepping && !last_write;
        loading   <= beginning && !repeats || loaded && !last_byte;
        loaded    <= loading;
        seeking   <= loaded && last_byte && seeks;
        write     <= loaded && last_byte && !seeks || beginning && repeats;
        stepping  <= written;
        if (halt) {replaying, decoding, decoded, ended, beginning, loading, loaded, seeking, write, stepping} <= 10'd0;
    end

endmodule

`default_nettype wire
