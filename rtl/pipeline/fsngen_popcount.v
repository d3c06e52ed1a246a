// Counts the ones in a vector, with one LUT or one short adder a clock.
//
// It takes 1 + clog2(ceil(WIDTH / 4)) clocks. The tag takes as long, so that a user need not know.
`default_nettype none

module fsngen_popcount #(
    // Bits counted
    parameter WIDTH = 16,
    // Width of the count; a count too large for it wraps
    parameter COUNT_W = 5,
    // Bits carried alongside
    parameter TAG_W = 1
) (
    input  wire               clk,
    input  wire [WIDTH-1:0]   bits,
    input  wire [TAG_W-1:0]   tag_in,
    output wire [COUNT_W-1:0] count,
    output wire [TAG_W-1:0]   tag_out
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (COUNT_W < 1) begin : bad_count_w COUNT_W_must_be_1_or_more stop (); end
        if (TAG_W < 1) begin : bad_tag_w TAG_W_must_be_1_or_more stop (); end
    endgenerate

    localparam SUMS = $clog2((WIDTH + 3) / 4);
    localparam GROUPS = 1 << SUMS;

    // Written as gates, since an adder here would become a slow carry chain.
    function [2:0] ones;
        input [3:0] four;
        ones = {&four, ~&four & (&four[1:0] | &four[3:2] | (|four[1:0]) & (|four[3:2])), ^four};
    endfunction

    wire [4*GROUPS+WIDTH-1:0] padded = {{4*GROUPS{1'b0}}, bits};

    genvar step, i;
    generate
        for (step = 0; step <= SUMS; step = step + 1) begin : steps
            for (i = 0; i < GROUPS >> step; i = i + 1) begin : parts
                reg [step+2:0] sum;
                if (step == 0) begin : group
                    always @(posedge clk) sum <= ones(padded[4*i +: 4]);
                end else begin : pair
                    always @(posedge clk)
                        sum <= {1'b0, steps[step-1].parts[2*i].sum} + {1'b0, steps[step-1].parts[2*i+1].sum};
                end
            end
        end
    endgenerate

    wire [COUNT_W+SUMS+2:0] total = {{COUNT_W{1'b0}}, steps[SUMS].parts[0].sum};
    assign count = total[COUNT_W-1:0];
    wire unused = &{1'b0, padded[4*GROUPS +: WIDTH], total[COUNT_W +: SUMS+3]};

    fsngen_delay #(.WIDTH(TAG_W), .CLOCKS(SUMS + 1)) tag_delay (.clk(clk), .in(tag_in), .out(tag_out));

endmodule

`default_nettype wire
