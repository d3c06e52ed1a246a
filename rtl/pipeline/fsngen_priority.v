// Finds the lowest request that is set, choosing one of four on each clock. With none, index is 0.
//
// It takes ceil(INDEX_W / 2) clocks.
`default_nettype none

module fsngen_priority #(
    // Requests
    parameter WIDTH = 100,
    // Width of index: clog2(WIDTH), and at least 1
    parameter INDEX_W = 7
) (
    input  wire               clk,
    input  wire [WIDTH-1:0]   requests,
    output wire               found,
    output wire [INDEX_W-1:0] index
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (INDEX_W < 1 || INDEX_W < $clog2(WIDTH)) begin : bad_index_w INDEX_W_must_hold_an_index_below_WIDTH stop (); end
    endgenerate

    localparam CLOCKS = (INDEX_W + 1) / 2;
    localparam BLOCK_CLOCKS = CLOCKS < 3 ? CLOCKS : 3;
    localparam BLOCK_W = 1 << 2 * BLOCK_CLOCKS;

    genvar step, n, part;
    generate
        for (step = BLOCK_CLOCKS; step <= CLOCKS; step = step + 1) begin : steps
            for (n = 0; n <= (WIDTH - 1) >> 2 * step; n = n + 1) begin : nodes
                wire              any;
                wire [2*step-1:0] at;

                if (step == BLOCK_CLOCKS) begin : block
                    localparam OWN = WIDTH - n * BLOCK_W < BLOCK_W ? WIDTH - n * BLOCK_W : BLOCK_W;
                    wire [BLOCK_W+OWN-1:0] padded = {{BLOCK_W{1'b0}}, requests[n*BLOCK_W +: OWN]};
                    wire                   unused = &{1'b0, padded[BLOCK_W +: OWN]};
                    fsngen_priority_block #(.CLOCKS(BLOCK_CLOCKS)) encoder (
                        .clk(clk), .requests(padded[BLOCK_W-1:0]), .found(any), .index(at)
                    );
                end else begin : choice
                    for (part = 0; part < 4; part = part + 1) begin : parts
                        wire [2*step:0] first;
                        if (4 * n + part > (WIDTH - 1) >> 2 * step - 2) begin : absent
                            assign first = {2*step+1{1'b0}};
                        end else begin : present
                            localparam [1:0] PART = part;
                            wire own = steps[step-1].nodes[4*n+part].any;
                            assign first = {own, PART & {2{own}}, steps[step-1].nodes[4*n+part].at};
                        end
                    end
                    reg [2*step:0] chosen;
                    always @(posedge clk)
                        chosen <= parts[0].first[2*step] || parts[1].first[2*step]
                            ? (parts[0].first[2*step] ? parts[0].first : parts[1].first)
                            : (parts[2].first[2*step] ? parts[2].first : parts[3].first);
                    assign {any, at} = chosen;
                end
            end
        end
    endgenerate

    assign found = steps[CLOCKS].nodes[0].any;
    assign index = steps[CLOCKS].nodes[0].at[INDEX_W-1:0];
    wire unused_top = steps[CLOCKS].nodes[0].at[2*CLOCKS-1];

endmodule

`default_nettype wire
