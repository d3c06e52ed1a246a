// Block RAM: 512 rows of four 9-bit bytes, with two ports that share one clock.
//
// A port of width 1, 2, 4, 9 or 18 takes its address from the top of AD; below 9 it skips each
// ninth bit. At 18 and 36 the lowest pins of AD enable the bytes of a write. At 36, port A writes
// {DIB, DIA} and port B reads {DOB, DOA}, and the controls of port B govern both halves.
`default_nettype none

module DP16KD #(
    parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18,
    parameter [127:0] REGMODE_A = "NOREG", parameter [127:0] REGMODE_B = "NOREG",
    parameter [127:0] WRITEMODE_A = "NORMAL", parameter [127:0] WRITEMODE_B = "NORMAL",
    parameter [127:0] CSDECODE_A = "0b000", parameter [127:0] CSDECODE_B = "0b000",
    parameter [127:0] CLKAMUX = "CLKA", parameter [127:0] CLKBMUX = "CLKB",
    parameter [127:0] RESETMODE = "SYNC", parameter [127:0] ASYNC_RESET_RELEASE = "SYNC",
    parameter [127:0] GSR = "ENABLED",
    parameter [319:0] INITVAL_00 = 0, parameter [319:0] INITVAL_01 = 0, parameter [319:0] INITVAL_02 = 0, parameter [319:0] INITVAL_03 = 0,
    parameter [319:0] INITVAL_04 = 0, parameter [319:0] INITVAL_05 = 0, parameter [319:0] INITVAL_06 = 0, parameter [319:0] INITVAL_07 = 0,
    parameter [319:0] INITVAL_08 = 0, parameter [319:0] INITVAL_09 = 0, parameter [319:0] INITVAL_0A = 0, parameter [319:0] INITVAL_0B = 0,
    parameter [319:0] INITVAL_0C = 0, parameter [319:0] INITVAL_0D = 0, parameter [319:0] INITVAL_0E = 0, parameter [319:0] INITVAL_0F = 0,
    parameter [319:0] INITVAL_10 = 0, parameter [319:0] INITVAL_11 = 0, parameter [319:0] INITVAL_12 = 0, parameter [319:0] INITVAL_13 = 0,
    parameter [319:0] INITVAL_14 = 0, parameter [319:0] INITVAL_15 = 0, parameter [319:0] INITVAL_16 = 0, parameter [319:0] INITVAL_17 = 0,
    parameter [319:0] INITVAL_18 = 0, parameter [319:0] INITVAL_19 = 0, parameter [319:0] INITVAL_1A = 0, parameter [319:0] INITVAL_1B = 0,
    parameter [319:0] INITVAL_1C = 0, parameter [319:0] INITVAL_1D = 0, parameter [319:0] INITVAL_1E = 0, parameter [319:0] INITVAL_1F = 0,
    parameter [319:0] INITVAL_20 = 0, parameter [319:0] INITVAL_21 = 0, parameter [319:0] INITVAL_22 = 0, parameter [319:0] INITVAL_23 = 0,
    parameter [319:0] INITVAL_24 = 0, parameter [319:0] INITVAL_25 = 0, parameter [319:0] INITVAL_26 = 0, parameter [319:0] INITVAL_27 = 0,
    parameter [319:0] INITVAL_28 = 0, parameter [319:0] INITVAL_29 = 0, parameter [319:0] INITVAL_2A = 0, parameter [319:0] INITVAL_2B = 0,
    parameter [319:0] INITVAL_2C = 0, parameter [319:0] INITVAL_2D = 0, parameter [319:0] INITVAL_2E = 0, parameter [319:0] INITVAL_2F = 0,
    parameter [319:0] INITVAL_30 = 0, parameter [319:0] INITVAL_31 = 0, parameter [319:0] INITVAL_32 = 0, parameter [319:0] INITVAL_33 = 0,
    parameter [319:0] INITVAL_34 = 0, parameter [319:0] INITVAL_35 = 0, parameter [319:0] INITVAL_36 = 0, parameter [319:0] INITVAL_37 = 0,
    parameter [319:0] INITVAL_38 = 0, parameter [319:0] INITVAL_39 = 0, parameter [319:0] INITVAL_3A = 0, parameter [319:0] INITVAL_3B = 0,
    parameter [319:0] INITVAL_3C = 0, parameter [319:0] INITVAL_3D = 0, parameter [319:0] INITVAL_3E = 0, parameter [319:0] INITVAL_3F = 0
) (
    input  wire CLKA, CEA, OCEA, WEA, RSTA, CSA2, CSA1, CSA0,
    input  wire ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0,
    input  wire DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9,
                DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0,
    output wire DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9,
                DOA8, DOA7, DOA6, DOA5, DOA4, DOA3, DOA2, DOA1, DOA0,
    input  wire CLKB, CEB, OCEB, WEB, RSTB, CSB2, CSB1, CSB0,
    input  wire ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0,
    input  wire DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9,
                DIB8, DIB7, DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0,
    output wire DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9,
                DOB8, DOB7, DOB6, DOB5, DOB4, DOB3, DOB2, DOB1, DOB0
);
    // Every 20 bits hold 18.
    localparam [20479:0] INIT = {
        INITVAL_3F, INITVAL_3E, INITVAL_3D, INITVAL_3C, INITVAL_3B, INITVAL_3A, INITVAL_39, INITVAL_38,
        INITVAL_37, INITVAL_36, INITVAL_35, INITVAL_34, INITVAL_33, INITVAL_32, INITVAL_31, INITVAL_30,
        INITVAL_2F, INITVAL_2E, INITVAL_2D, INITVAL_2C, INITVAL_2B, INITVAL_2A, INITVAL_29, INITVAL_28,
        INITVAL_27, INITVAL_26, INITVAL_25, INITVAL_24, INITVAL_23, INITVAL_22, INITVAL_21, INITVAL_20,
        INITVAL_1F, INITVAL_1E, INITVAL_1D, INITVAL_1C, INITVAL_1B, INITVAL_1A, INITVAL_19, INITVAL_18,
        INITVAL_17, INITVAL_16, INITVAL_15, INITVAL_14, INITVAL_13, INITVAL_12, INITVAL_11, INITVAL_10,
        INITVAL_0F, INITVAL_0E, INITVAL_0D, INITVAL_0C, INITVAL_0B, INITVAL_0A, INITVAL_09, INITVAL_08,
        INITVAL_07, INITVAL_06, INITVAL_05, INITVAL_04, INITVAL_03, INITVAL_02, INITVAL_01, INITVAL_00
    };
    localparam WIDE_WRITE = DATA_WIDTH_A == 36, WIDE_READ = DATA_WIDTH_B == 36;

    wire [13:0] ad_a = {ADA13, ADA12, ADA11, ADA10, ADA9, ADA8, ADA7, ADA6, ADA5, ADA4, ADA3, ADA2, ADA1, ADA0};
    wire [13:0] ad_b = {ADB13, ADB12, ADB11, ADB10, ADB9, ADB8, ADB7, ADB6, ADB5, ADB4, ADB3, ADB2, ADB1, ADB0};
    wire [17:0] di_a = {DIA17, DIA16, DIA15, DIA14, DIA13, DIA12, DIA11, DIA10, DIA9,
                        DIA8, DIA7, DIA6, DIA5, DIA4, DIA3, DIA2, DIA1, DIA0};
    wire [17:0] di_b = {DIB17, DIB16, DIB15, DIB14, DIB13, DIB12, DIB11, DIB10, DIB9,
                        DIB8, DIB7, DIB6, DIB5, DIB4, DIB3, DIB2, DIB1, DIB0};
    wire unused = &{1'b0, ASYNC_RESET_RELEASE, GSR};

    // Where in its row a word starts
    function [5:0] offset(input integer width, input [4:0] ad);
        case (width)
            36:      offset = 0;
            18:      offset = ad[4] ? 18 : 0;
            9:       offset = 6'd9 * ad[4:3];
            default: offset = 6'd9 * ad[4:3] + {3'd0, ad[2:0] & ~(width[2:0] - 3'd1)};
        endcase
    endfunction

    function [35:0] ones(input integer width);
        ones = ~({36{1'b1}} << width);
    endfunction

    // The bits of its row that a write changes
    function [35:0] enabled(input integer width, input [4:0] ad);
        enabled = (ones(width) & (width < 18 ? ones(9) : {{9{ad[3]}}, {9{ad[2]}}, {9{ad[1]}}, {9{ad[0]}}})) << offset(width, ad);
    endfunction

    // The lowest bit of a digit's character is its value.
    wire on_a = CEA && {CSA2, CSA1, CSA0} == {CSDECODE_A[16], CSDECODE_A[8], CSDECODE_A[0]};
    wire on_b = CEB && {CSB2, CSB1, CSB0} == {CSDECODE_B[16], CSDECODE_B[8], CSDECODE_B[0]};
    wire clk_a = CLKAMUX == "INV" ? !CLKA : CLKA, clk_b = CLKBMUX == "INV" ? !CLKB : CLKB;

    wire [8:0]  row_a = ad_a[13:5], row_b = ad_b[13:5];
    wire [5:0]  offset_a = offset(DATA_WIDTH_A, ad_a[4:0]), offset_b = offset(DATA_WIDTH_B, ad_b[4:0]);
    wire [35:0] mask_a = on_a && WEA ? enabled(DATA_WIDTH_A, ad_a[4:0]) : 36'd0;
    wire [35:0] mask_b = on_b && WEB && !WIDE_WRITE ? enabled(DATA_WIDTH_B, ad_b[4:0]) : 36'd0;
    wire [35:0] new_a = {di_b, di_a} << offset_a & mask_a, new_b = {18'd0, di_b} << offset_b & mask_b;

    // verilator lint_off MULTIDRIVEN
    reg [35:0] rows [0:511];
    // verilator lint_on MULTIDRIVEN
    integer n;
    initial for (n = 0; n < 512; n = n + 1) rows[n] = {INIT[40*n + 20 +: 18], INIT[40*n +: 18]};

    // A row after the writes of both ports. A bit that both write is undefined, and comes out as neither's if they agree.
    function [35:0] written(input [8:0] row);
        written = rows[row] & ~(row == row_a ? mask_a : 36'd0) & ~(row == row_b ? mask_b : 36'd0)
                | (row == row_a ? new_a : 36'd0) ^ (row == row_b ? new_b : 36'd0);
    endfunction

    // What a port reads. A word that the other port is writing is undefined, so it comes out wrong.
    function [35:0] word(input integer width, input [35:0] row, input [5:0] at, input [35:0] others_mask);
        word = (row_a == row_b && (others_mask >> at & ones(width)) != 0 ? ~row : row) >> at & ones(width);
    endfunction

    // A read lands in a latch, and OUTREG adds a register behind that. Both leave configuration at zero.
    reg [35:0] latch_a = 0, latch_b = 0, register_a = 0, register_b = 0;

    always @(posedge clk_a) begin
        if (mask_a != 0) rows[row_a] <= written(row_a);
        if (on_a && !WIDE_WRITE && (!WEA || WRITEMODE_A != "NORMAL"))
            latch_a <= word(DATA_WIDTH_A, WRITEMODE_A == "WRITETHROUGH" ? rows[row_a] & ~mask_a | new_a : rows[row_a], offset_a, mask_b);
        if (OCEA) register_a <= latch_a;
        if (RSTA) {latch_a, register_a} <= 0;
    end

    always @(posedge clk_b) begin
        if (mask_b != 0) rows[row_b] <= written(row_b);
        if (on_b && (WIDE_WRITE || !WEB || WRITEMODE_B != "NORMAL"))
            latch_b <= word(DATA_WIDTH_B, WRITEMODE_B == "WRITETHROUGH" ? rows[row_b] & ~mask_b | new_b : rows[row_b], offset_b, mask_a);
        if (OCEB) register_b <= latch_b;
        if (RSTB) {latch_b, register_b} <= 0;
    end

    // With one clock, an asynchronous reset lasts until the next edge, which stores it.
    wire cleared_a = RESETMODE == "ASYNC" && (WIDE_READ ? RSTB : RSTA), cleared_b = RESETMODE == "ASYNC" && RSTB;
    wire [17:0] early_a = WIDE_READ ? latch_b[17:0] : latch_a[17:0], late_a = WIDE_READ ? register_b[17:0] : register_a[17:0];
    wire [17:0] early_b = WIDE_READ ? latch_b[35:18] : latch_b[17:0], late_b = WIDE_READ ? register_b[35:18] : register_b[17:0];
    wire unused_halves = &{1'b0, register_a[35:18]};

    assign {DOA17, DOA16, DOA15, DOA14, DOA13, DOA12, DOA11, DOA10, DOA9,
            DOA8, DOA7, DOA6, DOA5, DOA4, DOA3, DOA2, DOA1, DOA0} = cleared_a ? 18'd0 : REGMODE_A == "OUTREG" ? late_a : early_a;
    assign {DOB17, DOB16, DOB15, DOB14, DOB13, DOB12, DOB11, DOB10, DOB9,
            DOB8, DOB7, DOB6, DOB5, DOB4, DOB3, DOB2, DOB1, DOB0} = cleared_b ? 18'd0 : REGMODE_B == "OUTREG" ? late_b : early_b;
endmodule

`default_nettype wire
