// Finds the interval that holds a value by binary search, one memory a step, and gives its code.
//
// A word is {first value, code}; word n has words 2n and 2n + 1 below it, and word 1 is the root.
// Each step takes one clock more than its memory, and the result one more.
`default_nettype none

module fsngen_fico_search #(
    // Width of a value
    parameter KEY_W = 48,
    // Width of a code
    parameter CODE_W = 4,
    // Steps
    parameter STEPS = 3,
    // For each step, two bits: its memory's STYLE in fsngen_ram
    parameter [2*STEPS-1:0] STYLES = 0,
    // Clocks that fsngen_ram takes in block RAM
    parameter BLOCK_CLOCKS = 2,
    // Start of the boot images' names
    parameter IMAGE = "search"
) (
    input  wire                    clk,
    input  wire                    wr_en,
    input  wire [STEPS-1:0]        wr_index,
    input  wire [KEY_W+CODE_W-1:0] wr_data,
    input  wire [KEY_W-1:0]        key,
    output reg  [CODE_W-1:0]       code
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (KEY_W < 1) begin : bad_key_w KEY_W_must_be_1_or_more stop (); end
        if (CODE_W < 1) begin : bad_code_w CODE_W_must_be_1_or_more stop (); end
        if (STEPS < 1 || STEPS > 100) begin : bad_steps STEPS_must_be_1_to_100 stop (); end
    endgenerate

    // A wide comparison is made in pieces, each one carry chain.
    localparam PIECE_W = 32;
    localparam PIECES = (KEY_W + PIECE_W - 1) / PIECE_W;

    genvar step, piece;
    generate
        for (step = 0; step < STEPS; step = step + 1) begin : steps
            localparam STYLE = STYLES[2*step +: 2];
            localparam CLOCKS = STYLE == 0 ? BLOCK_CLOCKS : 1;
            localparam ADDR_W = step == 0 ? 1 : step;
            localparam [31:0] DIGITS = "0000" + (step / 10 << 8) + step % 10;

            // The search as it enters this step, when its word has been read, and as it leaves
            wire [KEY_W-1:0]  key_in, read_key, first;
            wire [CODE_W-1:0] best_in, best_waited, stored_code, best_out;
            wire [step:0]     node_in, node_waited;
            wire [step+1:0]   node_out;
            reg  [KEY_W-1:0]  key_out;
            reg  [CODE_W-1:0] candidate;

            if (step == 0) begin : root
                assign {key_in, best_in, node_in} = {key, {CODE_W{1'b0}}, 1'b1};
            end else begin : below
                assign {key_in, best_in, node_in} = {steps[step-1].key_out, steps[step-1].best_out, steps[step-1].node_out};
            end

            fsngen_ram #(
                .WIDTH(KEY_W + CODE_W), .DEPTH(1 << ADDR_W), .STYLE(STYLE), .CLOCKS(CLOCKS),
                .IMAGE({IMAGE, "_", DIGITS, ".hex"})
            ) ram (
                .clk(clk), .wr_en(wr_en && wr_index >> step == 1), .wr_addr(wr_index[ADDR_W-1:0]), .wr_data(wr_data),
                .rd_addr(node_in[ADDR_W-1:0]), .rd_data({first, stored_code})
            );
            fsngen_delay #(.WIDTH(KEY_W), .CLOCKS(CLOCKS)) key_delay (.clk(clk), .in(key_in), .out(read_key));
            fsngen_delay #(.WIDTH(CODE_W + step + 1), .CLOCKS(CLOCKS + 1)) best_delay (
                .clk(clk), .in({best_in, node_in}), .out({best_waited, node_waited})
            );

            for (piece = 0; piece < PIECES; piece = piece + 1) begin : key_pieces
                localparam LSB = piece * PIECE_W;
                localparam BITS = KEY_W - LSB < PIECE_W ? KEY_W - LSB : PIECE_W;
                reg  at_least;
                wire reached;
                always @(posedge clk) at_least <= read_key[LSB +: BITS] >= first[LSB +: BITS];
                if (piece == 0) begin : lowest
                    assign reached = at_least;
                end else begin : higher
                    reg same;
                    always @(posedge clk) same <= read_key[LSB +: BITS] == first[LSB +: BITS];
                    assign reached = same ? key_pieces[piece-1].reached : at_least;
                end
            end

            always @(posedge clk) {key_out, candidate} <= {read_key, stored_code};
            assign node_out = {node_waited, key_pieces[PIECES-1].reached};
            assign best_out = key_pieces[PIECES-1].reached ? candidate : best_waited;
        end
    endgenerate

    always @(posedge clk) code <= steps[STEPS-1].best_out;
    wire unused = &{1'b0, steps[STEPS-1].key_out, steps[STEPS-1].node_out};

endmodule

`default_nettype wire
