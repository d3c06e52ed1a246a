// Takes one descriptor a clock from several links.
//
// With ORDERED it takes the oldest, and only once no empty link can still bring an older one. Every
// queue of the fabric then stays in order of arrival, so nothing overtakes and nothing need be
// sorted. For that, time flows even when descriptors do not: with m_valid low, m_time is the
// earliest that any later descriptor can have. Without ORDERED the links take turns.
//
// Times queue apart from the rest, which is taken later, so that the choice drives few registers.
`default_nettype none

module fsngen_fabric_merge #(
    // Links
    parameter LINKS = 2,
    // Width of a time, which wraps
    parameter TIME_W = 4,
    // Other bits in a descriptor
    parameter WIDTH = 8,
    // 1 to keep order
    parameter ORDERED = 1
) (
    input  wire                    clk,
    input  wire                    rst,

    input  wire [LINKS-1:0]        s_valid,
    output wire [LINKS-1:0]        s_ready,
    input  wire [LINKS*TIME_W-1:0] s_time,
    output wire [LINKS-1:0]        s_data_ready,
    input  wire [LINKS*WIDTH-1:0]  s_data,
    // Each sender's time, as it stands beside what it now sends
    input  wire [LINKS*TIME_W-1:0] sender_time,

    // A descriptor may be taken
    input  wire                    go,
    output reg                     m_valid = 1'b0,
    input  wire                    m_ready,
    output reg  [TIME_W-1:0]       m_time,
    output reg  [WIDTH-1:0]        m_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (LINKS < 1) begin : bad_links LINKS_must_be_1_or_more stop (); end
        if (TIME_W < 2) begin : bad_time_w TIME_W_must_be_2_or_more stop (); end
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (ORDERED != 0 && ORDERED != 1) begin : bad_ordered ORDERED_must_be_0_or_1 stop (); end
    endgenerate

    // By now, whatever was sent before that time shows at the head of its link.
    wire [LINKS*TIME_W-1:0] promised;
    fsngen_delay #(.WIDTH(LINKS * TIME_W), .CLOCKS(3)) time_delay (.clk(clk), .in(sender_time), .out(promised));

    wire [LINKS*TIME_W-1:0] earliest;
    wire [LINKS-1:0]        waiting, first;
    wire                    advance = !m_valid || m_ready;

    // Bit n: link n has had its turn in this round.
    reg [LINKS-1:0] served;
    // The link chosen a clock ago, if any, and its time
    reg [LINKS-1:0]  taken;
    reg [TIME_W-1:0] taken_time;

    genvar a, b;
    generate
        for (a = 0; a < LINKS; a = a + 1) begin : links
            wire [LINKS-1:0] beats;
            // The comparison starts from registers, and ends short of the link's queue.
            fsngen_skid #(.WIDTH(TIME_W)) head (
                .clk(clk), .rst(rst), .s_valid(s_valid[a]), .s_ready(s_ready[a]),
                .s_data(s_valid[a] ? s_time[a*TIME_W +: TIME_W] : promised[a*TIME_W +: TIME_W]),
                .m_valid(waiting[a]), .m_ready(first[a] && go && advance), .m_data(earliest[a*TIME_W +: TIME_W])
            );
            for (b = 0; b < LINKS; b = b + 1) begin : rivals
                if (b == a) begin : itself
                    assign beats[b] = 1'b1;
                end
                // Yosys 0.23 cannot find a name inside an "else if" block.
                if (b > a) begin : later
                    // Of equal times, a descriptor goes before a promise.
                    wire [TIME_W:0] gap = {earliest[b*TIME_W +: TIME_W], !waiting[b]} - {earliest[a*TIME_W +: TIME_W], !waiting[a]};
                    wire unused = &{1'b0, gap};
                    wire wins = ORDERED != 0 ? !gap[TIME_W] : !waiting[b] || waiting[a] && (!served[a] || served[b]);
                    assign beats[b] = wins;
                end
                if (b < a) begin : earlier
                    assign beats[b] = !links[b].rivals[a].later.wins;
                end
            end
            assign first[a] = &beats;
        end
    endgenerate

    assign s_data_ready = taken & {LINKS{advance}};
    wire unused = &{1'b0, served};

    reg [TIME_W-1:0] first_time;
    reg [WIDTH-1:0]  taken_data;
    integer n;
    always @* begin
        {first_time, taken_data} = 0;
        for (n = 0; n < LINKS; n = n + 1) begin
            first_time = first_time | earliest[n*TIME_W +: TIME_W] & {TIME_W{first[n]}};
            taken_data = taken_data | s_data[n*WIDTH +: WIDTH] & {WIDTH{taken[n]}};
        end
    end

    always @(posedge clk) begin
        if (advance) begin
            {taken, taken_time} <= {first & waiting & {LINKS{go}}, first_time};
            {m_valid, m_time, m_data} <= {|taken, taken_time, taken_data};
        end
        if (go && advance && |waiting) served <= first | first - 1'b1;
        if (rst) {taken, m_valid, served} <= 0;
    end

endmodule

`default_nettype wire
