// Joins two streams of frames that cannot wait. A frame that begins during one from the other stream is lost whole.
`default_nettype none

module fsngen_frame_merge #(
    // Width of all that a beat carries
    parameter BEAT_W = 8
) (
    input  wire              clk,
    input  wire              rst,

    // Of two frames that begin together, a's passes.
    input  wire              a_valid,
    input  wire              a_last,
    input  wire [BEAT_W-1:0] a_beat,
    input  wire              b_valid,
    input  wire              b_last,
    input  wire [BEAT_W-1:0] b_beat,

    output reg               valid,
    output reg               last,
    output reg  [BEAT_W-1:0] beat,
    // The number of frames just lost
    output reg  [1:0]        lost
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BEAT_W < 1) begin : bad_beat_w BEAT_W_must_be_1_or_more stop (); end
    endgenerate

    reg  a_begun, b_begun, a_owns, b_owns;
    wire a_passes = a_valid && (a_begun ? a_owns : !b_owns);
    wire b_passes = b_valid && (b_begun ? b_owns : !a_owns && !a_valid);

    always @(posedge clk) begin
        if (a_valid) {a_begun, a_owns} <= {!a_last, a_passes && !a_last};
        if (b_valid) {b_begun, b_owns} <= {!b_last, b_passes && !b_last};
        valid        <= a_passes || b_passes;
        {last, beat} <= b_owns || !a_valid ? {b_last, b_beat} : {a_last, a_beat};
        lost         <= {1'b0, a_valid && a_last && !a_passes} + {1'b0, b_valid && b_last && !b_passes};
        if (rst) {a_begun, b_begun, a_owns, b_owns, valid, lost} <= 7'd0;
    end

endmodule

`default_nettype wire
