// Out of reset, fsngen_gray_pointer changes one bit of its pointer for each move and none otherwise. So a
// synchroniser that catches it changing gives the old value or the new, as proof_crossing takes for granted.
`default_nettype none

module proof_gray_pointer (
    input wire       clk,
    input wire       rst,
    input wire       move,
    input wire [4:0] other_gray
);

    wire       started, may_move;
    wire [3:0] unused_addr;
    wire [4:0] gray;
    fsngen_gray_pointer #(.ADDR_W(4)) pointer (
        .clk(clk), .rst(rst), .may_move(may_move), .move(move && may_move), .addr(unused_addr), .gray(gray), .other_gray(other_gray)
    );
    proof_start start (.clk(clk), .rst(rst), .started(started));

    reg [4:0] earlier;
    reg       moved, was_reset;
    always @(posedge clk) {earlier, moved, was_reset} <= {gray, move && may_move, rst};
    wire [4:0] changes = gray ^ earlier;

    always @* if (started && !was_reset) begin
        assert ((changes & changes - 1'b1) == 0);
        assert ((changes != 0) == moved);
        cover (changes[2]);
    end

endmodule

`default_nettype wire
