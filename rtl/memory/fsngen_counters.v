// Counters in block RAM: any one can be added to on every clock, while the host reads another.
//
// Each is added 16 bits a clock, the carry following behind. The host reads a copy that is written
// whole. Counters begin at zero, wrap, and are never cleared.
`default_nettype none

module fsngen_counters #(
    // Width of a counter's number
    parameter ADDR_W = 4,
    // Width of a counter, a multiple of 16
    parameter COUNT_W = 32,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire               clk,
    input  wire               valid,
    input  wire [ADDR_W-1:0]  addr,
    input  wire [15:0]        amount,
    input  wire [ADDR_W-1:0]  rd_addr,
    // RAM_CLOCKS after rd_addr
    output reg  [COUNT_W-1:0] rd_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 1) begin : bad_addr_w ADDR_W_must_be_1_or_more stop (); end
        if (COUNT_W < 16 || COUNT_W % 16 != 0) begin : bad_count_w COUNT_W_must_be_a_multiple_of_16 stop (); end
        if (RAM_CLOCKS < 2) begin : bad_ram_clocks RAM_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    localparam PIECES = COUNT_W / 16;

    wire [COUNT_W-1:0] total;

    genvar n;
    generate
        for (n = 0; n < PIECES; n = n + 1) begin : pieces
            wire              own_valid, stored_valid;
            wire [ADDR_W-1:0] own_addr, stored_addr;
            wire [15:0]       addend, count, stored;
            wire [16:0]       sum = {1'b0, count} + {1'b0, addend};
            reg               carry;
            wire              unused = &{1'b0, carry, stored_valid, stored_addr};

            if (n == 0) begin : lowest
                assign {own_valid, own_addr} = {valid, addr};
                fsngen_delay #(.WIDTH(16), .CLOCKS(RAM_CLOCKS)) amount_delay (.clk(clk), .in(amount), .out(addend));
            end else begin : higher
                reg              late_valid = 1'b0;
                reg [ADDR_W-1:0] late_addr;
                always @(posedge clk) {late_valid, late_addr} <= {pieces[n-1].own_valid, pieces[n-1].own_addr};
                assign {own_valid, own_addr, addend} = {late_valid, late_addr, 15'd0, pieces[n-1].carry};
            end

            fsngen_state_ram #(.WIDTH(16), .ADDR_W(ADDR_W), .RAM_CLOCKS(RAM_CLOCKS)) ram (
                .clk(clk), .valid(own_valid), .addr(own_addr), .state(count), .next_state(sum[15:0]),
                .stored_valid(stored_valid), .stored_addr(stored_addr), .stored(stored)
            );
            always @(posedge clk) carry <= sum[16];
            fsngen_delay #(.WIDTH(16), .CLOCKS(PIECES - 1 - n)) align (.clk(clk), .in(stored), .out(total[16*n +: 16]));
        end
    endgenerate

    wire [COUNT_W-1:0] copied, just_written;
    wire               collided;
    fsngen_block_ram #(.WIDTH(COUNT_W), .DEPTH(1 << ADDR_W), .CLOCKS(RAM_CLOCKS - 1), .ZEROED(1)) copy (
        .clk(clk), .wr_en(pieces[PIECES-1].stored_valid), .wr_addr(pieces[PIECES-1].stored_addr), .wr_data(total),
        .rd_addr(rd_addr), .rd_data(copied), .rd_collided(collided)
    );
    fsngen_delay #(.WIDTH(COUNT_W), .CLOCKS(RAM_CLOCKS - 1)) bypass (.clk(clk), .in(total), .out(just_written));

    always @(posedge clk) rd_data <= collided ? just_written : copied;

endmodule

`default_nettype wire
