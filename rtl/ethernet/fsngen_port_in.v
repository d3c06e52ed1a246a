// A port's way in: its receiver, the crossing to the core's clock, and a queue of the good frames.
`default_nettype none

module fsngen_port_in #(
    // The longest frame that is good
    parameter MAX_FRAME = 1536,
    // The queue has 2**QUEUE_W words of 8 bytes.
    parameter QUEUE_W = 9
) (
    input  wire        rxc,
    input  wire        mac_rst,
    input  wire        gigabit,
    input  wire        ctl_rise,
    input  wire        ctl_fall,
    input  wire [3:0]  data_rise,
    input  wire [3:0]  data_fall,

    input  wire        clk,
    input  wire        rst,
    // From fsngen_crossing_reset, like mac_rst
    input  wire        up,
    input  wire        crossing_rst,

    output wire        m_valid,
    input  wire        m_ready,
    // {keep[7:1], data}
    output wire [70:0] m_word,
    output wire        m_last,

    // Pulses. Each frame that comes while the port is up gives one of those after the first.
    output wire        frame_began,
    output wire        received,
    output reg         bad_fcs = 1'b0,
    output reg         runt = 1'b0,
    output reg         oversize = 1'b0,
    output reg         receive_error = 1'b0,
    output wire        no_room
);

    localparam [2:0] GOOD = 0, BAD_FCS = 1, RUNT = 2, OVERSIZE = 3, ERROR = 4, LOST = 5;

    wire        heard, mac_valid, mac_ready, mac_last, valid, last, refused;
    wire [70:0] mac_word, word;
    wire [2:0]  mac_verdict, verdict;

    fsngen_mac_rx #(.MAX_FRAME(MAX_FRAME)) mac (
        .clk(rxc), .rst(mac_rst), .gigabit(gigabit),
        .ctl_rise(ctl_rise), .ctl_fall(ctl_fall), .data_rise(data_rise), .data_fall(data_fall), .heard(heard),
        .m_valid(mac_valid), .m_ready(mac_ready), .m_data(mac_word[63:0]), .m_keep(mac_word[70:64]), .m_last(mac_last), .m_verdict(mac_verdict)
    );
    fsngen_toggle_pulse activity (.clk(clk), .toggle(heard), .pulse(frame_began));
    fsngen_async_fifo #(.WIDTH(75)) crossing (
        .s_clk(rxc), .s_rst(mac_rst), .s_valid(mac_valid), .s_ready(mac_ready), .s_data({mac_verdict, mac_last, mac_word}),
        .m_clk(clk), .m_rst(crossing_rst), .m_valid(valid), .m_ready(1'b1), .m_data({verdict, last, word})
    );

    // A frame that the link has cut short is given an end, as a receive error.
    reg        begun = 1'b0, lost = 1'b0, valid_c1 = 1'b0, last_c1, bad_c1;
    reg [70:0] word_c1;
    wire       ends = up && valid && last, cut = !up && begun;
    always @(posedge clk) begin
        begun <= up && (valid ? !last : begun);
        {valid_c1, word_c1, last_c1, bad_c1} <= {up ? valid : begun, word, last || !up, verdict != GOOD || !up};
        bad_fcs       <= ends && verdict == BAD_FCS;
        runt          <= ends && verdict == RUNT;
        oversize      <= ends && verdict == OVERSIZE;
        receive_error <= ends && verdict == ERROR || cut;
    end

    // Its pulse must take as long as the queue's, or two could meet.
    reg lost_c2 = 1'b0;
    always @(posedge clk) {lost_c2, lost} <= {lost, ends && verdict == LOST};
    assign no_room = refused || lost_c2;

    fsngen_frame_queue #(.WIDTH(71), .ADDR_W(QUEUE_W)) queue (
        .clk(clk), .rst(rst), .s_valid(valid_c1), .s_data(word_c1), .s_last(last_c1), .s_bad(bad_c1), .kept(received), .refused(refused),
        .m_valid(m_valid), .m_ready(m_ready), .m_data(m_word), .m_last(m_last)
    );

endmodule

`default_nettype wire
