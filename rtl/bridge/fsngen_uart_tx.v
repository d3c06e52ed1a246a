// Sends 8N1 bytes.
`default_nettype none

module fsngen_uart_tx #(
    // Length of a bit, 4 or more
    parameter CLOCKS_PER_BIT = 868
) (
    input  wire       clk,
    input  wire       rst,
    input  wire       valid,
    output reg        ready,
    input  wire [7:0] data,
    output wire       tx
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCKS_PER_BIT < 4) begin : bad_clocks_per_bit CLOCKS_PER_BIT_must_be_4_or_more stop (); end
    endgenerate

    localparam TIMER_W = $clog2(CLOCKS_PER_BIT);
    localparam [31:0] WHOLE = CLOCKS_PER_BIT - 2;

    // Runs freely, so that bytes follow with no gap.
    reg [TIMER_W-1:0] timer;
    // The end of a bit
    reg       step;
    // The start bit, the byte and the stop bit, with zeros behind them
    reg [9:0] shifted;
    reg       empty;
    // Inverted, so that the line is idle from configuration on.
    reg       space = 1'b0;

    assign tx = !space;

    always @(posedge clk) begin
        timer <= step || rst ? {TIMER_W{1'b0}} : timer + 1'b1;
        step  <= timer == WHOLE[TIMER_W-1:0];
        if (ready) shifted <= {1'b1, data, 1'b0};
        else if (step) shifted <= {1'b0, shifted[9:1]};
        empty <= !ready && shifted == 10'd0;
        ready <= rst || (ready ? !valid : empty);
        if (step) space <= !ready && !shifted[0];
        if (rst) space <= 1'b0;
    end

endmodule

`default_nettype wire
