// fsngen_priority for 4, 16 or 64 requests.
//
// It works on whole vectors, one for "any" and one for each bit of the index, so that it simulates
// as a few word operations. After step s only every 4^s-th bit means anything, and synthesis drops
// the rest.
`default_nettype none

module fsngen_priority_block #(
    // Steps, each a clock
    parameter CLOCKS = 3
) (
    input  wire                     clk,
    input  wire [(1<<2*CLOCKS)-1:0] requests,
    output wire                     found,
    output wire [2*CLOCKS-1:0]      index
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCKS < 1 || CLOCKS > 3) begin : bad_clocks CLOCKS_must_be_1_to_3 stop (); end
    endgenerate

    localparam W = 1 << 2 * CLOCKS;

    genvar step, plane;
    generate
        for (step = 0; step < CLOCKS; step = step + 1) begin : steps
            localparam APART = 1 << 2 * step;
            wire [W-1:0] a0;
            wire [W-1:0] a1 = a0 >> APART, a2 = a0 >> 2 * APART, a3 = a0 >> 3 * APART;
            reg  [W-1:0] any;

            if (step == 0) begin : from_input
                assign a0 = requests;
            end else begin : from_step
                assign a0 = steps[step-1].any;
            end
            always @(posedge clk) any <= a0 | a1 | a2 | a3;

            for (plane = 0; plane < 2 * step + 2; plane = plane + 1) begin : planes
                reg [W-1:0] bits;
                if (plane == 2 * step + 1) begin : upper_half
                    always @(posedge clk) bits <= ~a0 & ~a1 & (a2 | a3);
                end else if (plane == 2 * step) begin : odd
                    always @(posedge clk) bits <= ~a0 & (a1 | ~a2 & a3);
                end else begin : chosen
                    // A group with no request has index 0, so it needs no select of its own.
                    wire [W-1:0] low = steps[step-1].planes[plane].bits;
                    always @(posedge clk)
                        bits <= low | ~a0 & (low >> APART | ~a1 & (low >> 2 * APART | ~a2 & low >> 3 * APART));
                end
                if (step == CLOCKS - 1) begin : last
                    assign index[plane] = bits[0];
                    wire unused = &{1'b0, bits, any};
                end
            end
        end
    endgenerate

    assign found = steps[CLOCKS-1].any[0];

endmodule

`default_nettype wire
