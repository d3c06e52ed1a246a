// Merges streams a frame at a time, in turn. Passing over an idle one takes a clock.
`default_nettype none

module fsngen_frame_turns #(
    // Streams, 2 or more
    parameter INPUTS = 2,
    // Bits in a word
    parameter WIDTH = 8
) (
    input  wire                    clk,
    input  wire                    rst,

    input  wire [INPUTS-1:0]       s_valid,
    output wire [INPUTS-1:0]       s_ready,
    input  wire [INPUTS*WIDTH-1:0] s_data,
    input  wire [INPUTS-1:0]       s_last,

    output wire                    m_valid,
    input  wire                    m_ready,
    output reg  [WIDTH-1:0]        m_data,
    output wire                    m_last,
    // The next word will be a frame's first.
    output wire                    turning
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (INPUTS < 2) begin : bad_inputs INPUTS_must_be_2_or_more stop (); end
    endgenerate

    reg [INPUTS-1:0] turn;
    reg              begun;

    assign s_ready = m_ready ? turn : {INPUTS{1'b0}};
    assign m_valid = |(turn & s_valid);
    assign m_last  = |(turn & s_last);
    assign turning = m_valid ? m_ready && m_last : !begun;

    integer n;
    always @* begin
        m_data = {WIDTH{1'b0}};
        for (n = 0; n < INPUTS; n = n + 1) m_data = m_data | {WIDTH{turn[n]}} & s_data[WIDTH*n +: WIDTH];
    end

    always @(posedge clk) begin
        begun <= !turning;
        if (turning) turn <= {turn[INPUTS-2:0], turn[INPUTS-1]};
        if (rst) {begun, turn} <= 1;
    end

endmodule

`default_nettype wire
