// The items of a queue: a RAM and an output register, both moved by an fsngen_fifo_reader.
`default_nettype none

module fsngen_fifo_store #(
    // Bits in an item
    parameter WIDTH = 8,
    // Items; a power of two, 2 or more
    parameter DEPTH = 64,
    // 0 block RAM, 1 LUT RAM
    parameter STYLE = 0
) (
    input  wire                     clk,
    input  wire                     rst,
    input  wire                     push,
    input  wire [WIDTH-1:0]         push_data,

    input  wire [$clog2(DEPTH)-1:0] rd_addr,
    input  wire                     refill,
    input  wire                     advance,
    output reg  [WIDTH-1:0]         m_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (DEPTH < 2 || DEPTH != 1 << $clog2(DEPTH)) begin : bad_depth DEPTH_must_be_a_power_of_two_from_2 stop (); end
        if (STYLE != 0 && STYLE != 1) begin : bad_style STYLE_must_be_0_or_1 stop (); end
    endgenerate

    // An item this long stays in LUT RAM until it moves to the output, which saves a register as long.
    localparam LONG_ITEM = 512;

    reg [$clog2(DEPTH)-1:0] wr_addr;
    wire [WIDTH-1:0]        next_data;

    generate
        if (STYLE == 0) begin : block
            (* ram_style = "block", rw_addr_collision = "no", ramstyle = "no_rw_check", no_rw_check *)
            reg [WIDTH-1:0] items [0:DEPTH-1];
            reg [WIDTH-1:0] fetched;
            assign next_data = fetched;
            always @(posedge clk) begin
                if (push) items[wr_addr] <= push_data;
                if (refill) fetched <= items[rd_addr];
`ifdef SYNTHESIS
`elsif ALTERA_RESERVED_QIS
`else
                if (refill && push && wr_addr == rd_addr) fetched <= {WIDTH{1'bx}};
`endif
            end
        end else begin : lut
            (* ram_style = "distributed", ramstyle = "MLAB" *)
            reg [WIDTH-1:0] items [0:DEPTH-1];
            always @(posedge clk) if (push) items[wr_addr] <= push_data;

            if (WIDTH < LONG_ITEM) begin : early
                reg [WIDTH-1:0] fetched;
                always @(posedge clk) if (refill) fetched <= items[rd_addr];
                assign next_data = fetched;
            end else begin : late
                reg [$clog2(DEPTH)-1:0] fetched_addr;
                always @(posedge clk) if (refill) fetched_addr <= rd_addr;
                assign next_data = items[fetched_addr];
            end
        end
    endgenerate

    always @(posedge clk) begin
        if (advance) m_data <= next_data;
        if (push) wr_addr <= wr_addr + 1'b1;
        if (rst) wr_addr <= {$clog2(DEPTH){1'b0}};
    end

endmodule

`default_nettype wire
