// One end of an asynchronous FIFO: its place in the memory, and whether it may move on.
`default_nettype none

module fsngen_gray_pointer #(
    // The memory has 2**ADDR_W words; 2 or more
    parameter ADDR_W = 4,
    // 1 for the writer, which may be a whole lap ahead of the other end; 0 for the reader
    parameter LEADS = 0
) (
    input  wire              clk,
    input  wire              rst,
    output reg               may_move = 1'b0,
    // Only with may_move
    input  wire              move,
    output wire [ADDR_W-1:0] addr,
    // For the other end, and from it
    output reg  [ADDR_W:0]   gray = {ADDR_W+1{1'b0}},
    input  wire [ADDR_W:0]   other_gray
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 2) begin : bad_addr_w ADDR_W_must_be_2_or_more stop (); end
    endgenerate

    // In Gray code a lap inverts the top two bits.
    localparam [ADDR_W:0] LEAD = {{2{LEADS != 0}}, {ADDR_W-1{1'b0}}};

    wire [ADDR_W:0] other;
    fsngen_synchroniser #(.WIDTH(ADDR_W + 1)) synchroniser (.clk(clk), .in(other_gray), .out(other));

    // The count runs one ahead of gray, which keeps the adder out of the comparison.
    reg  [ADDR_W:0] next = 1;
    wire [ADDR_W:0] next_gray = next ^ next >> 1, limit = other ^ LEAD;
    assign addr = next[ADDR_W-1:0];

    always @(posedge clk) begin
        if (move) {next, gray} <= {next + 1'b1, next_gray};
        may_move <= move ? next_gray != limit : gray != limit;
        if (rst) begin
            {gray, may_move} <= 0;
            next <= 1;
        end
    end

endmodule

`default_nettype wire
