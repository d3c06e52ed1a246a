// Block RAM as it really is: a read of the address being written gives garbage, and says so.
`default_nettype none

module fsngen_block_ram #(
    // Bits in a word
    parameter WIDTH = 16,
    // Words, 2 or more
    parameter DEPTH = 256,
    // Clocks from rd_addr to rd_data, 1 or more
    parameter CLOCKS = 1,
    // File of boot contents for $readmemh
    parameter IMAGE = "table.hex",
    // 1 to boot with zeros in place of that
    parameter ZEROED = 0
) (
    input  wire                     clk,
    input  wire                     wr_en,
    input  wire [$clog2(DEPTH)-1:0] wr_addr,
    input  wire [WIDTH-1:0]         wr_data,
    input  wire [$clog2(DEPTH)-1:0] rd_addr,
    output wire [WIDTH-1:0]         rd_data,
    output wire                     rd_collided
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (DEPTH < 2) begin : bad_depth DEPTH_must_be_2_or_more stop (); end
        if (CLOCKS < 1) begin : bad_clocks CLOCKS_must_be_1_or_more stop (); end
    endgenerate

    (* ram_style = "block", rw_addr_collision = "no", ramstyle = "no_rw_check", no_rw_check *)
    reg [WIDTH-1:0] words [0:DEPTH-1];

    generate
        if (ZEROED != 0) begin : zeroed
            integer n;
            initial for (n = 0; n < DEPTH; n = n + 1) words[n] = {WIDTH{1'b0}};
        end else begin : loaded
            initial $readmemh(IMAGE, words);
        end
    endgenerate

    wire collides = wr_en && wr_addr == rd_addr;
    reg [WIDTH-1:0] word_c1;

    always @(posedge clk) begin
        if (wr_en) words[wr_addr] <= wr_data;
        word_c1 <= words[rd_addr];
`ifdef SYNTHESIS
`elsif ALTERA_RESERVED_QIS
`else
        if (collides) word_c1 <= {WIDTH{1'bx}};
`endif
    end

    fsngen_delay #(.WIDTH(WIDTH), .CLOCKS(CLOCKS - 1)) word_delay (.clk(clk), .in(word_c1), .out(rd_data));
    fsngen_delay #(.CLOCKS(CLOCKS)) collision_delay (.clk(clk), .in(collides), .out(rd_collided));

endmodule

`default_nettype wire
