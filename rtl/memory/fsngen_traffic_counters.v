// A 32-bit packet counter and a 64-bit byte counter for each of several things. valid is as in fsngen_tally.
`default_nettype none

module fsngen_traffic_counters #(
    // Width of a thing's number
    parameter ADDR_W = 4,
    // As in fsngen_tally
    parameter STYLE = 0,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire              clk,
    input  wire              rst,
    input  wire              valid,
    input  wire [ADDR_W-1:0] addr,
    input  wire [13:0]       length,
    // A byte counter is two words, the low one first.
    input  wire [ADDR_W:0]   rd_index,
    output wire [31:0]       rd_packets,
    output wire [31:0]       rd_bytes
);

    wire              counts = valid && !rst;
    wire              carries;
    wire [1:0]        unused_wrapped;
    wire [ADDR_W-1:0] carry_addr, unused_packets_addr, unused_high_addr;
    wire [31:0]       low, high;

    fsngen_tally #(.ADDR_W(ADDR_W), .STYLE(STYLE), .RAM_CLOCKS(RAM_CLOCKS)) packets (
        .clk(clk), .valid(counts), .addr(addr), .amount(16'd1), .wrapped(unused_wrapped[0]), .wrapped_addr(unused_packets_addr),
        .rd_addr(rd_index[ADDR_W-1:0]), .rd_data(rd_packets)
    );
    fsngen_tally #(.ADDR_W(ADDR_W), .STYLE(STYLE), .RAM_CLOCKS(RAM_CLOCKS)) low_bytes (
        .clk(clk), .valid(counts), .addr(addr), .amount({2'd0, length}), .wrapped(carries), .wrapped_addr(carry_addr),
        .rd_addr(rd_index[ADDR_W:1]), .rd_data(low)
    );
    fsngen_tally #(.ADDR_W(ADDR_W), .STYLE(STYLE), .RAM_CLOCKS(RAM_CLOCKS)) high_bytes (
        .clk(clk), .valid(carries), .addr(carry_addr), .amount(16'd1), .wrapped(unused_wrapped[1]), .wrapped_addr(unused_high_addr),
        .rd_addr(rd_index[ADDR_W:1]), .rd_data(high)
    );
    assign rd_bytes = rd_index[0] ? high : low;

endmodule

`default_nettype wire
