// A ternary CAM built from RAM: a key in on every clock, and a line out for each entry that matches.
//
// The host works out the rows and writes them; wr_index is {tile, lane, slice, row}. The write
// inputs must hold still from the clock before wr_en until three clocks after it.
`default_nettype none

module fsngen_tcam #(
    // Width of the key
    parameter KEY_W = 10,
    // Entries
    parameter ENTRIES = 100,
    // 0 block RAM, 1 LUT RAM, 2 registers
    parameter STYLE = 1,
    // Key bits in a slice
    parameter SLICE_W = 4,
    // Entries that one write sets a row for
    parameter LANE_W = 32,
    // Lanes in a tile
    parameter TILE_LANES = 2,
    // Width of wr_index
    parameter INDEX_W = 8,
    // Clocks that fsngen_ram takes in block RAM, 2 or 3
    parameter RAM_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "tcam"
) (
    input  wire               clk,
    input  wire               wr_en,
    input  wire [INDEX_W-1:0] wr_index,
    input  wire [LANE_W-1:0]  wr_data,
    input  wire [KEY_W-1:0]   key,
    output wire [ENTRIES-1:0] lines
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (KEY_W < 1) begin : bad_key_w KEY_W_must_be_1_or_more stop (); end
        if (ENTRIES < 1) begin : bad_entries ENTRIES_must_be_1_or_more stop (); end
        if (TILE_LANES < 1 || TILE_LANES > 1 && STYLE != 1) begin : bad_tile_lanes TILE_LANES_must_be_1_or_in_LUT_RAM_more stop (); end
    endgenerate

    localparam TILE_W = LANE_W * TILE_LANES;
    localparam TILES = (ENTRIES + TILE_W - 1) / TILE_W;
    localparam SLICE_INDEX_W = KEY_W > SLICE_W ? $clog2((KEY_W + SLICE_W - 1) / SLICE_W) : 1;
    localparam LANE_INDEX_W = TILE_LANES > 1 ? $clog2(TILE_LANES) : 1;
    localparam WITHIN_W = LANE_INDEX_W + SLICE_INDEX_W + SLICE_W;

    genvar t;
    generate
        for (t = 0; t < TILES; t = t + 1) begin : tiles
            localparam OWN = ENTRIES - t * TILE_W < TILE_W ? ENTRIES - t * TILE_W : TILE_W;
            localparam [31:0] DIGITS = "0000" + (t / 1000 << 24) + (t / 100 % 10 << 16) + (t / 10 % 10 << 8) + t % 10;

            wire                chosen = wr_en && wr_index[INDEX_W-1:WITHIN_W] == t;
            wire                own_en;
            wire [WITHIN_W-1:0] own_index;
            wire [LANE_W-1:0]   own_data;
            wire [KEY_W-1:0]    own_key;

            // Every bit of the key and the write goes to many RAMs, so each tile has its own copy.
            if (TILES > 1) begin : key_copy
                fsngen_copy #(.WIDTH(KEY_W)) copy (.clk(clk), .in(key), .out(own_key));
            end else begin : key_shared
                assign own_key = key;
            end
            if (TILES > 1 || STYLE != 0) begin : write_copy
                reg chosen_c1 = 1'b0;
                always @(posedge clk) chosen_c1 <= chosen;
                assign own_en = chosen_c1;
                fsngen_copy #(.WIDTH(WITHIN_W + LANE_W)) copy (
                    .clk(clk), .in({wr_index[WITHIN_W-1:0], wr_data}), .out({own_index, own_data})
                );
            end else begin : write_shared
                assign {own_en, own_index, own_data} = {chosen, wr_index[WITHIN_W-1:0], wr_data};
            end

            fsngen_tcam_tile #(
                .KEY_W(KEY_W), .ENTRIES(OWN), .STYLE(STYLE), .SLICE_W(SLICE_W), .LANE_W(LANE_W),
                .LANE_INDEX_W(LANE_INDEX_W), .SLICE_INDEX_W(SLICE_INDEX_W), .RAM_CLOCKS(RAM_CLOCKS),
                .IMAGE({IMAGE, "_", DIGITS})
            ) tile (
                .clk(clk), .wr_en(own_en), .wr_lane(own_index[WITHIN_W-1 -: LANE_INDEX_W]),
                .wr_slice(own_index[SLICE_W +: SLICE_INDEX_W]), .wr_row(own_index[SLICE_W-1:0]), .wr_data(own_data),
                .key(own_key), .lines(lines[t*TILE_W +: OWN])
            );
        end
    endgenerate

endmodule

`default_nettype wire
