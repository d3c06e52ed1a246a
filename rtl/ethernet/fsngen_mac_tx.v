// Sends frames on RGMII: preamble, padding to 60 bytes, check sequence, and a gap of 12 bytes.
//
// A frame that runs out of words, or meets a reset, is spoiled: it ends with TX_ER and a wrong check sequence.
`default_nettype none

module fsngen_mac_tx (
    // The port's RXC
    input  wire        clk,
    input  wire        rst,
    // A byte a clock, or else a nibble
    input  wire        gigabit,

    input  wire        s_valid,
    output wire        s_ready,
    input  wire [63:0] s_data,
    // Byte 0 is always there.
    input  wire [7:1]  s_keep,
    input  wire        s_last,

    // One of these changes for each frame that does not meet a reset.
    output reg         sent = 1'b0,
    output reg         starved = 1'b0,

    output reg         ctl_rise = 1'b0,
    output reg         ctl_fall = 1'b0,
    output reg  [3:0]  data_rise = 4'd0,
    output reg  [3:0]  data_fall = 4'd0
);

    localparam [7:0] PREAMBLE = 8'h55, DELIMITER = 8'hd5;
    localparam [5:0] SHORTEST = 60;
    // Starting again takes three byte times of the gap.
    localparam [3:0] GAP = 12, RESTED_AT = GAP - 4'd3;

    // Everything up to the pins moves once in a byte time. A reset stops none of it, so that a frame always gets its end.
    reg step = 1'b0;
    always @(posedge clk) step <= gigabit || !step;

    reg [7:0] preamble = 8'd0;
    reg       rested = 1'b0, reading = 1'b0, spoiled = 1'b0, unbroken = 1'b0;
    wire      start = rested && s_valid && !reading;

    // Step 1: a byte of the word. The rest of a spoiled frame is read and thrown away.
    reg  [2:0] lane = 3'd0;
    reg        final_lane = 1'b0, present_c1 = 1'b0;
    reg  [7:0] byte_c1;
    wire [7:0] keep = {s_keep, 1'b1};
    assign s_ready = step && final_lane;
    always @(posedge clk) begin
        if (step) begin
            byte_c1    <= s_data[8*lane +: 8];
            present_c1 <= reading && s_valid && !spoiled && keep[lane];
            if (reading && s_valid) {lane, final_lane} <= {lane + 1'b1, lane == 3'd6};
            if (preamble[6]) reading <= unbroken;
            if (reading && !s_valid) spoiled <= 1'b1;
            if (final_lane && s_last) {reading, starved} <= {1'b0, starved ^ spoiled};
            if (start) {spoiled, unbroken} <= 2'b01;
        end
        if (rst) {reading, lane, final_lane, unbroken, spoiled} <= 1;
    end

    // Step 2: the frame around those bytes
    reg [7:0] byte_c2 = 8'd0;
    reg [5:0] length = 6'd0;
    reg [3:0] gap = 4'd0;
    reg [3:1] checking = 3'd0;
    reg       body = 1'b0, too_short = 1'b0, enable_c2 = 1'b0, body_c2 = 1'b0, check_c2 = 1'b0, spoiled_c2 = 1'b0;
    wire      more = present_c1 || too_short;
    always @(posedge clk) if (step) begin
        preamble  <= {preamble[6:0], start};
        body      <= preamble[7] || body && more;
        checking  <= {checking[2:1], body && !more};
        length    <= body ? length + 1'b1 : 6'd0;
        too_short <= !body || too_short && length != SHORTEST - 1'b1;

        byte_c2   <= present_c1 ? byte_c1 : body ? 8'd0 : preamble[7] ? DELIMITER : PREAMBLE;
        body_c2   <= body && more;
        check_c2  <= body && !more || |checking;
        enable_c2 <= preamble[0] || enable_c2 && (|preamble[7:1] || body || |checking);
        if (body) spoiled_c2 <= spoiled;
        if (checking[3] && !spoiled) sent <= !sent;

        gap    <= enable_c2 ? 4'd0 : gap + 1'b1;
        rested <= !start && !preamble[0] && !enable_c2 && (rested || gap == RESTED_AT);
    end

    wire [31:0] remainder;
    wire        unused = &{1'b0, remainder[31:8]};
    fsngen_fcs fcs (.clk(clk), .restart(!body_c2 && !check_c2), .step(step), .shift_out(check_c2), .data(byte_c2), .remainder(remainder));

    // Step 3, and the pins. Below a gigabit each nibble lasts a whole clock, the low one first.
    reg [7:0] byte_c3 = 8'd0;
    reg       enable_c3 = 1'b0, error_c3 = 1'b0;
    always @(posedge clk) begin
        if (step) begin
            byte_c3 <= !enable_c2 ? 8'd0 : check_c2 ? remainder[7:0] ^ {8{!spoiled_c2}} : byte_c2;
            {enable_c3, error_c3} <= {enable_c2, check_c2 && spoiled_c2};
        end
        {ctl_rise, ctl_fall} <= {enable_c3, enable_c3 != error_c3};
        data_rise <= step && !gigabit ? byte_c3[7:4] : byte_c3[3:0];
        data_fall <= step ? byte_c3[7:4] : byte_c3[3:0];
    end

endmodule

`default_nettype wire
