// A bank of rules in block RAM: hash tables that are all read on the same clock, so that a rule
// which is copied to one before it leaves another is never missed.
//
// It takes RAM_CLOCKS + 10 + 2 * $clog2(WAYS) clocks. A word is {bounds, value, strength, rule},
// and wr_index is {way, hash} for a rule and the way for a mask.
`default_nettype none

module fsngen_hashed_bank #(
    parameter KEY_W = 16,
    // Tables, from 2 to 99
    parameter WAYS = 2,
    // Width of a hash
    parameter HASH_W = 4,
    // For each way, the key bits of HASH_W + 4 parities. The last four choose which of STIRS is XORed onto the others.
    parameter [WAYS*(HASH_W+4)*KEY_W-1:0] ROWS = {WAYS*(HASH_W+4)*KEY_W{1'b1}},
    parameter [16*16-1:0] STIRS = {16{16'd0}},
    // Low bits of the key that are not stored, since its hash and its other bits fix them
    parameter IMPLIED = 0,
    // A strength of 0 marks an empty word.
    parameter STRENGTH_W = 4,
    parameter RULE_W = 4,
    // Bits in a word
    parameter WIDTH = 24,
    // Each slice of the key has 16 bits for each of {form, its bound's place in a word, width, place in the key}.
    // The forms: 0 under the way's mask, 1 all bits or none, 2 a prefix, 3 a range, 4 any mask
    parameter SLICES = 1,
    parameter [64*SLICES-1:0] SLICE_SPECS = {16'd0, 16'd0, 16'd16, 16'd0},
    // As in fsngen_ram
    parameter RAM_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "hashed",
    parameter MASK_IMAGE = "hashed_masks"
) (
    input  wire                           clk,
    input  wire                           wr_en,
    input  wire                           mask_wr_en,
    input  wire [$clog2(WAYS)+HASH_W-1:0] wr_index,
    input  wire [(WIDTH > KEY_W ? WIDTH : KEY_W)-1:0] wr_data,
    input  wire [KEY_W-1:0]               key,
    output wire [STRENGTH_W+RULE_W-1:0]   strongest
);

    localparam WAY_W = $clog2(WAYS), CANDIDATE_W = STRENGTH_W + RULE_W, DATA_W = WIDTH > KEY_W ? WIDTH : KEY_W;
    localparam ROWS_W = (HASH_W + 4) * KEY_W;
    // The ways lie all over the part, so each few have their own copy of the key and of a write.
    localparam GROUP = 3;

    reg [KEY_W+HASH_W+DATA_W-1:0] inputs;
    always @(posedge clk) inputs <= {key, wr_index[HASH_W-1:0], wr_data};

    wire [WAYS*CANDIDATE_W-1:0] candidates;

    genvar first, way;
    generate
        for (first = 0; first < WAYS; first = first + GROUP) begin : groups
            wire [KEY_W-1:0]  own_key, waited_key, late_key;
            wire [HASH_W-1:0] address;
            wire [DATA_W-1:0] data;
            fsngen_copy #(.WIDTH(KEY_W + HASH_W + DATA_W)) near (.clk(clk), .in(inputs), .out({own_key, address, data}));
            fsngen_delay #(.WIDTH(KEY_W), .CLOCKS(RAM_CLOCKS + 5)) key_delay (.clk(clk), .in(inputs[HASH_W+DATA_W +: KEY_W]), .out(waited_key));
            fsngen_copy #(.WIDTH(KEY_W)) late (.clk(clk), .in(waited_key), .out(late_key));

            for (way = first; way < first + GROUP && way < WAYS; way = way + 1) begin : ways
                localparam [31:0] DIGITS = "0000" + way / 10 * 256 + way % 10;
                localparam [31:0] NUMBER = way;
                reg [1:0] writes = 2'd0, mask_writes = 2'd0;
                always @(posedge clk) begin
                    writes <= {writes[0], wr_en && wr_index[HASH_W +: WAY_W] == NUMBER[WAY_W-1:0]};
                    mask_writes <= {mask_writes[0], mask_wr_en && wr_index[WAY_W-1:0] == NUMBER[WAY_W-1:0]};
                end
                fsngen_hashed_way #(
                    .KEY_W(KEY_W), .HASH_W(HASH_W), .ROWS(ROWS[way*ROWS_W +: ROWS_W]), .STIRS(STIRS), .IMPLIED(IMPLIED),
                    .CANDIDATE_W(CANDIDATE_W), .WIDTH(WIDTH), .SLICES(SLICES), .SLICE_SPECS(SLICE_SPECS), .RAM_CLOCKS(RAM_CLOCKS),
                    .IMAGE({IMAGE, "_", DIGITS, ".hex"}), .MASK_IMAGE({MASK_IMAGE, "_", DIGITS, ".hex"})
                ) rules (
                    .clk(clk), .wr_en(writes[1]), .wr_addr(address), .wr_data(data[WIDTH-1:0]),
                    .mask_wr_en(mask_writes[1]), .mask_wr_data(data[KEY_W-1:0]),
                    .key(own_key), .late_key(late_key), .candidate(candidates[way*CANDIDATE_W +: CANDIDATE_W])
                );
            end
        end
    endgenerate

    fsngen_strongest #(.COUNT(WAYS), .STRENGTH_W(STRENGTH_W), .RULE_W(RULE_W)) contest (.clk(clk), .candidates(candidates), .strongest(strongest));

endmodule

`default_nettype wire
