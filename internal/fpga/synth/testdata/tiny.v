// A core with one block RAM, and the two things that a careless wrapper lets Yosys remove:
// a plain delay line, and an output that is driven twice.
`default_nettype none

module tiny (
    input  wire        clk,
    input  wire        rst,
    input  wire        write,
    input  wire [7:0]  write_address,
    input  wire [15:0] write_data,
    input  wire [7:0]  read_address,
    output reg  [15:0] read_data,
    input  wire [15:0] tag,
    output wire [15:0] delayed_tag,
    output wire [1:0]  running
);
    (* no_rw_check *) reg [15:0] words[0:255];
    initial $readmemh("./tiny.hex", words);
    always @(posedge clk) begin
        if (write) words[write_address] <= write_data;
        read_data <= words[read_address];
    end

    reg [127:0] tags;
    always @(posedge clk) tags <= {tags[111:0], tag};
    assign delayed_tag = tags[127:112];

    reg out_of_reset;
    always @(posedge clk) out_of_reset <= !rst;
    assign running = {2{out_of_reset}};
endmodule

`default_nettype wire
