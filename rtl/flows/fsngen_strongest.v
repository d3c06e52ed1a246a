// Picks the strongest of some candidates, in 2 * $clog2(COUNT) clocks. Each is {strength, rule}.
`default_nettype none

module fsngen_strongest #(
    // Candidates
    parameter COUNT = 3,
    parameter STRENGTH_W = 4,
    parameter RULE_W = 4
) (
    input  wire                                 clk,
    input  wire [COUNT*(STRENGTH_W+RULE_W)-1:0] candidates,
    output wire [STRENGTH_W+RULE_W-1:0]         strongest
);

    localparam WIDTH = STRENGTH_W + RULE_W;
    localparam LEVELS = $clog2(COUNT);

    genvar level, n;
    generate
        for (level = 0; level <= LEVELS; level = level + 1) begin : levels
            localparam LEFT = ((COUNT - 1) >> level) + 1;
            wire [LEFT*WIDTH-1:0] left;
            if (level == 0) begin : leaves
                wire unused = clk;
                assign left = candidates;
            end else begin : round
                for (n = 0; n < LEFT; n = n + 1) begin : pairs
                    reg [WIDTH-1:0] first, winner;
                    always @(posedge clk) first <= levels[level-1].left[2*n*WIDTH +: WIDTH];
                    if ((2 * n + 1) << (level - 1) < COUNT) begin : contest
                        wire [WIDTH-1:0] other = levels[level-1].left[(2*n+1)*WIDTH +: WIDTH];
                        reg  [WIDTH-1:0] second;
                        reg              second_wins;
                        always @(posedge clk) begin
                            second <= other;
                            second_wins <= other[RULE_W +: STRENGTH_W] > levels[level-1].left[2*n*WIDTH+RULE_W +: STRENGTH_W];
                            winner <= second_wins ? second : first;
                        end
                    end else begin : bye
                        always @(posedge clk) winner <= first;
                    end
                    assign left[n*WIDTH +: WIDTH] = winner;
                end
            end
        end
    endgenerate

    assign strongest = levels[LEVELS].left;

endmodule

`default_nettype wire
