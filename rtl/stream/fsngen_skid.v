// A skid buffer: a register in a stream whose ready, too, comes from a register. It takes one clock.
//
// While it holds nothing, m_data follows s_data a clock late, valid or not.
`default_nettype none

module fsngen_skid #(
    // Bits in a beat
    parameter WIDTH = 8
) (
    input  wire             clk,
    input  wire             rst,

    input  wire             s_valid,
    output reg              s_ready,
    input  wire [WIDTH-1:0] s_data,

    output reg              m_valid = 1'b0,
    input  wire             m_ready,
    output reg  [WIDTH-1:0] m_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
    endgenerate

    // The beat that came while the output waited; it is there while s_ready is low.
    reg [WIDTH-1:0] spare;

    wire advance = m_ready || !m_valid;
    wire waiting = s_valid || !s_ready;

    always @(posedge clk) begin
        if (s_ready) spare <= s_data;
        if (advance) m_data <= s_ready ? s_data : spare;
        m_valid <= waiting || !advance;
        s_ready <= !waiting || advance;
        if (rst) {m_valid, s_ready} <= 2'b01;
    end

endmodule

`default_nettype wire
