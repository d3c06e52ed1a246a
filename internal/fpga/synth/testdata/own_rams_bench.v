// Gives two netlists of own_rams the same random inputs, and counts the clocks on which they differ.
module own_rams_bench;
    reg clk = 1'b0, write = 1'b0, read = 1'b0, clear = 1'b0;
    reg [9:0] address = 0, other_address = 0;
    reg [8:0] data = 0;
    wire [44:0] expected, actual;
    original first (
        .clk(clk), .write(write), .read(read), .clear(clear), .address(address), .other_address(other_address), .data(data),
        .plain(expected[8:0]), .swapped(expected[17:9]), .cleared(expected[26:18]), .paused(expected[35:27]), .inverted(expected[44:36])
    );
    retimed second (
        .clk(clk), .write(write), .read(read), .clear(clear), .address(address), .other_address(other_address), .data(data),
        .plain(actual[8:0]), .swapped(actual[17:9]), .cleared(actual[26:18]), .paused(actual[35:27]), .inverted(actual[44:36])
    );
    integer differences = 0;
    reg [44:0] seen = 0;
    initial begin
        repeat (500) begin
            #1 if (actual !== expected) differences = differences + 1;
            seen = seen | expected;
            {write, read, clear, data} = $random;
            address = $random & 7;
            other_address = $random & 7;
            #1 clk = 1'b1;
            #1 clk = 1'b0;
        end
        $display("%0d differences; every output rose: %b", differences, &seen);
    end
endmodule
