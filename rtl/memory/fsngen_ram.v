// A table memory: one lookup reads it every clock while the host writes it, and every write is atomic.
//
// Block RAM returns garbage from the address that it is writing. Such a read gets the new word
// straight from wr_data instead, which costs no copy of the word. For that, wr_data must hold
// still for CLOCKS clocks from wr_en.
`default_nettype none

module fsngen_ram #(
    // Bits in a word
    parameter WIDTH = 16,
    // Words, 2 or more
    parameter DEPTH = 256,
    // 0 block RAM, 1 LUT RAM, 2 registers
    parameter STYLE = 0,
    // Clocks from rd_addr to rd_data: 2 or more in block RAM, otherwise 1
    parameter CLOCKS = 2,
    // File of boot contents for $readmemh
    parameter IMAGE = "table.hex"
) (
    input  wire                     clk,
    input  wire                     wr_en,
    input  wire [$clog2(DEPTH)-1:0] wr_addr,
    input  wire [WIDTH-1:0]         wr_data,
    input  wire [$clog2(DEPTH)-1:0] rd_addr,
    output reg  [WIDTH-1:0]         rd_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (DEPTH < 2) begin : bad_depth DEPTH_must_be_2_or_more stop (); end
        if (STYLE < 0 || STYLE > 2) begin : bad_style STYLE_must_be_0_to_2 stop (); end
        if (STYLE == 0 ? CLOCKS < 2 : CLOCKS != 1) begin : bad_clocks CLOCKS_must_be_2_or_more_in_block_RAM_and_otherwise_1 stop (); end
    endgenerate

    generate
        if (STYLE == 0) begin : block
            wire [WIDTH-1:0] word;
            wire             collided;
            fsngen_block_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH), .CLOCKS(CLOCKS - 1), .IMAGE(IMAGE)) ram (
                .clk(clk), .wr_en(wr_en), .wr_addr(wr_addr), .wr_data(wr_data),
                .rd_addr(rd_addr), .rd_data(word), .rd_collided(collided)
            );
            always @(posedge clk) rd_data <= collided ? wr_data : word;
        end else if (STYLE == 1) begin : lut
            (* ram_style = "distributed", ramstyle = "MLAB" *)
            reg [WIDTH-1:0] words [0:DEPTH-1];
            initial $readmemh(IMAGE, words);
            always @(posedge clk) begin
                if (wr_en) words[wr_addr] <= wr_data;
                rd_data <= words[rd_addr];
            end
        end else begin : registers
            (* ram_style = "registers", ramstyle = "logic" *)
            reg [WIDTH-1:0] words [0:DEPTH-1];
            initial $readmemh(IMAGE, words);
            always @(posedge clk) begin
                if (wr_en) words[wr_addr] <= wr_data;
                rd_data <= words[rd_addr];
            end
        end
    endgenerate

endmodule

`default_nettype wire
