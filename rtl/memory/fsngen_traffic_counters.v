// A 32-bit packet counter and a 64-bit byte counter for each of several things.
`default_nettype none

module fsngen_traffic_counters #(
    // Width of a thing's number
    parameter ADDR_W = 4,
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

    reg              valid_c1 = 1'b0;
    reg [ADDR_W-1:0] addr_c1;
    reg [15:0]       length_c1;
    always @(posedge clk) {valid_c1, addr_c1, length_c1} <= {valid && !rst, addr, 2'd0, length};

    wire [63:0] bytes;
    fsngen_counters #(.ADDR_W(ADDR_W), .COUNT_W(32), .RAM_CLOCKS(RAM_CLOCKS)) packet_counters (
        .clk(clk), .valid(valid_c1), .addr(addr_c1), .amount(16'd1), .rd_addr(rd_index[ADDR_W-1:0]), .rd_data(rd_packets)
    );
    fsngen_counters #(.ADDR_W(ADDR_W), .COUNT_W(64), .RAM_CLOCKS(RAM_CLOCKS)) byte_counters (
        .clk(clk), .valid(valid_c1), .addr(addr_c1), .amount(length_c1), .rd_addr(rd_index[ADDR_W:1]), .rd_data(bytes)
    );
    assign rd_bytes = rd_index[0] ? bytes[63:32] : bytes[31:0];

endmodule

`default_nettype wire
