// fsngen_ram for a memory that is spread over a whole chip, where no signal can reach every block in a clock.
//
// The memory is cut into rows. Reads and writes go down a tree of registers that forks into four, and so
// keep their order. The chosen row's word comes up a like tree, while the other rows give zeros.
// A read takes ROW_CLOCKS + 2 + 2 * FORKS clocks.
`default_nettype none

module fsngen_deep_ram #(
    // Bits in a word
    parameter WIDTH = 16,
    // Words, more than ROW_DEPTH
    parameter DEPTH = 1280,
    // Words in each row but the last; a power of two
    parameter ROW_DEPTH = 256,
    // Clocks that a row's fsngen_ram takes. One more than it needs lets a far block's data cross the chip.
    parameter ROW_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "table"
) (
    input  wire                     clk,
    input  wire                     wr_en,
    input  wire [$clog2(DEPTH)-1:0] wr_addr,
    input  wire [WIDTH-1:0]         wr_data,
    input  wire [$clog2(DEPTH)-1:0] rd_addr,
    output wire [WIDTH-1:0]         rd_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ROW_DEPTH < 2 || ROW_DEPTH != 1 << $clog2(ROW_DEPTH)) begin : bad_row_depth ROW_DEPTH_must_be_a_power_of_two_from_2 stop (); end
        if (DEPTH <= ROW_DEPTH) begin : bad_depth DEPTH_must_be_more_than_ROW_DEPTH stop (); end
    endgenerate

    localparam ADDR_W = $clog2(DEPTH), ROW_W = $clog2(ROW_DEPTH);
    localparam ROWS = (DEPTH + ROW_DEPTH - 1) / ROW_DEPTH;
    localparam FORKS = ($clog2(ROWS) + 1) / 2;

    // Tier 0 is the rows, and tier FORKS the root.
    genvar tier, n, branch;
    generate
        for (tier = 0; tier <= FORKS; tier = tier + 1) begin : tiers
            for (n = 0; n <= (ROWS - 1) >> 2 * tier; n = n + 1) begin : nodes
                localparam [31:0] NUMBER = n;
                wire              above_en;
                wire [ADDR_W-1:0] above_wr_addr, above_rd_addr, own_wr_addr, own_rd_addr;
                wire [WIDTH-1:0]  above_data, own_data;
                reg               own_en = 1'b0;
                reg  [WIDTH-1:0]  word;

                if (tier == FORKS) begin : root
                    assign {above_en, above_wr_addr, above_rd_addr, above_data} = {wr_en, wr_addr, rd_addr, wr_data};
                end else begin : below
                    assign {above_en, above_wr_addr, above_rd_addr, above_data} = {
                        tiers[tier+1].nodes[n/4].own_en, tiers[tier+1].nodes[n/4].own_wr_addr,
                        tiers[tier+1].nodes[n/4].own_rd_addr, tiers[tier+1].nodes[n/4].own_data
                    };
                end
                always @(posedge clk) own_en <= above_en && above_wr_addr >> ROW_W + 2 * tier == NUMBER[ADDR_W-1:0];
                fsngen_copy #(.WIDTH(2 * ADDR_W + WIDTH)) copy (
                    .clk(clk), .in({above_wr_addr, above_rd_addr, above_data}), .out({own_wr_addr, own_rd_addr, own_data})
                );

                if (tier == 0) begin : row
                    localparam OWN = DEPTH - n * ROW_DEPTH < ROW_DEPTH ? DEPTH - n * ROW_DEPTH : ROW_DEPTH;
                    localparam [31:0] DIGITS = "0000" + (n / 1000 << 24) + (n / 100 % 10 << 16) + (n / 10 % 10 << 8) + n % 10;
                    wire [WIDTH-1:0] read;
                    wire             elsewhere;
                    wire             unused = &{1'b0, own_wr_addr};
                    fsngen_ram #(.WIDTH(WIDTH), .DEPTH(OWN), .CLOCKS(ROW_CLOCKS), .IMAGE({IMAGE, "_", DIGITS, ".hex"})) ram (
                        .clk(clk), .wr_en(own_en), .wr_addr(own_wr_addr[$clog2(OWN)-1:0]), .wr_data(own_data),
                        .rd_addr(own_rd_addr[$clog2(OWN)-1:0]), .rd_data(read)
                    );
                    fsngen_delay #(.CLOCKS(ROW_CLOCKS)) choice_delay (
                        .clk(clk), .in(own_rd_addr >> ROW_W != NUMBER[ADDR_W-1:0]), .out(elsewhere)
                    );
                    always @(posedge clk) word <= elsewhere ? {WIDTH{1'b0}} : read;
                end
                if (tier > 0) begin : gather
                    for (branch = 0; branch < 4; branch = branch + 1) begin : branches
                        wire [WIDTH-1:0] part;
                        if (4 * n + branch > (ROWS - 1) >> 2 * tier - 2) begin : absent
                            assign part = {WIDTH{1'b0}};
                        end else begin : present
                            assign part = tiers[tier-1].nodes[4*n+branch].word;
                        end
                    end
                    always @(posedge clk) word <= branches[0].part | branches[1].part | branches[2].part | branches[3].part;
                end
            end
        end
    endgenerate

    assign rd_data = tiers[FORKS].nodes[0].word;

endmodule

`default_nettype wire
