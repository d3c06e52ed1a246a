// ANDs many vectors together: FIRST of them on the first clock, then sixteen a clock until one is left.
`default_nettype none

module fsngen_and_tree #(
    // Bits in a vector
    parameter WIDTH = 8,
    // Vectors
    parameter COUNT = 5,
    // Vectors that one register takes on the first clock
    parameter FIRST = 4
) (
    input  wire                   clk,
    input  wire [COUNT*WIDTH-1:0] terms,
    output wire [WIDTH-1:0]       all
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (COUNT < 1) begin : bad_count COUNT_must_be_1_or_more stop (); end
        if (FIRST < 1) begin : bad_first FIRST_must_be_1_or_more stop (); end
    endgenerate

    localparam LEFT = (COUNT + FIRST - 1) / FIRST;
    localparam CLOCKS = 1 + ($clog2(LEFT) + 3) / 4;

    function integer left_after;
        input integer clocks;
        left_after = clocks == 0 ? COUNT : ((LEFT - 1) >> 4 * (clocks - 1)) + 1;
    endfunction

    genvar step, group, term;
    generate
        for (step = 0; step < CLOCKS; step = step + 1) begin : steps
            for (group = 0; group < left_after(step + 1); group = group + 1) begin : groups
                localparam FAN_IN = step == 0 ? FIRST : 16;
                localparam REST = left_after(step) - group * FAN_IN;
                localparam TERMS = REST < FAN_IN ? REST : FAN_IN;
                for (term = 0; term < TERMS; term = term + 1) begin : ands
                    wire [WIDTH-1:0] own, so_far;
                    if (step == 0) begin : from_input
                        assign own = terms[(group*FAN_IN+term)*WIDTH +: WIDTH];
                    end else begin : from_step
                        assign own = steps[step-1].groups[group*FAN_IN+term].product;
                    end
                    if (term == 0) begin : head
                        assign so_far = own;
                    end else begin : tail
                        assign so_far = own & ands[term-1].so_far;
                    end
                end
                reg [WIDTH-1:0] product;
                always @(posedge clk) product <= ands[TERMS-1].so_far;
            end
        end
    endgenerate

    assign all = steps[CLOCKS-1].groups[0].product;

endmodule

`default_nettype wire
