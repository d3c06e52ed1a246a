// The remainder behind Ethernet's check sequence, a byte at a time.
`default_nettype none

module fsngen_fcs (
    input  wire        clk,
    input  wire        restart,
    input  wire        step,
    // With step: move the remainder down by a byte, and take no data
    input  wire        shift_out,
    input  wire [7:0]  data,
    // The complement of the check sequence, whose first byte is lowest
    output reg  [31:0] remainder
);

    localparam [31:0] POLYNOMIAL = 32'hedb88320;

    // What dividing leaves of a byte
    function [31:0] residue(input [7:0] value);
        integer n;
        begin
            residue = {24'd0, value};
            for (n = 0; n < 8; n = n + 1) residue = residue >> 1 ^ {32{residue[0]}} & POLYNOMIAL;
        end
    endfunction

    // Summing each bit's own residue gives shallow logic, where dividing bit by bit gives a chain.
    localparam [8*32-1:0] RESIDUES = {residue(128), residue(64), residue(32), residue(16), residue(8), residue(4), residue(2), residue(1)};
    wire [7:0] feedback = shift_out ? 8'd0 : remainder[7:0] ^ data;
    reg [31:0] next;
    integer b;
    always @* begin
        next = remainder >> 8;
        for (b = 0; b < 8; b = b + 1) next = next ^ {32{feedback[b]}} & RESIDUES[32*b +: 32];
    end

    always @(posedge clk) begin
        if (step) remainder <= next;
        if (restart) remainder <= 32'hffffffff;
    end

endmodule

`default_nettype wire
