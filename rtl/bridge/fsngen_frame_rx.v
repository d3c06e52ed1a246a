// Gathers bytes into frames, and announces only those whose CRC-32 is right.
//
// 0x7e ends a frame; 0x7d flips bit 5 of the next byte. Bytes must be 32 or more clocks apart.
`default_nettype none

module fsngen_frame_rx #(
    // Length of the longest frame, without its CRC
    parameter BYTES = 10,
    // Start of the CRC
    parameter [31:0] SEED = 32'd0
) (
    input  wire               clk,
    input  wire               rst,
    input  wire               valid,
    input  wire [7:0]         data,

    // High for one clock
    output reg                received,
    // The last byte is at the top. A shorter frame leaves junk below it.
    output wire [8*BYTES-1:0] frame,
    // Rises 8 clocks before the next frame starts to overwrite this one
    output reg                folding,

    // While this is high, bytes from the line are ignored and the frame can be read from its bottom.
    input  wire               replaying,
    // Moves the frame down a byte, two clocks later, with ones behind it. Not on two clocks in a row.
    input  wire               advance,
    // The frame's first byte has reached the bottom.
    output wire               aligned
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BYTES < 1) begin : bad_bytes BYTES_must_be_1_or_more stop (); end
    endgenerate

    localparam [31:0] RESIDUE = 32'hdebb20e3;
    localparam STORE_W = 8 * (BYTES + 4);
    // Each part of the store has an enable of its own, so that no net grows with the frame.
    localparam PART_W = BYTES > 252 ? 8 * ((BYTES + 19) / 16) : 128;
    localparam PARTS = (STORE_W + PART_W - 1) / PART_W;
    // The count of bytes starts where a full store carries into its top bit.
    localparam FILLED_W = $clog2(BYTES + 4);
    localparam [31:0] EMPTY = (1 << FILLED_W) - (BYTES + 4);

    reg [7:0] octet, nibble_right;
    reg [2:0] folded;
    reg       arrived, is_flag, is_escape, escaped, step, restart, intact, between;
    reg [FILLED_W:0]  filled;
    reg [PARTS-1:0]   shift;
    reg [STORE_W-1:0] store;

    wire [31:0] remainder;
    fsngen_crc32 #(.SEED(SEED)) crc (.clk(clk), .step(step), .restart(restart), .data(octet[0]), .remainder(remainder));

    assign aligned = filled[FILLED_W];

    wire heard = valid && !replaying;
    wire fold = arrived ? !is_flag && !is_escape : folding && folded != 3'd7;
    integer n;
    always @(posedge clk) begin
        arrived   <= heard;
        is_flag   <= data == 8'h7e;
        is_escape <= data == 8'h7d;
        if (arrived) {escaped, between} <= {is_escape, is_flag};
        if (arrived && between) filled <= EMPTY[FILLED_W:0];
        else if (shift[0] && !aligned) filled <= filled + 1'b1;

        // A byte turns once round, through the CRC, and then goes into the store.
        if (replaying) octet <= 8'hff;
        else if (valid) octet <= data ^ {2'd0, escaped, 5'd0};
        else if (folding) octet <= {octet[0], octet[7:1]};
        folding  <= fold && !rst;
        folded   <= folding ? folded + 3'd1 : 3'd0;
        restart  <= arrived && is_flag || rst;
        step     <= arrived && is_flag || rst || fold;
        shift[0] <= folded == 3'd7 || advance;
        for (n = 1; n < PARTS; n = n + 1) shift[n] <= shift[n-1];

        for (n = 0; n < 8; n = n + 1) nibble_right[n] <= remainder[4*n +: 4] == RESIDUE[4*n +: 4];
        intact   <= &nibble_right;
        received <= arrived && is_flag && intact && !rst;
        if (rst) {escaped, between} <= 2'b01;
    end

    // The lowest part moves first, and so takes its byte before the part above it moves.
    wire [STORE_W-1:0] moved = {octet, store[STORE_W-1:8]};
    genvar part;
    generate
        for (part = 0; part < PARTS; part = part + 1) begin : parts
            localparam LOW = part * PART_W;
            localparam HIGH = (LOW + PART_W < STORE_W ? LOW + PART_W : STORE_W) - 1;
            always @(posedge clk) if (shift[part]) store[HIGH:LOW] <= moved[HIGH:LOW];
        end
    endgenerate

    assign frame = store[8*BYTES-1:0];

endmodule

`default_nettype wire
