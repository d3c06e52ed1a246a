// A queue in RAM, with a registered AXI4-Stream output.
//
// It has no ready on its input: the writer counts credits, and keeps at most DEPTH items in it.
// An item is offered three clocks after its push, or straight after the one before it.
`default_nettype none

module fsngen_fifo #(
    // Bits in an item
    parameter WIDTH = 8,
    // Items; a power of two, 2 or more
    parameter DEPTH = 64,
    // 0 block RAM, 1 LUT RAM
    parameter STYLE = 0
) (
`ifdef FORMAL
    // Items inside, for the proofs of its users
    output wire [$clog2(DEPTH)+1:0] f_count,
`endif
    input  wire             clk,
    input  wire             rst,
    input  wire             push,
    input  wire [WIDTH-1:0] push_data,
    output wire             m_valid,
    input  wire             m_ready,
    output wire [WIDTH-1:0] m_data
);

    wire [$clog2(DEPTH)-1:0] rd_addr;
    wire                     refill, advance;

    fsngen_fifo_reader #(.DEPTH(DEPTH)) reader (
`ifdef FORMAL
        .f_count(f_count),
`endif
        .clk(clk), .rst(rst), .push(push), .m_valid(m_valid), .m_ready(m_ready),
        .rd_addr(rd_addr), .refill(refill), .advance(advance)
    );

    fsngen_fifo_store #(.WIDTH(WIDTH), .DEPTH(DEPTH), .STYLE(STYLE)) store (
        .clk(clk), .rst(rst), .push(push), .push_data(push_data),
        .rd_addr(rd_addr), .refill(refill), .advance(advance), .m_data(m_data)
    );

endmodule

`default_nettype wire
