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

    // What dividing by the polynomial leaves of each bit of a byte, bit 7 first. Summing these gives shallow logic,
    // where dividing bit by bit gives a chain.
    localparam [8*32-1:0] RESIDUES = {
        32'hedb88320, 32'h76dc4190, 32'h3b6e20c8, 32'h1db71064, 32'h0edb8832, 32'h076dc419, 32'hee0e612c, 32'h77073096
    };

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
