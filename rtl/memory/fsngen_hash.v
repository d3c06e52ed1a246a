// Gives each known value its code and every other 0. A value may lie in any one of the ways; the
// stored key is compared, so values that share a hash are never confused.
//
// It takes RAM_CLOCKS + 4 clocks. A word is {key, code}, and wr_index is {way, hash}.
`default_nettype none

module fsngen_hash #(
    // Width of a value
    parameter KEY_W = 48,
    // Width of a code
    parameter CODE_W = 4,
    // Tables, 2 or more
    parameter WAYS = 2,
    // Width of a hash
    parameter HASH_W = 4,
    // For each way and each bit of its hash, the key bits whose parity that is
    parameter [WAYS*HASH_W*KEY_W-1:0] ROWS = {WAYS*HASH_W*KEY_W{1'b1}},
    // As in fsngen_ram
    parameter STYLE = 0,
    parameter RAM_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "hash"
) (
    input  wire                           clk,
    input  wire                           wr_en,
    input  wire [$clog2(WAYS)+HASH_W-1:0] wr_index,
    input  wire [KEY_W+CODE_W-1:0]        wr_data,
    input  wire [KEY_W-1:0]               key,
    output reg  [CODE_W-1:0]              code
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (KEY_W < 1) begin : bad_key_w KEY_W_must_be_1_or_more stop (); end
        if (CODE_W < 1) begin : bad_code_w CODE_W_must_be_1_or_more stop (); end
        if (WAYS < 2 || WAYS > 10) begin : bad_ways WAYS_must_be_2_to_10 stop (); end
        if (HASH_W < 1) begin : bad_hash_w HASH_W_must_be_1_or_more stop (); end
    endgenerate

    // Wide gates are built in two steps, from pieces of the key.
    localparam PIECE_W = 16;
    localparam PIECES = (KEY_W + PIECE_W - 1) / PIECE_W;

    wire [KEY_W-1:0] read_key;
    fsngen_delay #(.WIDTH(KEY_W), .CLOCKS(2 + RAM_CLOCKS)) key_delay (.clk(clk), .in(key), .out(read_key));

    wire [WAYS*CODE_W-1:0] found;

    genvar way, n, piece;
    generate
        for (way = 0; way < WAYS; way = way + 1) begin : ways
            localparam [31:0] DIGITS = "0000" + way;
            reg  [HASH_W-1:0]        hash_c2;
            reg  [HASH_W*PIECES-1:0] parity_c1;
            reg  [PIECES-1:0]        same;
            reg  [CODE_W-1:0]        candidate;
            wire [KEY_W-1:0]         stored_key;
            wire [CODE_W-1:0]        stored_code;

            for (piece = 0; piece < PIECES; piece = piece + 1) begin : key_pieces
                localparam LSB = piece * PIECE_W;
                localparam BITS = KEY_W - LSB < PIECE_W ? KEY_W - LSB : PIECE_W;
                for (n = 0; n < HASH_W; n = n + 1) begin : parities
                    always @(posedge clk)
                        parity_c1[n*PIECES+piece] <= ^(key[LSB +: BITS] & ROWS[(way*HASH_W+n)*KEY_W+LSB +: BITS]);
                end
                always @(posedge clk) same[piece] <= stored_key[LSB +: BITS] == read_key[LSB +: BITS];
            end
            for (n = 0; n < HASH_W; n = n + 1) begin : hash_bits
                always @(posedge clk) hash_c2[n] <= ^parity_c1[n*PIECES +: PIECES];
            end

            fsngen_ram #(
                .WIDTH(KEY_W + CODE_W), .DEPTH(1 << HASH_W), .STYLE(STYLE), .CLOCKS(RAM_CLOCKS),
                .IMAGE({IMAGE, "_", DIGITS, ".hex"})
            ) ram (
                .clk(clk), .wr_en(wr_en && wr_index[HASH_W +: $clog2(WAYS)] == way), .wr_addr(wr_index[HASH_W-1:0]),
                .wr_data(wr_data), .rd_addr(hash_c2), .rd_data({stored_key, stored_code})
            );

            always @(posedge clk) candidate <= stored_code;
            assign found[way*CODE_W +: CODE_W] = candidate & {CODE_W{&same}};
        end
    endgenerate

    reg [CODE_W-1:0] merged;
    integer i;
    always @* begin
        merged = {CODE_W{1'b0}};
        for (i = 0; i < WAYS; i = i + 1) merged = merged | found[i*CODE_W +: CODE_W];
    end

    always @(posedge clk) code <= merged;

endmodule

`default_nettype wire
