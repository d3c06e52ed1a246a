// 32-bit counters in one memory, which the host reads on the clocks when nothing is counted.
//
// valid may be high for at most two clocks in a row. rd_data then follows rd_addr within RAM_CLOCKS + 4.
// Counters begin at zero, wrap, and are never cleared.
`default_nettype none

module fsngen_tally #(
    // Width of a counter's number
    parameter ADDR_W = 4,
    // 0 block RAM, 1 LUT RAM
    parameter STYLE = 0,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire              clk,
    input  wire              valid,
    input  wire [ADDR_W-1:0] addr,
    input  wire [15:0]       amount,
    // A counter has just wrapped
    output reg               wrapped = 1'b0,
    output reg  [ADDR_W-1:0] wrapped_addr,
    input  wire [ADDR_W-1:0] rd_addr,
    output reg  [31:0]       rd_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 1) begin : bad_addr_w ADDR_W_must_be_1_or_more stop (); end
        if (STYLE != 0 && STYLE != 1) begin : bad_style STYLE_must_be_0_or_1 stop (); end
    endgenerate

    reg              valid_c1 = 1'b0;
    reg [ADDR_W-1:0] addr_c1;
    reg [15:0]       amount_c1;
    always @(posedge clk) {valid_c1, addr_c1, amount_c1} <= {valid, valid ? addr : rd_addr, amount};

    // On the clock when the counter has been read
    wire              adds;
    wire [ADDR_W-1:0] at;
    wire [15:0]       addend;
    wire [31:0]       count;
    wire [32:0]       sum = {1'b0, count} + {17'd0, addend};

    generate
        if (STYLE == 0) begin : block
            reg  [RAM_CLOCKS-1:0] valids = {RAM_CLOCKS{1'b0}};
            wire                  unused_valid;
            wire [ADDR_W-1:0]     unused_addr;
            wire [31:0]           unused_count;
            always @(posedge clk) valids <= {valids[RAM_CLOCKS-2:0], valid_c1};
            assign adds = valids[RAM_CLOCKS-1];
            fsngen_delay #(.WIDTH(ADDR_W + 16), .CLOCKS(RAM_CLOCKS)) read_delay (.clk(clk), .in({addr_c1, amount_c1}), .out({at, addend}));
            fsngen_state_ram #(.WIDTH(32), .ADDR_W(ADDR_W), .RAM_CLOCKS(RAM_CLOCKS)) ram (
                .clk(clk), .valid(valid_c1), .addr(addr_c1), .state(count), .next_state(sum[31:0]),
                .stored_valid(unused_valid), .stored_addr(unused_addr), .stored(unused_count)
            );
        end else begin : lut
            (* ram_style = "distributed", ramstyle = "MLAB" *)
            reg [31:0] counts [0:(1<<ADDR_W)-1];
            integer n;
            initial for (n = 0; n < 1 << ADDR_W; n = n + 1) counts[n] = 32'd0;
            assign {adds, at, addend, count} = {valid_c1, addr_c1, amount_c1, counts[addr_c1]};
            always @(posedge clk) if (adds) counts[at] <= sum[31:0];
        end
    endgenerate

    always @(posedge clk) begin
        {wrapped, wrapped_addr} <= {adds && sum[32], at};
        if (!adds) rd_data <= count;
    end

endmodule

`default_nettype wire
