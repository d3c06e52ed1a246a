// Sends pairs of bits through an ODDRX1F, and a quarter of a clock later into an IDDRX1F.
module bench;
    reg clk = 0, pin = 0, q_at_rise;
    always #4 clk = !clk;

    // sent[1:0] is the pair on offer, and each pair above it is one clock older.
    reg  [15:0] sent = 0;
    wire        q, q0, q1;
    ODDRX1F out (.SCLK(clk), .RST(1'b0), .D0(sent[0]), .D1(sent[1]), .Q(q));
    always @(q) pin <= #2 q;
    IDDRX1F in (.SCLK(!clk), .RST(1'b0), .D(pin), .Q0(q0), .Q1(q1));

    integer n;
    initial begin
        for (n = 0; n < 200; n = n + 1) begin
            @(posedge clk) #1 sent = {sent[13:0], 2'd0} | $random & 3;
            q_at_rise = q;
            @(negedge clk) #1;
            if ({q, q_at_rise} !== sent[7:6]) $display("ODDRX1F is wrong at clock %0d", n);
            if ({q1, q0} !== sent[9:8]) $display("IDDRX1F is wrong at clock %0d", n);
        end
        $display("done");
        $finish;
    end
endmodule
