// The CRC-32 of Ethernet and zlib, a bit at a time, lowest bit first.
`default_nettype none

module fsngen_crc32 #(
    // The CRC to go on from, as zlib's crc32 takes it
    parameter [31:0] SEED = 32'd0
) (
    input  wire        clk,
    input  wire        step,
    // With step: start again
    input  wire        restart,
    input  wire        data,
    // The complement of the CRC. Stepping with data equal to bit 0 shifts it out.
    output reg  [31:0] remainder
);

    always @(posedge clk)
        if (step) remainder <= restart ? ~SEED : (remainder >> 1) ^ ({32{remainder[0] ^ data}} & 32'hedb88320);

endmodule

`default_nettype wire
