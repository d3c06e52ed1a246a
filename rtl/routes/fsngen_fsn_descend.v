// Moves a lookup past one level: to a bitmap word's child, along a skip, or just onward.
//
// A lookup carries a pointer and a one-hot "due": bit n says that the pointer is for the level n
// further on, and 0 that the walk is over. It takes one clock more than its offset.
`default_nettype none

module fsngen_fsn_descend #(
    // Address bits that a level takes
    parameter STRIDE = 4,
    // Most levels that a skip passes, 2 or more
    parameter SKIP = 4,
    // Width of a pointer
    parameter PTR_W = 8
) (
    input  wire                   clk,
    // The address bits of this level and the SKIP - 1 after it
    input  wire [SKIP*STRIDE-1:0] path,

    // The lookup as it arrived, if it is for a later level
    input  wire [SKIP-1:1]        later_due,
    input  wire                   later_in_cam,
    input  wire [PTR_W-1:0]       later_ptr,

    input  wire                   is_bitmap,
    input  wire [(1<<STRIDE)-1:0] node_children,
    input  wire [PTR_W-1:0]       node_base,
    input  wire [(1<<STRIDE)-1:0] cam_children,
    input  wire [PTR_W-1:0]       cam_base,

    input  wire                   is_skip,
    input  wire [SKIP-1:1]        skip_length,
    input  wire [SKIP*STRIDE-1:0] skip_bits,
    input  wire                   skip_to_cam,
    input  wire [PTR_W-1:0]       skip_target,

    output wire [SKIP-1:0]        due,
    output wire                   in_cam,
    output wire [PTR_W-1:0]       ptr
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (STRIDE < 1) begin : bad_stride STRIDE_must_be_1_or_more stop (); end
        if (SKIP < 2) begin : bad_skip SKIP_must_be_2_or_more stop (); end
        if (PTR_W < 1) begin : bad_ptr_w PTR_W_must_be_1_or_more stop (); end
    endgenerate

    localparam SLOTS = 1 << STRIDE;

    wire [STRIDE-1:0] slot = path[SKIP*STRIDE-1 -: STRIDE];
    wire [SLOTS-1:0]  below_slot = ~({SLOTS{1'b1}} << slot) & {SLOTS{is_bitmap}};

    reg [SLOTS-1:0] earlier_nodes_c1, earlier_cams_c1;
    reg [PTR_W-1:0] base_c1, cam_base_c1;
    reg [SKIP-1:0]  agrees_c1;
    reg [SKIP-1:1]  skip_due_c1, later_due_c1;
    reg             is_bitmap_c1, has_node_c1, to_cam_c1, passed_in_cam_c1;
    wire [SKIP-1:1] skip_holds_c1;

    genvar n;
    generate
        for (n = 0; n < SKIP; n = n + 1) begin : strides
            localparam LSB = (SKIP - 1 - n) * STRIDE;
            always @(posedge clk) agrees_c1[n] <= skip_bits[LSB +: STRIDE] == path[LSB +: STRIDE];
            if (n > 0) begin : skip
                assign skip_holds_c1[n] = skip_due_c1[n] && &agrees_c1[n:0];
            end
        end
    endgenerate

    always @(posedge clk) begin
        earlier_nodes_c1 <= node_children & below_slot;
        earlier_cams_c1  <= cam_children & below_slot;
        is_bitmap_c1     <= is_bitmap;
        has_node_c1      <= node_children[slot];
        to_cam_c1        <= is_bitmap && cam_children[slot];
        base_c1          <= is_bitmap ? node_base : is_skip ? skip_target : later_ptr;
        cam_base_c1      <= cam_base;
        passed_in_cam_c1 <= !is_bitmap && (is_skip ? skip_to_cam : later_in_cam);
        skip_due_c1      <= skip_length & {SKIP-1{is_skip}};
        later_due_c1     <= later_due;
    end

    wire [SKIP-1:0] due_c1 = {skip_holds_c1, is_bitmap_c1 && has_node_c1 || to_cam_c1} | {1'b0, later_due_c1};

    fsngen_fsn_offset #(.WIDTH(SLOTS), .ADDR_W(PTR_W), .TAG_W(SKIP + 1)) offset (
        .clk(clk),
        .earlier(to_cam_c1 ? earlier_cams_c1 : earlier_nodes_c1),
        .base(to_cam_c1 ? cam_base_c1 : base_c1),
        .tag_in({due_c1, to_cam_c1 || passed_in_cam_c1}),
        .address(ptr), .tag_out({due, in_cam})
    );

endmodule

`default_nettype wire
