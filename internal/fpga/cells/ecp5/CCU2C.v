// Two bits of a carry chain. A LUT says whether its bit passes the carry on; if not, its first four
// entries give the carry out. INJECT1 cuts a bit off from both, to start a chain.
`default_nettype none

module CCU2C #(
    parameter [15:0] INIT0 = 0, parameter [15:0] INIT1 = 0,
    parameter [23:0] INJECT1_0 = "YES", parameter [23:0] INJECT1_1 = "YES"
) (
    input  wire CIN, A0, B0, C0, D0, A1, B1, C1, D1,
    output wire S0, S1, COUT
);
    localparam ADDS0 = INJECT1_0 != "YES", ADDS1 = INJECT1_1 != "YES";

    wire passes0 = INIT0[{D0, C0, B0, A0}], passes1 = INIT1[{D1, C1, B1, A1}];
    wire carry = passes0 ? CIN : ADDS0 && INIT0[{2'b00, B0, A0}];

    assign COUT = passes1 ? carry : ADDS1 && INIT1[{2'b00, B1, A1}];
    assign S0 = passes0 ^ (ADDS0 && CIN), S1 = passes1 ^ (ADDS1 && carry);
endmodule

`default_nettype wire
