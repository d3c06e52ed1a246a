// Memories of the kinds that a user may have beside a core. Each has a register behind it.
module own_rams (
    input  wire       clk, write, read, clear,
    input  wire [9:0] address, other_address,
    input  wire [8:0] data,
    output reg  [8:0] plain, swapped, cleared, paused, inverted
);
    initial {plain, swapped, cleared, paused, inverted} = 0;
    wire [8:0] words [0:4];
    two_ports #(0) plain_ram (clk, write, 1'b1, address, other_address, data, words[0]);
    one_port swapping_ram (clk, write, address, data, words[1]);
    two_ports #(1) cleared_ram (clk, write, 1'b1, address, other_address, data, words[2]);
    two_ports #(2) paused_ram (clk, write, read, address, other_address, data, words[3]);
    two_ports #(3) inverted_ram (clk, write, 1'b1, address, other_address, data, words[4]);
    always @(posedge clk) begin
        plain    <= words[0];
        swapped  <= words[1];
        cleared  <= clear ? 9'd0 : words[2];
        paused   <= words[3];
        inverted <= ~words[4];
    end
endmodule

module two_ports #(parameter FIRST = 0) (
    input wire clk, write, read, input wire [9:0] wr_addr, rd_addr, input wire [8:0] data, output reg [8:0] word
);
    (* no_rw_check *) reg [8:0] words [0:1023];
    initial words[0] = FIRST;
    always @(posedge clk) begin
        if (write) words[wr_addr] <= data;
        if (read) word <= words[rd_addr];
    end
endmodule

// It gives the word that a write replaces, which only READBEFOREWRITE does.
module one_port (input wire clk, write, input wire [9:0] address, input wire [8:0] data, output reg [8:0] word);
    reg [8:0] words [0:1023];
    always @(posedge clk) begin
        if (write) words[address] <= data;
        word <= words[address];
    end
endmodule
