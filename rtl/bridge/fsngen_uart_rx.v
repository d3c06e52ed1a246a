// Receives 8N1 bytes. One without its stop bit is dropped.
`default_nettype none

module fsngen_uart_rx #(
    // Length of a bit, 4 or more
    parameter CLOCKS_PER_BIT = 868
) (
    input  wire       clk,
    input  wire       rst,
    // The line, from any clock domain
    input  wire       rx,
    // High for one clock, with the byte
    output reg        valid,
    output wire [7:0] data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCKS_PER_BIT < 4) begin : bad_clocks_per_bit CLOCKS_PER_BIT_must_be_4_or_more stop (); end
    endgenerate

    localparam TIMER_W = $clog2(CLOCKS_PER_BIT);
    localparam [31:0] WHOLE = CLOCKS_PER_BIT - 2, HALF = CLOCKS_PER_BIT / 2 - 2;

    (* ASYNC_REG = "TRUE", altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)
    reg unsettled, line;
    reg busy, starting;
    // The middle of a bit
    reg sample;
    // Counts up: loading any value but zero would break iCE40's carry chain at each change of bit.
    reg [TIMER_W-1:0] timer;
    // The start bit reaches bit 0 when only the stop bit is left.
    reg [8:0] shifted;

    assign data = shifted[8:1];

    always @(posedge clk) begin
        {line, unsettled} <= {unsettled, rx};
        timer  <= !busy || sample ? {TIMER_W{1'b0}} : timer + 1'b1;
        sample <= busy && timer == (starting ? HALF[TIMER_W-1:0] : WHOLE[TIMER_W-1:0]);
        valid  <= busy && sample && !shifted[0] && line;
        if (!busy) begin
            busy     <= !line;
            starting <= 1'b1;
            shifted  <= 9'h1ff;
        end else if (sample) begin
            busy     <= shifted[0] && !(starting && line);
            starting <= 1'b0;
            if (shifted[0]) shifted <= {line, shifted[8:1]};
        end
        if (rst) busy <= 1'b0;
    end

endmodule

`default_nettype wire
