// The pairs are swapped on lasting evidence from RXC or from frames, and on nothing less.
module bench_phy_pairing;
    reg clk = 0, rst = 1, round_ended = 0;
    always #1 clk = !clk;

    localparam [1:0] AT_10 = 0, AT_100 = 1, AT_1000 = 2, STOPPED = 3;
    reg [1:0] link = 0, frame_began = 0;
    reg [3:0] speed = 0, rxc_speed = 0;
    wire      swapped;
    fsngen_phy_pairing pairing (clk, rst, link, speed, round_ended, rxc_speed, frame_began, swapped);

    integer number = 0;
    task given(input [1:0] links, input [3:0] speeds, clocks, input [1:0] frames, input integer rounds, input want);
        begin
            {link, speed, rxc_speed} = {links, speeds, clocks};
            repeat (2) @(negedge clk);
            frame_began = frames;
            @(negedge clk) frame_began = 0;
            repeat (rounds) begin
                repeat (3) @(negedge clk);
                round_ended = 1;
                @(negedge clk) round_ended = 0;
            end
            repeat (2) @(negedge clk);
            number = number + 1;
            if (swapped !== want) $fatal(1, "case %0d", number);
        end
    endtask

    initial begin
        @(negedge clk) rst = 0;
        given(2'b00, 0, {STOPPED, STOPPED}, 0, 4, 0);
        given(2'b01, {AT_10, AT_1000}, {STOPPED, AT_1000}, 2'b01, 4, 0);
        // Evidence that passes, and evidence that lasts
        given(2'b10, {AT_1000, AT_10}, {AT_10, AT_1000}, 0, 2, 0);
        given(2'b10, {AT_1000, AT_10}, {AT_1000, AT_10}, 0, 1, 0);
        given(2'b10, {AT_1000, AT_10}, {AT_10, AT_1000}, 0, 2, 0);
        given(2'b10, {AT_1000, AT_10}, {AT_10, AT_1000}, 0, 1, 1);
        // Both ways suit, or neither does.
        given(2'b11, {AT_100, AT_100}, {AT_100, AT_100}, 2'b11, 4, 1);
        given(2'b11, {AT_100, AT_100}, {STOPPED, AT_100}, 0, 4, 1);
        given(2'b11, {AT_100, AT_1000}, {AT_100, AT_1000}, 0, 3, 0);
        given(2'b11, {AT_100, AT_100}, {AT_100, AT_100}, 0, 4, 0);
        given(2'b11, {AT_100, AT_100}, {AT_100, STOPPED}, 0, 4, 0);
        // Where RXC runs at full rate without a link, only a frame tells.
        given(2'b01, {AT_10, AT_1000}, {AT_1000, AT_1000}, 0, 4, 0);
        given(2'b01, {AT_10, AT_1000}, {AT_1000, AT_1000}, 2'b10, 3, 1);
        given(2'b10, {AT_1000, AT_10}, {AT_1000, AT_1000}, 0, 4, 1);
        given(2'b10, {AT_1000, AT_10}, {AT_1000, AT_1000}, 2'b10, 3, 0);
        $display("passed");
        $finish;
    end
endmodule
