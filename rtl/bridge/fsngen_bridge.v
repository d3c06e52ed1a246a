// Lets a host reach a design over a UART: each intact request goes to one channel, and draws one reply.
//
//   request  payload, channel, tag
//   reply    answer, tag, the tag of the next write, status
//
// Channel 0 only replies. Channel 1 writes: it takes a request only if its tag is the next, and
// counts only those that succeed, so no write is repeated, reordered or run after a failed one.
// Channel 255 is a burst of writes, which takes its turn among them and counts as one.
// A request that ends while the one before it is being served is dropped.
`default_nettype none

module fsngen_bridge #(
    // Length of a bit on the line, 4 or more
    parameter CLOCKS_PER_BIT = 868,
    // Number of channels, 3 to 255
    parameter CHANNELS = 4,
    // Length of the longest payload, 8 or more
    parameter PAYLOAD_BYTES = 16,
    // Width of a write's byte address, 10 to 32
    parameter ADDR_W = 16,
    // Length of the longest beat of an answer
    parameter ANSWER_BYTES = 4,
    // A channel has 2**TIMEOUT_W clocks for each beat
    parameter TIMEOUT_W = 12,
    // Start of the CRC in each direction
    parameter [31:0] REQUEST_SEED = 32'd0,
    parameter [31:0] REPLY_SEED = 32'd0
) (
    input  wire                       clk,
    input  wire                       rst,
    input  wire                       rx,
    output wire                       tx,

    // The channel being served
    output reg  [CHANNELS-1:1]        chosen,
    // A request that is not taken is withdrawn before its payload changes, or when time runs out.
    output reg  [CHANNELS-1:1]        request_valid,
    input  wire [CHANNELS-1:1]        request_ready,
    // A shorter payload is at the top.
    output wire [8*PAYLOAD_BYTES-1:0] payload,
    // In place of the payload, for channel 1
    output wire [ADDR_W-1:0]          write_address,
    output wire [31:0]                write_data,

    // The chosen channel's answer, one clock late
    input  wire                       answer_valid,
    input  wire [8*ANSWER_BYTES-1:0]  answer,
    input  wire [$clog2(ANSWER_BYTES):0] answer_bytes,
    input  wire                       answer_last,
    input  wire                       answer_error,
    // For every channel. It is high between requests too, which discards an answer that came too late.
    output reg                        answer_ready
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CHANNELS < 3 || CHANNELS > 255) begin : bad_channels CHANNELS_must_be_3_to_255 stop (); end
        if (PAYLOAD_BYTES < 8) begin : bad_payload_bytes PAYLOAD_BYTES_must_be_8_or_more stop (); end
        if (ANSWER_BYTES < 1) begin : bad_answer_bytes ANSWER_BYTES_must_be_1_or_more stop (); end
        if (TIMEOUT_W < 1) begin : bad_timeout_w TIMEOUT_W_must_be_1_or_more stop (); end
    endgenerate

    localparam PING = 0, WRITE = 1, BURST = 255;

    wire rx_valid, received, overwriting, replaying, advance, aligned;
    wire [7:0] rx_data, request_channel, request_tag;

    fsngen_uart_rx #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) uart_rx (
        .clk(clk), .rst(rst), .rx(rx), .valid(rx_valid), .data(rx_data)
    );
    fsngen_frame_rx #(.BYTES(PAYLOAD_BYTES + 2), .SEED(REQUEST_SEED)) frame_rx (
        .clk(clk), .rst(rst), .valid(rx_valid), .data(rx_data),
        .received(received), .frame({request_tag, request_channel, payload}), .folding(overwriting),
        .replaying(replaying), .advance(advance), .aligned(aligned)
    );

    // The states, of which one is set unless a burst is between writes
    reg idle, starting, waiting, counting, choosing, sending, sending_tag, sending_next, sending_status;

    reg [7:0] tag, next_write, reply_data;
    reg       ping, burst, in_order, out_of_order, unanswered, refused, last, more, written;
    reg [TIMEOUT_W:0]            waited;
    reg [8*ANSWER_BYTES-1:0]     beat;
    reg [$clog2(ANSWER_BYTES):0] bytes_left;

    // A byte is offered from its second clock, when reply_data has it, and is gone the clock after it is taken.
    reg  reply_valid, taken;
    wire reply_ready;
    wire replying = sending || sending_tag || sending_next || sending_status;
    wire declined = ping || out_of_order;
    wire expired = waited[TIMEOUT_W];
    wire is_write = request_channel == WRITE || request_channel == BURST;
    wire answered = choosing && !more && last;

    wire burst_write, burst_ended;
    fsngen_burst #(.ADDR_W(ADDR_W)) writes (
        .clk(clk), .halt(sending_tag || rst), .start(starting && burst && !out_of_order),
        .replaying(replaying), .advance(advance), .aligned(aligned), .octet(payload[7:0]),
        .single_address(payload[8*(PAYLOAD_BYTES-4)+2 +: ADDR_W-2]), .single_data(payload[8*(PAYLOAD_BYTES-8) +: 32]),
        .write(burst_write), .address(write_address), .data(write_data),
        .written(answered && burst && !refused), .ended(burst_ended)
    );

    integer n;
    always @(posedge clk) begin
        in_order <= request_tag == next_write;
        if (idle) begin
            for (n = WRITE + 1; n < CHANNELS; n = n + 1) chosen[n] <= request_channel == n[7:0];
            chosen[WRITE] <= is_write;
            ping          <= request_channel == PING;
            burst         <= request_channel == BURST;
            out_of_order  <= is_write && !in_order;
            tag           <= request_tag;
        end
        request_valid <= starting && !out_of_order && !burst ? chosen : request_valid & ~request_ready;
        if (burst_write) request_valid[WRITE] <= 1'b1;
        if (overwriting || sending_tag || rst) request_valid <= {(CHANNELS-1){1'b0}};

        waited       <= waiting ? waited + 1'b1 : {(TIMEOUT_W+1){1'b0}};
        answer_ready <= idle || waiting && answer_valid;
        if (waiting) begin
            beat       <= answer;
            bytes_left <= answer_bytes;
            last       <= answer_last;
            refused    <= answer_valid && answer_error;
            unanswered <= !answer_valid;
        end else if (taken) begin
            beat       <= beat >> 8;
            bytes_left <= bytes_left - 1'b1;
        end
        if (idle) {refused, unanswered} <= 2'b00;
        more    <= bytes_left != 0;
        written <= counting && chosen[WRITE] && !burst && !refused || burst_ended;
        if (written) next_write <= next_write + 8'd1;

        reply_valid <= replying && !taken && !(reply_valid && reply_ready);
        taken       <= reply_valid && reply_ready;
        reply_data  <= {8{sending}} & beat[7:0] | {8{sending_tag}} & tag | {8{sending_next}} & next_write
            | {8{sending_status}} & {4'd0, ping, out_of_order, unanswered, refused};

        idle           <= idle && !received || sending_status && taken;
        starting       <= idle && received;
        waiting        <= starting && !declined && !burst || burst_write || choosing && !more && !last
            || waiting && !answer_valid && !expired;
        counting       <= waiting && answer_valid || sending && taken;
        choosing       <= counting;
        sending        <= choosing && more || sending && !taken;
        sending_tag    <= starting && declined || answered && (!burst || refused) || burst_ended
            || waiting && !answer_valid && expired || sending_tag && !taken;
        if (taken) {sending_status, sending_next} <= {sending_next, sending_tag};

        if (rst) begin
            {idle, starting, waiting, counting, choosing, sending, sending_tag, sending_next, sending_status} <= 9'h100;
            next_write <= 8'd0;
        end
    end

    wire tx_valid, tx_ready;
    wire [7:0] tx_data;

    fsngen_frame_tx #(.SEED(REPLY_SEED)) frame_tx (
        .clk(clk), .rst(rst),
        .s_valid(reply_valid), .s_ready(reply_ready), .s_data(reply_data), .s_last(sending_status),
        .m_valid(tx_valid), .m_ready(tx_ready), .m_data(tx_data)
    );
    fsngen_uart_tx #(.CLOCKS_PER_BIT(CLOCKS_PER_BIT)) uart_tx (
        .clk(clk), .rst(rst), .valid(tx_valid), .ready(tx_ready), .data(tx_data), .tx(tx)
    );

endmodule

`default_nettype wire
