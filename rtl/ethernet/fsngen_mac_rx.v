// Receives frames from RGMII, as words of 8 bytes without preamble or check sequence. The last word has the verdict.
`default_nettype none

module fsngen_mac_rx #(
    // The longest frame that is good, without its check sequence; 64 or more
    parameter MAX_FRAME = 1536
) (
    // The port's RXC
    input  wire        clk,
    input  wire        rst,
    // A byte a clock, or else a nibble
    input  wire        gigabit,

    input  wire        ctl_rise,
    input  wire        ctl_fall,
    input  wire [3:0]  data_rise,
    input  wire [3:0]  data_fall,
    // Changes whenever the PHY begins a frame, in reset too
    output reg         heard = 1'b0,

    // A word cannot wait. If m_ready is low it is lost, and the next verdict says so.
    output reg         m_valid = 1'b0,
    input  wire        m_ready,
    output reg  [63:0] m_data,
    // Byte 0 is always there.
    output reg  [7:1]  m_keep,
    output reg         m_last,
    // With m_last: 0 good, 1 bad check sequence, 2 runt, 3 oversize, 4 receive error, 5 words were lost
    output reg  [2:0]  m_verdict
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (MAX_FRAME < 64) begin : bad_max_frame MAX_FRAME_must_be_64_or_more stop (); end
    endgenerate

    localparam FCS_BYTES = 4, LENGTH_W = $clog2(MAX_FRAME + FCS_BYTES + 1);
    localparam [31:0] LONGEST = MAX_FRAME + FCS_BYTES, LONGEST_RUNT = 63;
    localparam [7:0]  DELIMITER = 8'hd5;
    // What a frame and its right check sequence leave
    localparam [31:0] GOOD_REMAINDER = 32'hdebb20e3;
    localparam [2:0]  GOOD = 0, BAD_FCS = 1, RUNT = 2, OVERSIZE = 3, ERROR = 4, LOST = 5;

    // Clocks 1 and 2: the last two nibbles. A frame that began during reset is ignored.
    reg       carrier_c1 = 1'b0, carrier_c2 = 1'b0, listening = 1'b0, valid_c2 = 1'b0;
    reg       error_c1, error_c2, delimiter_c2;
    reg [7:0] byte_c1, byte_c2;
    always @(posedge clk) begin
        {carrier_c1, error_c1} <= {ctl_rise, ctl_rise != ctl_fall};
        byte_c1 <= gigabit ? {data_fall, data_rise} : {data_rise, byte_c1[7:4]};

        {carrier_c2, error_c2, byte_c2, delimiter_c2} <= {carrier_c1, error_c1, byte_c1, byte_c1 == DELIMITER};
        if (carrier_c1 && !carrier_c2) heard <= !heard;
        listening <= !rst && (listening || !carrier_c1);
        valid_c2  <= listening && carrier_c1;
    end

    // Clock 3: the bytes after the delimiter. An odd nibble at the end is dropped.
    reg       valid_c3 = 1'b0, ended_c3 = 1'b0, step_c3 = 1'b0, framed = 1'b0;
    reg       whole_byte, faulty, faulty_c3;
    reg [7:0] byte_c3;
    always @(posedge clk) begin
        framed     <= valid_c2 && (framed || delimiter_c2);
        faulty     <= valid_c2 && (faulty || error_c2);
        whole_byte <= gigabit || framed && !whole_byte;
        {valid_c3, byte_c3, faulty_c3} <= {valid_c2, byte_c2, faulty || !framed};
        step_c3  <= valid_c2 && framed && whole_byte;
        ended_c3 <= valid_c3 && !valid_c2;
    end

    wire [31:0] remainder;
    fsngen_fcs fcs (.clk(clk), .restart(!valid_c3), .step(step_c3), .shift_out(1'b0), .data(byte_c3), .remainder(remainder));

    // Clock 4: a byte goes on only when four more have come, which holds back the check sequence.
    reg [LENGTH_W-1:0]    length;
    reg [8*FCS_BYTES-1:0] held;
    reg [FCS_BYTES-1:0]   holding;
    reg [7:0]             byte_c4, lane, write_c4;
    reg [1:0]             good_halves_c4;
    reg                   runt, at_limit, oversize, runt_c4, oversize_c4, faulty_c4, ended_c4 = 1'b0;
    wire                  passes = step_c3 && holding[FCS_BYTES-1];
    always @(posedge clk) begin
        if (step_c3) begin
            {held, byte_c4} <= {byte_c3, held};
            holding  <= {holding[FCS_BYTES-2:0], 1'b1};
            length   <= length + 1'b1;
            runt     <= runt && length[5:0] != LONGEST_RUNT[5:0];
            at_limit <= length == LONGEST[LENGTH_W-1:0] - 1'b1;
            oversize <= oversize || at_limit;
        end
        if (passes) lane <= {lane[6:0], lane[7]};
        if (!valid_c3) {holding, length, at_limit, oversize, runt, lane} <= {{FCS_BYTES+LENGTH_W+2{1'b0}}, 1'b1, 8'd1};
        write_c4 <= passes ? lane : 8'd0;
        {ended_c4, runt_c4, oversize_c4, faulty_c4} <= {ended_c3, runt, oversize, faulty_c3};
        good_halves_c4 <= {remainder[31:16] == GOOD_REMAINDER[31:16], remainder[15:0] == GOOD_REMAINDER[15:0]};
    end

    // Clock 5: a full word leaves as the first byte of the next replaces it.
    reg     begun, lost = 1'b0;
    integer n;
    always @(posedge clk) begin
        for (n = 0; n < 8; n = n + 1) if (write_c4[n]) m_data[8*n +: 8] <= byte_c4;
        m_keep <= write_c4[0] ? 7'd0 : m_keep | write_c4[7:1];
        begun  <= valid_c3 && (begun || passes);
        {m_valid, m_last} <= {ended_c4 || passes && lane[0] && begun, ended_c4};
        m_verdict <= lost ? LOST : faulty_c4 ? ERROR : oversize_c4 ? OVERSIZE : runt_c4 ? RUNT : &good_halves_c4 ? GOOD : BAD_FCS;
        if (m_valid) lost <= !m_ready || lost && !m_last;
        if (rst) {m_valid, lost} <= 2'b00;
    end

endmodule

`default_nettype wire
