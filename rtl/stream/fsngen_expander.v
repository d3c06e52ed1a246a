// Turns a set of bits into a beat for each, lowest first, one a clock. An empty set gives one beat
// that says so. It takes two clocks.
`default_nettype none

module fsngen_expander #(
    // Bits in a set, 2 or more
    parameter WIDTH = 4,
    // Bits carried to every beat
    parameter TAG_W = 1
) (
    input  wire                     clk,
    input  wire                     rst,

    input  wire                     s_valid,
    output wire                     s_ready,
    input  wire [WIDTH-1:0]         s_set,
    input  wire [TAG_W-1:0]         s_tag,

    output reg                      m_valid = 1'b0,
    input  wire                     m_ready,
    output reg                      m_found,
    output reg  [$clog2(WIDTH)-1:0] m_index,
    output reg                      m_last,
    output reg  [TAG_W-1:0]         m_tag
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 2) begin : bad_width WIDTH_must_be_2_or_more stop (); end
        if (TAG_W < 1) begin : bad_tag_w TAG_W_must_be_1_or_more stop (); end
    endgenerate

    reg [WIDTH-1:0] left;
    reg [TAG_W-1:0] tag;
    // last is worked out a clock ahead, so that s_ready is one gate from registers.
    reg             busy, last;

    wire advance = !m_valid || m_ready;
    assign s_ready = advance && last;

    reg [WIDTH-1:0]         rest;
    reg [$clog2(WIDTH)-1:0] lowest;
    reg                     one_left, two_left, three_left, one_new, two_new;
    integer n;
    always @* begin
        {one_left, two_left, three_left, one_new, two_new, lowest} = 0;
        for (n = 0; n < WIDTH; n = n + 1) begin
            rest[n] = left[n] && one_left;
            if (left[n] && !one_left) lowest = lowest | n[$clog2(WIDTH)-1:0];
            {three_left, two_left, one_left} = {three_left, two_left, one_left} | {two_left, one_left, 1'b1} & {3{left[n]}};
            {two_new, one_new} = {two_new, one_new} | {one_new, 1'b1} & {2{s_set[n]}};
        end
    end

    always @(posedge clk) begin
        if (advance) begin
            {m_valid, m_found, m_index, m_last, m_tag} <= {busy, one_left, lowest, last, tag};
            if (last) {busy, last, left, tag} <= {s_valid, !(s_valid && two_new), s_set, s_tag};
            else {last, left} <= {!three_left, rest};
        end
        if (rst) {m_valid, busy, last} <= 3'b001;
    end

endmodule

`default_nettype wire
