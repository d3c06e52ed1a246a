// A table memory in block RAM: one lookup reads it every clock while the host writes it.
//
// Block RAM returns garbage from the address that it is writing. Such a read gets the new word
// straight from wr_data instead, which makes every write atomic and costs no copy of the word.
// For that, wr_data must hold still for CLOCKS clocks from wr_en.
`default_nettype none

module fsngen_ram #(
    // Bits in a word
    parameter WIDTH = 16,
    // Words
    parameter DEPTH = 256,
    // Clocks from rd_addr to rd_data, 2 or more
    parameter CLOCKS = 2,
    // File of boot contents for $readmemh, or "" for none
    parameter IMAGE = ""
) (
    input  wire                     clk,
    input  wire                     wr_en,
    input  wire [$clog2(DEPTH)-1:0] wr_addr,
    input  wire [WIDTH-1:0]         wr_data,
    input  wire [$clog2(DEPTH)-1:0] rd_addr,
    output reg  [WIDTH-1:0]         rd_data
);

    (* ram_style = "block", no_rw_check *)
    reg [WIDTH-1:0] words [0:DEPTH-1];

    generate
        if (IMAGE != "") begin : boot
            initial $readmemh(IMAGE, words);
        end
    endgenerate

    wire collides = wr_en && wr_addr == rd_addr;
    reg [WIDTH-1:0] word_c1;

    always @(posedge clk) begin
        if (wr_en) words[wr_addr] <= wr_data;
        word_c1 <= words[rd_addr];
`ifndef SYNTHESIS
        if (collides) word_c1 <= {WIDTH{1'bx}};
`endif
    end

    wire [WIDTH-1:0] word;
    wire             collided;
    fsngen_delay #(.WIDTH(WIDTH), .CLOCKS(CLOCKS - 2)) word_delay (.clk(clk), .in(word_c1), .out(word));
    fsngen_delay #(.CLOCKS(CLOCKS - 1)) collision_delay (.clk(clk), .in(collides), .out(collided));

    always @(posedge clk) rd_data <= collided ? wr_data : word;

endmodule

`default_nettype wire
