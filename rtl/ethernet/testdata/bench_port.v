// One port with its pins looped back, through what a PHY's model cannot bring about: a sender that stalls, a core
// that does, an odd nibble, and a link that fails at each moment of a frame while its pins are still watched.
// A frame on the pins must be whole and right, or else have both TX_ER and a wrong check sequence.
module bench_port;
    localparam [1:0] AT_100 = 1, AT_1000 = 2;
    reg       clk = 0, rxc = 0, rst = 1, core_stalls = 0, rxc_stops = 0, link = 0, full_duplex = 1, dribbles = 0;
    reg [1:0] speed = AT_1000;
    always #7 if (!core_stalls) clk = !clk;
    always #(speed == AT_1000 ? 4 : 20) if (!rxc_stops) rxc = !rxc;

    wire       up, crossing_rst, settled, mac_rst, gigabit, went_down, ctl_rise, ctl_fall;
    wire [3:0] data_rise, data_fall;
    fsngen_port_state #(.CLOCK_MHZ(71)) state (
        .clk(clk), .rst(rst), .link(link), .full_duplex(full_duplex), .speed(speed), .settled(settled), .up(up),
        .crossing_rst(crossing_rst), .went_down(went_down), .rxc(rxc), .mac_rst(mac_rst), .gigabit(gigabit)
    );

    reg         valid = 0, last = 0, was_sending = 0;
    reg  [70:0] word = 0;
    wire        ready, sent, dropped_down, underrun;
    fsngen_port_out #(.QUEUE_W(3)) out (
        .clk(clk), .rst(rst), .up(up), .crossing_rst(crossing_rst), .settled(settled), .s_valid(1'b0), .s_data(64'd0), .s_keep(7'd0), .s_last(1'b0),
        .host_valid(valid), .host_ready(ready), .host_word(word), .host_last(last), .sent(sent), .dropped_down(dropped_down), .underrun(underrun),
        .rxc(rxc), .mac_rst(mac_rst), .gigabit(gigabit), .ctl_rise(ctl_rise), .ctl_fall(ctl_fall), .data_rise(data_rise), .data_fall(data_fall)
    );

    always @(posedge rxc) was_sending <= ctl_rise;
    reg         taking = 1;
    wire        extra = dribbles && was_sending && !ctl_rise;
    wire        in_valid, in_last, received, bad_fcs, runt, oversize, receive_error, no_room;
    wire [70:0] in_word;
    fsngen_port_in #(.MAX_FRAME(200), .QUEUE_W(5)) in (
        .rxc(rxc), .mac_rst(mac_rst), .gigabit(gigabit), .ctl_rise(ctl_rise || extra), .ctl_fall(ctl_fall || extra), .data_rise(data_rise), .data_fall(data_fall),
        .clk(clk), .rst(rst), .up(up), .crossing_rst(crossing_rst), .m_valid(in_valid), .m_ready(taking), .m_word(in_word), .m_last(in_last),
        .received(received), .bad_fcs(bad_fcs), .runt(runt), .oversize(oversize), .receive_error(receive_error), .no_room(no_room)
    );

    task check(input holds, input [8*40:1] what); if (holds !== 1) $fatal(1, "%0s at %0t", what, $time); endtask

    // A frame's first byte is its length, from which the rest follow.
    function [7:0] content(input [7:0] length, input integer at); content = at < length ? length + 37 * at : 0; endfunction
    function integer padded(input [7:0] length); padded = length < 60 ? 60 : length; endfunction

    integer offered, sents, downs, underruns, goods, errors, others, no_rooms, whole, spoiled, delivered, all_spoiled = 0, all_errors = 0;
    always @(posedge clk) if (!rst) begin
        {sents, downs, underruns} <= {sents + sent, downs + dropped_down, underruns + underrun};
        {goods, errors, others, no_rooms} <= {goods + received, errors + receive_error, others + bad_fcs + runt + oversize, no_rooms + no_room};
    end

    reg [7:0]  bytes [0:299];
    reg [31:0] crc;
    reg        signalled = 0;
    integer    nibbles = 0, idle = 24, b;
    always @(posedge rxc) if (ctl_rise) begin
        check(nibbles > 0 || idle >= 24, "gap");
        bytes[nibbles/2] = speed == AT_1000 ? {data_fall, data_rise} : {data_rise, bytes[nibbles/2][7:4]};
        check(speed == AT_1000 || data_fall == data_rise, "a nibble lasts a clock");
        nibbles = nibbles + (speed == AT_1000 ? 2 : 1);
        {signalled, idle} = {signalled || !ctl_fall, 32'd0};
    end else begin
        check(!ctl_fall, "TX_ER between frames");
        idle = idle + (speed == AT_1000 ? 2 : 1);
        if (nibbles > 0) begin
            crc = ~0;
            for (b = 64; b < 4 * nibbles; b = b + 1) crc = crc >> 1 ^ (crc[0] ^ bytes[b/8][b%8] ? 32'hedb88320 : 0);
            check((crc != 32'hdebb20e3) == signalled, "check sequence");
            if (signalled) spoiled = spoiled + 1;
            else begin
                whole = whole + 1;
                check(nibbles == 2 * (12 + padded(bytes[8])), "length on the pins");
                for (b = 0; b < nibbles / 2 - 4; b = b + 1) check(bytes[b] == (b < 7 ? 8'h55 : b == 7 ? 8'hd5 : content(bytes[8], b - 8)), "byte on the pins");
            end
        end
        {nibbles, signalled} = 0;
    end

    reg [7:0] in_length;
    integer   in_at = 0, lane;
    always @(posedge clk) if (in_valid && taking) begin
        if (in_at == 0) in_length = in_word[7:0];
        for (lane = 0; lane < 8; lane = lane + 1) if (lane == 0 || in_word[63+lane]) begin
            check(in_word[8*lane +: 8] == content(in_length, in_at), "received byte");
            in_at = in_at + 1;
        end
        check(in_last == (in_at == padded(in_length)), "received length");
        if (in_last) {in_at, delivered} = {32'd0, delivered + 32'd1};
    end

    // The sender pauses for so many clocks before its third word.
    integer at, k;
    task send(input [7:0] length, input integer pause);
        begin
            for (at = 0; at < length; at = at + 8) begin
                if (at == 16) repeat (pause) @(posedge clk);
                for (k = 0; k < 8; k = k + 1) word[8*k +: 8] <= length + 37 * (at + k);
                for (k = 1; k < 8; k = k + 1) word[63+k] <= at + k < length;
                {valid, last} <= {1'b1, at + 8 >= length};
                @(posedge clk) while (!ready) @(posedge clk);
                valid <= 0;
            end
            offered = offered + 1;
        end
    endtask

    task begin_case;
        begin
            link = 1;
            wait (up) repeat (4) @(posedge clk);
            @(negedge clk) {offered, sents, downs, underruns, goods, errors, others, no_rooms, whole, spoiled, delivered} = 0;
            @(posedge clk);
        end
    endtask

    task end_case;
        begin
            repeat (4) @(posedge clk);
            wait (settled && idle >= 24) repeat (12) @(posedge rxc);
            repeat (30) @(posedge clk);
            check(offered == sents + downs + underruns, "frames sent or dropped");
            check(goods == delivered && others == 0, "frames received");
        end
    endtask

    integer n, moment;
    initial begin
        repeat (3) @(posedge clk);
        rst <= 0;
        repeat (2) begin
            begin_case;
            send(1, 0);
            for (n = 59; n <= 66; n = n + 1) send(n, 0);
            end_case;
            check(whole == 9 && goods == 9 && sents == 9, "sound frames");

            begin_case;
            send(90, 250);
            send(61, 0);
            end_case;
            check({spoiled, underruns, errors, whole, goods} == {5{32'd1}}, "underrun");

            // Only the first pass goes through every moment.
            for (moment = 0; moment < 130; moment = moment + (speed == AT_1000 ? 3 : 50)) begin
                begin_case;
                fork
                    begin send(70, 0); send(20, 0); send(180, 0); end
                    begin
                        repeat (moment) @(posedge rxc);
                        if (moment % 2) @(negedge rxc) rxc_stops = 1;
                        else link = 0;
                        wait (!up) repeat (moment % 7) @(posedge clk);
                        {link, rxc_stops} = 0;
                    end
                join
                end_case;
                check(sents <= whole && whole <= sents + 1 && underruns == 0 && goods + errors <= whole + spoiled, "a failing link");
                {all_spoiled, all_errors} = {all_spoiled + spoiled, all_errors + errors};
            end

            if (speed == AT_1000) begin
                // The core stalls until the crossing overflows.
                begin_case;
                send(120, 0);
                send(8, 0);
                @(negedge clk) core_stalls = 1;
                repeat (260) @(posedge rxc);
                core_stalls = 0;
                repeat (30) @(posedge clk);
                send(62, 0);
                send(63, 0);
                repeat (160) @(posedge clk);
                check(no_rooms == 1 && goods == 2 && delivered == 2, "a stalled core");
                link = 0;
                wait (!up && settled) repeat (4) @(posedge clk);

                begin_case;
                taking <= 0;
                repeat (3) send(100, 0);
                send(60, 0);
                wait (settled) repeat (30) @(posedge clk);
                taking <= 1;
                repeat (10) @(posedge clk);
                end_case;
                check(goods == 2 && no_rooms == 2, "a full queue");

                full_duplex = 0;
                repeat (60) @(posedge clk);
                check(!up, "half duplex");
                {full_duplex, speed, dribbles} = {1'b1, AT_100, 1'b1};
            end
        end
        check(all_spoiled > 20 && all_errors > 15, "frames were cut");
        $display("passed");
        $finish;
    end
    initial #1000000 $fatal(1, "stuck");
endmodule
