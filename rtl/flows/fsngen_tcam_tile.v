// Some entries of a TCAM. Each slice of the key picks a row that says which entries accept it.
//
// The write inputs must hold still from wr_en until three clocks after it.
`default_nettype none

module fsngen_tcam_tile #(
    // Width of the key
    parameter KEY_W = 10,
    // Entries
    parameter ENTRIES = 40,
    // 0 block RAM, 1 LUT RAM, 2 registers; only LUT RAM has more than one lane
    parameter STYLE = 1,
    // Key bits in a slice; 1 with registers
    parameter SLICE_W = 4,
    // Entries that one write sets a row for
    parameter LANE_W = 32,
    // Widths of wr_lane and wr_slice
    parameter LANE_INDEX_W = 1,
    parameter SLICE_INDEX_W = 2,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "tile"
) (
    input  wire                     clk,
    input  wire                     wr_en,
    input  wire [LANE_INDEX_W-1:0]  wr_lane,
    input  wire [SLICE_INDEX_W-1:0] wr_slice,
    input  wire [SLICE_W-1:0]       wr_row,
    input  wire [LANE_W-1:0]        wr_data,
    input  wire [KEY_W-1:0]         key,
    output wire [ENTRIES-1:0]       lines
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (STYLE < 0 || STYLE > 2) begin : bad_style STYLE_must_be_0_to_2 stop (); end
        if (SLICE_W < 1 || SLICE_W > 1 && STYLE == 2) begin : bad_slice_w SLICE_W_must_be_1_or_in_RAM_more stop (); end
        if (LANE_W < 1) begin : bad_lane_w LANE_W_must_be_1_or_more stop (); end
        if (RAM_CLOCKS < 2 || RAM_CLOCKS > 3) begin : bad_ram_clocks RAM_CLOCKS_must_be_2_to_3 stop (); end
    endgenerate

    localparam SLICES = (KEY_W + SLICE_W - 1) / SLICE_W;
    localparam LANES = (ENTRIES + LANE_W - 1) / LANE_W;
    // A block RAM with no register behind it leaves time for one LUT, which joins two slices.
    localparam PAIRED = STYLE == 0 && RAM_CLOCKS == 2;
    localparam TERMS = STYLE != 0 ? SLICES : (PAIRED ? (SLICES + 1) / 2 : SLICES) + 1;
    localparam LAST_W = ENTRIES - (LANES - 1) * LANE_W;
    localparam FULL_W = LANES > 1 ? LANE_W : LAST_W;
    localparam [31:0] LAST_LANE = LANES - 1;

    wire [SLICES*ENTRIES-1:0] rows_read;
    wire [TERMS*ENTRIES-1:0]  terms;
    wire [SLICES-1:0]         collided;
    wire                      unused = &{1'b0, wr_data, collided};

    genvar s;
    generate
        if (STYLE == 2) begin : registers
            (* mem2reg, ram_style = "registers", ramstyle = "logic" *)
            reg [ENTRIES-1:0] rows [0:2*KEY_W-1];
            initial $readmemh({IMAGE, ".hex"}, rows);
            wire [SLICE_INDEX_W:0] wr_addr = {wr_slice, wr_row};
            wire unused_addr = wr_addr[SLICE_INDEX_W];
            always @(posedge clk)
                if (wr_en && wr_lane == 0) rows[wr_addr[$clog2(2*KEY_W)-1:0]] <= wr_data[ENTRIES-1:0];
            for (s = 0; s < KEY_W; s = s + 1) begin : key_bits
                assign rows_read[s*ENTRIES +: ENTRIES] = key[s] ? rows[2*s+1] : rows[2*s];
            end
            assign collided = {SLICES{1'b0}};
        end

        for (s = 0; STYLE != 2 && s < SLICES; s = s + 1) begin : slices
            localparam BITS = KEY_W - s * SLICE_W < SLICE_W ? KEY_W - s * SLICE_W : SLICE_W;
            localparam [31:0] DIGITS = "0000" + (s / 1000 << 24) + (s / 100 % 10 << 16) + (s / 10 % 10 << 8) + s % 10;
            localparam FILE = {IMAGE, "_", DIGITS, ".hex"};

            reg chosen = 1'b0;
            always @(posedge clk) chosen <= wr_en && wr_slice == s && wr_row >> BITS == 0 && (STYLE == 1 || wr_lane == 0);

            if (STYLE == 0) begin : block
                wire [ENTRIES-1:0] row;
                fsngen_block_ram #(.WIDTH(ENTRIES), .DEPTH(1 << BITS), .CLOCKS(RAM_CLOCKS - 1), .IMAGE(FILE)) ram (
                    .clk(clk), .wr_en(chosen), .wr_addr(wr_row[BITS-1:0]), .wr_data(wr_data[ENTRIES-1:0]),
                    .rd_addr(key[s*SLICE_W +: BITS]), .rd_data(row), .rd_collided(collided[s])
                );
                assign rows_read[s*ENTRIES +: ENTRIES] = row | {ENTRIES{collided[s]}};
            end else begin : lut
                (* ram_style = "distributed", ramstyle = "MLAB" *)
                reg [ENTRIES-1:0] rows [0:(1<<BITS)-1];
                initial $readmemh(FILE, rows);
                integer n;
                always @(posedge clk)
                    if (chosen) begin
                        for (n = 0; n < LANES - 1; n = n + 1)
                            if (wr_lane == n[LANE_INDEX_W-1:0]) rows[wr_row[BITS-1:0]][n*FULL_W +: FULL_W] <= wr_data[FULL_W-1:0];
                        if (wr_lane == LAST_LANE[LANE_INDEX_W-1:0]) rows[wr_row[BITS-1:0]][ENTRIES-1 -: LAST_W] <= wr_data[LAST_W-1:0];
                    end
                assign rows_read[s*ENTRIES +: ENTRIES] = rows[key[s*SLICE_W +: BITS]];
                assign collided[s] = 1'b0;
            end
        end

        // Only one slice is written at a time, so one term can stand in for whichever collided.
        if (STYLE != 0) begin : plain
            assign terms = rows_read;
        end else if (!PAIRED) begin : bypass
            assign terms = {wr_data[ENTRIES-1:0] | {ENTRIES{~|collided}}, rows_read};
        end else begin : paired
            reg none_collided;
            always @(posedge clk) none_collided <= ~|collided;
            assign terms[(TERMS-1)*ENTRIES +: ENTRIES] = wr_data[ENTRIES-1:0] | {ENTRIES{none_collided}};
            for (s = 0; s < SLICES; s = s + 2) begin : pairs
                localparam OTHER = s + 1 < SLICES ? s + 1 : s;
                reg [ENTRIES-1:0] both;
                always @(posedge clk) both <= rows_read[s*ENTRIES +: ENTRIES] & rows_read[OTHER*ENTRIES +: ENTRIES];
                assign terms[s/2*ENTRIES +: ENTRIES] = both;
            end
        end
    endgenerate

    fsngen_and_tree #(.WIDTH(ENTRIES), .COUNT(TERMS), .FIRST(STYLE == 0 ? 6 : 4)) agree (
        .clk(clk), .terms(terms), .all(lines)
    );

endmodule

`default_nettype wire
