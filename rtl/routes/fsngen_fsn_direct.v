// Reads a direct word, in which each slot holds its own answer: {1, next hop}, or 0 for no route, or 1 for a child.
//
// children comes at once, and the slot's answer after two clocks.
`default_nettype none

module fsngen_fsn_direct #(
    // Address bits that this level takes
    parameter STRIDE = 4,
    // Width of a next hop
    parameter HOP_W = 1
) (
    input  wire                           clk,
    input  wire [STRIDE-1:0]              slot,
    // The lookup is for this level
    input  wire                           due,
    input  wire [((HOP_W+1)<<STRIDE)-1:0] slots,

    output wire [(1<<STRIDE)-1:0]         children,
    output reg                            found,
    output reg  [HOP_W-1:0]               hop
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (STRIDE < 1) begin : bad_stride STRIDE_must_be_1_or_more stop (); end
        if (HOP_W < 1) begin : bad_hop_w HOP_W_must_be_1_or_more stop (); end
    endgenerate

    localparam CODE_W = HOP_W + 1;
    // The first clock picks a run of slots by the slot's upper bits, and the second picks within the run.
    localparam LOW_W = (STRIDE + 1) / 2, RUN = 1 << LOW_W;

    reg  [RUN*CODE_W-1:0] run_c1;
    reg  [LOW_W-1:0]      low_c1;
    reg                   due_c1;
    wire [RUN-1:0]        found_c1;

    genvar n;
    generate
        for (n = 0; n < 1 << STRIDE; n = n + 1) begin : each
            assign children[n] = !slots[n*CODE_W+HOP_W] && slots[n*CODE_W];
        end
        for (n = 0; n < RUN; n = n + 1) begin : in_run
            assign found_c1[n] = run_c1[n*CODE_W+HOP_W];
        end
    endgenerate

    integer i;
    always @(posedge clk) begin
        for (i = 0; i < 1 << STRIDE - LOW_W; i = i + 1)
            if (slot >> LOW_W == i[STRIDE-1:0]) run_c1 <= slots[i*RUN*CODE_W +: RUN*CODE_W];
        {low_c1, due_c1} <= {slot[LOW_W-1:0], due};
        found <= due_c1 && found_c1[low_c1];
        for (i = 0; i < RUN; i = i + 1)
            if (low_c1 == i[LOW_W-1:0]) hop <= run_c1[i*CODE_W +: HOP_W];
    end

endmodule

`default_nettype wire
