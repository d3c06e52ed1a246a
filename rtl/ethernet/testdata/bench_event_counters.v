// No event is lost when all come on every clock and reads hold up the sweep as much as they may.
module bench_event_counters;
    reg clk = 0, read = 0;
    always #1 clk = !clk;

    reg  [7:0]  events = 0;
    reg  [2:0]  index = 0;
    wire [31:0] count;
    fsngen_event_counters #(.INDEX_W(3)) counters (clk, events, read, index, count);

    integer wanted [0:7], n, clocks;
    initial begin
        for (n = 0; n < 8; n = n + 1) wanted[n] = 0;
        for (clocks = 0; clocks < 700; clocks = clocks + 1) @(negedge clk) begin
            events = clocks >= 600 ? 0 : $random | (clocks < 300 ? 8'hff : 8'h01);
            {read, index} = {clocks % 3 == 1, index + 3'd1};
            for (n = 0; n < 8; n = n + 1) wanted[n] = wanted[n] + events[n];
        end
        for (n = 7; n >= 0; n = n - 1) begin
            @(negedge clk) {read, index} = {1'b1, n[2:0]};
            @(negedge clk) read = 0;
            @(negedge clk) if (count !== wanted[n]) $fatal(1, "count %0d is %0d, not %0d", n, count, wanted[n]);
        end
        $display("passed");
        $finish;
    end
endmodule
