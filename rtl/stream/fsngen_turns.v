// Lets one lookup in every CLOCKS clocks, from one stream or from either of two.
//
// A turn goes to the stream that wanted it on the clock before. If both did, or neither, it goes to the
// one that did not have the last.
`default_nettype none

module fsngen_turns #(
    // Clocks from one turn to the next, 2 or more
    parameter CLOCKS = 16,
    // 1 or 2
    parameter STREAMS = 2
) (
    input  wire               clk,
    input  wire               rst,
    input  wire [STREAMS-1:0] wanted,
    output reg  [STREAMS-1:0] turn
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (CLOCKS < 2) begin : bad_clocks CLOCKS_must_be_2_or_more stop (); end
        if (STREAMS != 1 && STREAMS != 2) begin : bad_streams STREAMS_must_be_1_or_2 stop (); end
    endgenerate

    localparam COUNT_W = $clog2(CLOCKS) + 1;
    localparam [31:0] RESTART = CLOCKS - 2;

    // Counts down past zero; its sign says that the next clock is a turn.
    reg [COUNT_W-1:0] left;
    reg               second_was_last;

    wire       due = left[COUNT_W-1];
    wire       second = STREAMS == 2 && (wanted[0] == wanted[STREAMS-1] ? !second_was_last : !wanted[0]);
    wire [1:0] next = {due && second, due && !second};
    wire       unused = next[1];

    always @(posedge clk) begin
        left <= due ? RESTART[COUNT_W-1:0] : left - 1'b1;
        turn <= next[STREAMS-1:0];
        if (due) second_was_last <= second;
        if (rst) begin
            left            <= {COUNT_W{1'b1}};
            turn            <= {STREAMS{1'b0}};
            second_was_last <= 1'b1;
        end
    end

endmodule

`default_nettype wire
