// Counts the clocks for which the wrapper holds its core in reset.
module wrapper_bench;
    reg clk = 1'b0;
    integer held = 0;
    tiny_wrapper wrapper (.clk(clk), .rx(1'b0), .tx(), .led());
    always @(posedge clk) held <= held + wrapper.rst;
    initial begin
        repeat (2000) #1 clk = !clk;
        $display("held for %0d clocks", held);
    end
endmodule
