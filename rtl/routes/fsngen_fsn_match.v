// Finds the longest prefix of a slot in one bitmap word or CAM block.
//
// A CAM block gives the next hop itself (direct); a bitmap gives the address of the next hop in
// the stage's result memory. It takes two clocks more than its offset.
`default_nettype none

module fsngen_fsn_match #(
    // Address bits that this level takes
    parameter STRIDE = 4,
    // Prefixes in a CAM block
    parameter CAM_ENTRIES = 3,
    // Width of a next hop or a result's address, whichever is wider
    parameter VALUE_W = 8
) (
    input  wire                              clk,
    input  wire [STRIDE-1:0]                 slot,

    input  wire                              is_bitmap,
    input  wire [(2<<STRIDE)-3:0]            prefixes,
    input  wire [VALUE_W-1:0]                result_base,

    input  wire                              is_cam,
    input  wire [CAM_ENTRIES*(STRIDE+1)-1:0] cam_codes,
    input  wire [CAM_ENTRIES*VALUE_W-1:0]    cam_hops,

    output wire                              found,
    output wire                              direct,
    output wire [VALUE_W-1:0]                value
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (STRIDE < 1) begin : bad_stride STRIDE_must_be_1_or_more stop (); end
        if (CAM_ENTRIES < 1) begin : bad_cam_entries CAM_ENTRIES_must_be_1_or_more stop (); end
        if (VALUE_W < 1) begin : bad_value_w VALUE_W_must_be_1_or_more stop (); end
    endgenerate

    localparam PREFIX_W = (2 << STRIDE) - 2;

    // Clock 1: which lengths and which CAM entries match.
    reg [STRIDE:1]                length_hit_c1;
    reg [CAM_ENTRIES-1:0]         entry_hit_c1;
    reg [PREFIX_W-1:0]            prefixes_c1;
    reg [STRIDE-1:0]              slot_c1;
    reg [VALUE_W-1:0]             result_base_c1;
    reg [CAM_ENTRIES*VALUE_W-1:0] cam_hops_c1;
    reg                           is_bitmap_c1, is_cam_c1;

    // Clock 2: the prefixes stored before the longest match.
    reg [PREFIX_W-1:0] earlier_c2;
    reg [VALUE_W-1:0]  base_c2;
    reg                found_c2, direct_c2;

    genvar length, entry, b;
    generate
        for (length = 1; length <= STRIDE; length = length + 1) begin : lengths
            localparam ROW_W = 1 << length;
            wire [ROW_W-1:0] row = prefixes[ROW_W-2 +: ROW_W];
            wire [ROW_W-1:0] below_slot = ~({ROW_W{1'b1}} << slot_c1[STRIDE-1 -: length]);
            wire             longer_hit = |(length_hit_c1 >> length);

            always @(posedge clk) begin
                length_hit_c1[length] <= row[slot[STRIDE-1 -: length]];
                earlier_c2[ROW_W-2 +: ROW_W] <= prefixes_c1[ROW_W-2 +: ROW_W] & {ROW_W{is_bitmap_c1}}
                    & ({ROW_W{longer_hit}} | below_slot & {ROW_W{length_hit_c1[length]}});
            end
        end

        for (entry = 0; entry < CAM_ENTRIES; entry = entry + 1) begin : entries
            wire [STRIDE:0]   code = cam_codes[entry*(STRIDE+1) +: STRIDE+1];
            wire [STRIDE-1:0] in_prefix;
            for (b = 0; b < STRIDE; b = b + 1) begin : code_bits
                assign in_prefix[b] = |code[b:0];
            end
            always @(posedge clk)
                entry_hit_c1[entry] <= in_prefix[STRIDE-1] && ~|((code[STRIDE:1] ^ slot) & in_prefix);
        end
    endgenerate

    reg [VALUE_W-1:0] cam_hop_c1;
    integer i;
    always @* begin
        cam_hop_c1 = cam_hops_c1[VALUE_W-1:0];
        for (i = 1; i < CAM_ENTRIES; i = i + 1)
            if (entry_hit_c1[i]) cam_hop_c1 = cam_hops_c1[i*VALUE_W +: VALUE_W];
    end

    always @(posedge clk) begin
        prefixes_c1    <= prefixes;
        slot_c1        <= slot;
        result_base_c1 <= result_base;
        cam_hops_c1    <= cam_hops;
        is_bitmap_c1   <= is_bitmap;
        is_cam_c1      <= is_cam;

        base_c2   <= is_cam_c1 ? cam_hop_c1 : result_base_c1;
        found_c2  <= is_bitmap_c1 && |length_hit_c1 || is_cam_c1 && |entry_hit_c1;
        direct_c2 <= is_cam_c1;
    end

    fsngen_fsn_offset #(.WIDTH(PREFIX_W), .ADDR_W(VALUE_W), .TAG_W(2)) offset (
        .clk(clk), .earlier(earlier_c2), .base(base_c2), .tag_in({found_c2, direct_c2}),
        .address(value), .tag_out({found, direct})
    );

endmodule

`default_nettype wire
