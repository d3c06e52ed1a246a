// One hash table of whole rules. The key's bits under the way's mask choose a word, and the
// rule in it is compared with the key. The candidate follows in RAM_CLOCKS + 8 clocks.
`default_nettype none

module fsngen_hashed_way #(
    // All as in fsngen_hashed_bank, but ROWS has only this way's
    parameter KEY_W = 16,
    parameter HASH_W = 4,
    parameter [(HASH_W+4)*KEY_W-1:0] ROWS = {(HASH_W+4)*KEY_W{1'b1}},
    parameter [16*16-1:0] STIRS = {16{16'd0}},
    parameter IMPLIED = 0,
    parameter CANDIDATE_W = 8,
    parameter WIDTH = 24,
    parameter SLICES = 1,
    parameter [64*SLICES-1:0] SLICE_SPECS = {16'd0, 16'd0, 16'd16, 16'd0},
    parameter RAM_CLOCKS = 2,
    parameter IMAGE = "rules.hex",
    parameter MASK_IMAGE = "mask.hex"
) (
    input  wire                   clk,
    input  wire                   wr_en,
    input  wire [HASH_W-1:0]      wr_addr,
    input  wire [WIDTH-1:0]       wr_data,
    input  wire                   mask_wr_en,
    input  wire [KEY_W-1:0]       mask_wr_data,
    input  wire [KEY_W-1:0]       key,
    // The same, RAM_CLOCKS + 5 clocks later
    input  wire [KEY_W-1:0]       late_key,
    // 0 unless the rule matches
    output reg  [CANDIDATE_W-1:0] candidate
);

    localparam SHARED = 0, WHOLE = 1, PREFIX = 2, RANGE = 3;
    // Wide gates are built in two steps, from pieces of the key.
    localparam PARITY_W = 24, SAME_W = 8;
    localparam PARITIES = (KEY_W + PARITY_W - 1) / PARITY_W, SAMES = (KEY_W - IMPLIED + SAME_W - 1) / SAME_W;

    (* mem2reg, ram_style = "registers", ramstyle = "logic" *)
    reg [KEY_W-1:0] mask [0:0];
    initial $readmemh(MASK_IMAGE, mask);

    reg  [KEY_W-1:0]               masked;
    reg  [(HASH_W+4)*PARITIES-1:0] parities;
    reg  [HASH_W+3:0]              sums;
    reg  [HASH_W-1:0]              hash;
    wire [WIDTH-1:0]               word;
    fsngen_ram #(.WIDTH(WIDTH), .DEPTH(1 << HASH_W), .CLOCKS(RAM_CLOCKS), .IMAGE(IMAGE)) ram (
        .clk(clk), .wr_en(wr_en), .wr_addr(wr_addr), .wr_data(wr_data), .rd_addr(hash), .rd_data(word)
    );

    reg  [KEY_W-1:IMPLIED]   value;
    wire [KEY_W-1:0]         cares;
    reg  [SAMES-1:0]         same;
    wire [SLICES-1:0]        in_range;
    reg                      hit;
    reg  [3*CANDIDATE_W-1:0] waiting;
    wire unused = &{1'b0, cares, late_key};

    always @(posedge clk) begin
        if (mask_wr_en) mask[0] <= mask_wr_data;
        masked <= key & mask[0];
        hash <= sums[HASH_W-1:0] ^ STIRS[16*sums[HASH_W +: 4] +: HASH_W];
        value <= word[CANDIDATE_W +: KEY_W-IMPLIED];
        hit <= &{same, in_range};
        waiting <= {waiting[2*CANDIDATE_W-1:0], word[CANDIDATE_W-1:0]};
        candidate <= hit ? waiting[2*CANDIDATE_W +: CANDIDATE_W] : {CANDIDATE_W{1'b0}};
    end

    genvar n, piece;
    generate
        for (n = 0; n < HASH_W + 4; n = n + 1) begin : rows
            for (piece = 0; piece < PARITIES; piece = piece + 1) begin : pieces
                localparam LSB = piece * PARITY_W, BITS = KEY_W - LSB < PARITY_W ? KEY_W - LSB : PARITY_W;
                always @(posedge clk) parities[n*PARITIES+piece] <= ^(masked[LSB +: BITS] & ROWS[n*KEY_W+LSB +: BITS]);
            end
            always @(posedge clk) sums[n] <= ^parities[n*PARITIES +: PARITIES];
        end

        for (piece = 0; piece < SAMES; piece = piece + 1) begin : compares
            localparam LSB = IMPLIED + piece * SAME_W, BITS = KEY_W - LSB < SAME_W ? KEY_W - LSB : SAME_W;
            always @(posedge clk) same[piece] <= ((value[LSB +: BITS] ^ late_key[LSB +: BITS]) & cares[LSB +: BITS]) == {BITS{1'b0}};
        end

        for (n = 0; n < SLICES; n = n + 1) begin : slices
            localparam integer FORM = {16'd0, SLICE_SPECS[64*n+48 +: 16]}, BOUND = {16'd0, SLICE_SPECS[64*n+32 +: 16]};
            localparam integer BITS = {16'd0, SLICE_SPECS[64*n+16 +: 16]}, LSB = {16'd0, SLICE_SPECS[64*n +: 16]};
            if (FORM == SHARED) begin : by_mask
                assign {in_range[n], cares[LSB +: BITS]} = {1'b1, mask[0][LSB +: BITS]};
            end else if (FORM == RANGE) begin : by_ends
                reg [BITS-1:0] last;
                reg            from_first, to_last;
                always @(posedge clk) begin
                    last <= word[BOUND +: BITS];
                    from_first <= late_key[LSB +: BITS] >= value[LSB +: BITS];
                    to_last <= late_key[LSB +: BITS] <= last;
                end
                assign {in_range[n], cares[LSB +: BITS]} = {from_first && to_last, {BITS{1'b0}}};
            end else begin : by_bits
                reg [BITS-1:0] own;
                if (FORM == WHOLE) begin : whole
                    always @(posedge clk) own <= {BITS{word[BOUND]}};
                end else if (FORM == PREFIX) begin : prefix
                    always @(posedge clk) own <= ~({BITS{1'b1}} >> word[BOUND +: $clog2(BITS + 1)]);
                end else begin : any
                    always @(posedge clk) own <= word[BOUND +: BITS];
                end
                assign {in_range[n], cares[LSB +: BITS]} = {1'b1, own};
            end
        end
    endgenerate

endmodule

`default_nettype wire
