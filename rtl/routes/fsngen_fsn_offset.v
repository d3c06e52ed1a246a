// Finds an item in a packed block: the block's base plus the number of items before it.
//
// It takes one clock more than its popcount.
`default_nettype none

module fsngen_fsn_offset #(
    // Width of the bit vector
    parameter WIDTH = 16,
    // Width of an address
    parameter ADDR_W = 8,
    // Bits carried alongside
    parameter TAG_W = 1
) (
    input  wire              clk,
    input  wire [WIDTH-1:0]  earlier,
    input  wire [ADDR_W-1:0] base,
    input  wire [TAG_W-1:0]  tag_in,
    output reg  [ADDR_W-1:0] address,
    output reg  [TAG_W-1:0]  tag_out
);

    wire [ADDR_W-1:0] count, counted_base;
    wire [TAG_W-1:0]  counted_tag;

    fsngen_popcount #(.WIDTH(WIDTH), .COUNT_W(ADDR_W), .TAG_W(ADDR_W + TAG_W)) popcount (
        .clk(clk), .bits(earlier), .tag_in({base, tag_in}),
        .count(count), .tag_out({counted_base, counted_tag})
    );

    always @(posedge clk) begin
        address <= counted_base + count;
        tag_out <= counted_tag;
    end

endmodule

`default_nettype wire
