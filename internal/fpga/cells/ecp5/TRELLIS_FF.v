// The flip-flop of a slice. It leaves configuration holding the value that LSR would give it.
`default_nettype none

module TRELLIS_FF #(
    parameter [127:0] GSR = "ENABLED", parameter [127:0] CLKMUX = "CLK",
    parameter [127:0] CEMUX = "1", parameter [127:0] LSRMUX = "LSR",
    parameter [127:0] SRMODE = "LSR_OVER_CE", parameter [127:0] REGSET = "RESET"
) (
    input  wire CLK, CE, LSR, DI,
    output wire Q
);
    localparam START = REGSET == "SET";

    wire unused = &{1'b0, GSR};
    wire clk = CLKMUX == "INV" ? !CLK : CLK;
    wire enabled = CEMUX == "CE" ? CE : CEMUX == "INV" ? !CE : CEMUX == "1";
    wire reset = LSRMUX == "INV" ? !LSR : LSR;

    reg held = START;
    always @(posedge clk) held <= reset ? START : enabled ? DI : held;

    // With one clock, an asynchronous reset lasts until the next edge, which stores it.
    assign Q = SRMODE == "ASYNC" && reset ? START : held;
endmodule

`default_nettype wire
