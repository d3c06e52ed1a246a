// Of the links that a descriptor may take, chooses the one with most credit. It takes one clock.
`default_nettype none

module fsngen_fabric_choice #(
    // Links, 2 or more
    parameter LINKS = 2,
    // Width of a credit count
    parameter CREDIT_W = 4
) (
    input  wire                      clk,
    input  wire                      rst,
    input  wire [LINKS*CREDIT_W-1:0] credits,
    input  wire [LINKS-1:0]          usable,
    output reg  [LINKS-1:0]          chosen
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (LINKS < 2) begin : bad_links LINKS_must_be_2_or_more stop (); end
        if (CREDIT_W < 1) begin : bad_credit_w CREDIT_W_must_be_1_or_more stop (); end
    endgenerate

    genvar a, b;
    generate
        for (a = 0; a < LINKS; a = a + 1) begin : links
            wire [LINKS-1:0] beaten_by;
            for (b = 0; b < LINKS; b = b + 1) begin : rivals
                if (b == a) begin : itself
                    assign beaten_by[b] = 1'b0;
                end
                // Yosys 0.23 cannot find a name inside an "else if" block.
                if (b > a) begin : later
                    reg richer;
                    always @(posedge clk) richer <= credits[b*CREDIT_W +: CREDIT_W] > credits[a*CREDIT_W +: CREDIT_W];
                    assign beaten_by[b] = richer;
                end
                if (b < a) begin : earlier
                    assign beaten_by[b] = !links[b].rivals[a].later.richer;
                end
            end
            always @(posedge clk) chosen[a] <= usable[a] && ~|(usable & beaten_by) && !rst;
        end
    endgenerate

endmodule

`default_nettype wire
