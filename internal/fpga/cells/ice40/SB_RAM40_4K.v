// Block RAM: 256 rows of 16 bits. In mode m a word is every 2**m-th bit of a row, and the upper address bits say from which.
`default_nettype none

module SB_RAM40_4K #(
    parameter [1:0] READ_MODE = 0, parameter [1:0] WRITE_MODE = 0,
    parameter [255:0] INIT_0 = 0, parameter [255:0] INIT_1 = 0, parameter [255:0] INIT_2 = 0, parameter [255:0] INIT_3 = 0,
    parameter [255:0] INIT_4 = 0, parameter [255:0] INIT_5 = 0, parameter [255:0] INIT_6 = 0, parameter [255:0] INIT_7 = 0,
    parameter [255:0] INIT_8 = 0, parameter [255:0] INIT_9 = 0, parameter [255:0] INIT_A = 0, parameter [255:0] INIT_B = 0,
    parameter [255:0] INIT_C = 0, parameter [255:0] INIT_D = 0, parameter [255:0] INIT_E = 0, parameter [255:0] INIT_F = 0
) (
    input  wire        RCLK, RCLKE, RE, WCLK, WCLKE, WE,
    input  wire [10:0] RADDR, WADDR,
    input  wire [15:0] MASK, WDATA,
    output reg  [15:0] RDATA
);
    localparam [4095:0] INIT = {INIT_F, INIT_E, INIT_D, INIT_C, INIT_B, INIT_A, INIT_9, INIT_8,
                                INIT_7, INIT_6, INIT_5, INIT_4, INIT_3, INIT_2, INIT_1, INIT_0};

    // The bits of a row that its first word takes
    function [15:0] lanes(input [1:0] mode);
        lanes = mode == 0 ? 16'hffff : mode == 1 ? 16'h5555 : mode == 2 ? 16'h1111 : 16'h0101;
    endfunction

    // The data pin of a word's lowest bit
    function [1:0] first_pin(input [1:0] mode);
        first_pin = mode == 3 ? 3 : mode == 2 ? 1 : 0;
    endfunction

    reg [15:0] rows [0:255];
    integer n;
    initial for (n = 0; n < 256; n = n + 1) rows[n] = INIT[16*n +: 16];

    wire [2:0]  write_word = WADDR[10:8] & ~(3'b111 << WRITE_MODE), read_word = RADDR[10:8] & ~(3'b111 << READ_MODE);
    wire [15:0] written = !(WE && WCLKE) ? 16'd0 : WRITE_MODE == 0 ? ~MASK : lanes(WRITE_MODE) << write_word;
    wire [15:0] write_row = WDATA >> first_pin(WRITE_MODE) << write_word;
    // Bits that are read while they are written are undefined, so they come out wrong.
    wire [15:0] read_row = rows[RADDR[7:0]] ^ (RADDR[7:0] == WADDR[7:0] ? written : 16'd0);

    always @(posedge WCLK) if (written != 0) rows[WADDR[7:0]] <= rows[WADDR[7:0]] & ~written | write_row & written;
    always @(posedge RCLK) if (RE && RCLKE) RDATA <= (read_row >> read_word & lanes(READ_MODE)) << first_pin(READ_MODE);
endmodule

`default_nettype wire
