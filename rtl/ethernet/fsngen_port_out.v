// A port's way out: a queue of the core's frames, a turn for the host's, the crossing to RXC, and the transmitter.
`default_nettype none

module fsngen_port_out #(
    // Bytes in a word from the core; a power of two, 8 or more
    parameter BYTES = 8,
    // The queue has 2**QUEUE_W of those words.
    parameter QUEUE_W = 9
) (
    input  wire               clk,
    input  wire               rst,
    // From fsngen_crossing_reset, like mac_rst
    input  wire               up,
    input  wire               crossing_rst,
    // Every frame that was on its way when the port went down has been counted.
    output wire               settled,

    input  wire               s_valid,
    input  wire [8*BYTES-1:0] s_data,
    input  wire [BYTES-1:1]   s_keep,
    input  wire               s_last,

    input  wire               host_valid,
    output wire               host_ready,
    // {keep[7:1], data}
    input  wire [70:0]        host_word,
    input  wire               host_last,

    // Pulses, one for each frame
    output reg                sent = 1'b0,
    output wire               no_room,
    output reg                dropped_down = 1'b0,
    output reg                underrun = 1'b0,

    input  wire               rxc,
    input  wire               mac_rst,
    input  wire               gigabit,
    output wire               ctl_rise,
    output wire               ctl_fall,
    output wire [3:0]         data_rise,
    output wire [3:0]         data_fall
);

    wire               wide_valid, wide_ready, wide_last, unused_kept;
    wire [8*BYTES-1:0] wide_data;
    wire [BYTES-1:1]   wide_keep;
    fsngen_frame_queue #(.WIDTH(9 * BYTES - 1), .ADDR_W(QUEUE_W)) queue (
        .clk(clk), .rst(rst), .s_valid(s_valid), .s_data({s_keep, s_data}), .s_last(s_last), .s_bad(1'b0), .kept(unused_kept), .refused(no_room),
        .m_valid(wide_valid), .m_ready(wide_ready), .m_data({wide_keep, wide_data}), .m_last(wide_last)
    );

    wire        queued_valid, queued_ready, queued_last, unused_keep, unused_side;
    wire [70:0] queued_word;
    fsngen_axis_width #(.S_BYTES(BYTES), .M_BYTES(8)) narrow (
        .clk(clk), .rst(rst),
        .s_valid(wide_valid), .s_ready(wide_ready), .s_data(wide_data), .s_keep({wide_keep, 1'b1}), .s_last(wide_last), .s_side(1'b0),
        .m_valid(queued_valid), .m_ready(queued_ready), .m_data(queued_word[63:0]), .m_keep({queued_word[70:64], unused_keep}),
        .m_last(queued_last), .m_side(unused_side)
    );

    // While the port is down its frames are thrown away, up to the end of the one that has been begun.
    reg         discarding;
    wire        valid, last, has_room, unused_turning;
    wire        ready = discarding || up && has_room;
    wire [70:0] word;
    fsngen_frame_turns #(.INPUTS(2), .WIDTH(71)) merge (
        .clk(clk), .rst(rst),
        .s_valid({host_valid, queued_valid}), .s_ready({host_ready, queued_ready}), .s_data({host_word, queued_word}), .s_last({host_last, queued_last}),
        .m_valid(valid), .m_ready(ready), .m_data(word), .m_last(last), .turning(unused_turning)
    );

    wire        mac_valid, mac_ready, mac_last, mac_sent, mac_starved, left, starved;
    wire [70:0] mac_word;
    fsngen_async_fifo #(.WIDTH(72)) crossing (
        .s_clk(clk), .s_rst(crossing_rst), .s_valid(valid && up && !discarding), .s_ready(has_room), .s_data({last, word}),
        .m_clk(rxc), .m_rst(mac_rst), .m_valid(mac_valid), .m_ready(mac_ready), .m_data({mac_last, mac_word})
    );
    fsngen_mac_tx mac (
        .clk(rxc), .rst(mac_rst), .gigabit(gigabit),
        .s_valid(mac_valid), .s_ready(mac_ready), .s_data(mac_word[63:0]), .s_keep(mac_word[70:64]), .s_last(mac_last),
        .sent(mac_sent), .starved(mac_starved), .ctl_rise(ctl_rise), .ctl_fall(ctl_fall), .data_rise(data_rise), .data_fall(data_fall)
    );
    fsngen_toggle_pulse #(.WIDTH(2)) reports (.clk(clk), .toggle({mac_starved, mac_sent}), .pulse({starved, left}));

    // Frames that have entered the crossing and not been reported. They are lost if the port goes down.
    reg [4:0] on_the_way;
    reg       begun, entered, discarded;
    wire      ends = valid && ready && last;
    wire      written_off = !up && !settled && !discarded;
    wire      leaves = up ? left || starved : written_off;
    assign settled = on_the_way == 5'd0;

    always @(posedge clk) begin
        if (valid && ready) begun <= !last;
        discarding <= !up || discarding && (valid ? !last : begun);
        {entered, discarded} <= {ends && !discarding, ends && discarding};
        if (entered != leaves) on_the_way <= on_the_way + {{4{leaves}}, 1'b1};
        {sent, underrun, dropped_down} <= {up && left, up && starved, discarded || written_off};
        if (rst) {begun, entered, discarded, on_the_way, sent, underrun, dropped_down, discarding} <= 1;
    end

endmodule

`default_nettype wire
