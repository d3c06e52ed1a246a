// LUT RAM: 16 words of 4 bits, written on the clock and read without it.
`default_nettype none

module TRELLIS_DPR16X4 #(
    parameter [63:0] INITVAL = 0,
    parameter [23:0] WCKMUX = "WCK", parameter [23:0] WREMUX = "WRE"
) (
    input  wire       WCK, WRE,
    input  wire [3:0] WAD, DI, RAD,
    output wire [3:0] DO
);
    wire clk = WCKMUX == "INV" ? !WCK : WCK;
    wire writes = WREMUX == "WRE" ? WRE : WREMUX == "INV" ? !WRE : WREMUX == "1";

    reg [63:0] words = INITVAL;
    always @(posedge clk) if (writes) words[4*WAD +: 4] <= DI;
    assign DO = words[4*RAD +: 4];
endmodule

`default_nettype wire
