// Lets each block RAM of an fsngen_tcam hold several slices of the key, which are read in turn.
//
// A key must hold still for TURNS clocks, from the clock after start. Its lines come TURNS + TCAM_CLOCKS + 1
// clocks after the first of those, for one clock. Slice 0 is read first, which keeps updates hitless.
`default_nettype none

module fsngen_tcam_turns #(
    // Width of the key
    parameter KEY_W = 40,
    // Key bits in a slice
    parameter SLICE_W = 6,
    // Slices in a RAM; a power of two, 2 or more
    parameter TURNS = 4,
    // Entries
    parameter ENTRIES = 36,
    // Clocks that the fsngen_tcam takes
    parameter TCAM_CLOCKS = 3,
    // Width of its key: a row's number, {turn, slice}, for each RAM. Leave it as it is.
    parameter ROWS_W = (KEY_W + TURNS * SLICE_W - 1) / (TURNS * SLICE_W) * ($clog2(TURNS) + SLICE_W)
) (
    input  wire               clk,
    input  wire               start,
    input  wire [KEY_W-1:0]   key,
    output reg  [ROWS_W-1:0]  rows,
    input  wire [ENTRIES-1:0] row_lines,
    output reg  [ENTRIES-1:0] lines
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (TURNS < 2 || TURNS != 1 << $clog2(TURNS)) begin : bad_turns TURNS_must_be_a_power_of_two_from_2 stop (); end
    endgenerate

    localparam TURN_W = $clog2(TURNS), ROW_W = TURN_W + SLICE_W, RAMS = ROWS_W / ROW_W, SHARE_W = TURNS * SLICE_W;

    reg  [TURN_W-1:0]     turn;
    wire [RAMS*SHARE_W:0] padded = {{RAMS*SHARE_W+1-KEY_W{1'b0}}, key};
    wire                  first;
    wire                  unused = padded[RAMS*SHARE_W];
    fsngen_delay #(.CLOCKS(TCAM_CLOCKS + 2)) start_delay (.clk(clk), .in(start), .out(first));

    always @(posedge clk) begin
        turn  <= start ? {TURN_W{1'b0}} : turn + 1'b1;
        lines <= first ? row_lines : lines & row_lines;
    end

    genvar r, t;
    generate
        for (r = 0; r < RAMS; r = r + 1) begin : rams
            wire [SLICE_W-1:0] slices [0:TURNS-1];
            for (t = 0; t < TURNS; t = t + 1) begin : turns
                assign slices[t] = padded[r*SHARE_W + t*SLICE_W +: SLICE_W];
            end
            always @(posedge clk) rows[r*ROW_W +: ROW_W] <= {turn, slices[turn]};
        end
    endgenerate

endmodule

`default_nettype wire
