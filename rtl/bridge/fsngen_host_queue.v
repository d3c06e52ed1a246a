// Keeps the books of one queue of frames for the host, whose beats lie in a ring outside this module.
// It takes a beat on any clock, and drops whole any frame for which it has no room.
`default_nettype none

module fsngen_host_queue #(
    // The ring has 2**RING_W beats, of which two stay empty.
    parameter RING_W = 8,
    // Width of what is noted about each frame
    parameter NOTE_W = 8
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              valid,
    input  wire              last,
    // Taken with the last beat
    input  wire [NOTE_W-1:0] note,
    output wire              store,
    output wire [RING_W-1:0] store_at,
    output reg               dropped,

    // The oldest frame. These settle three clocks after pop.
    output reg               waiting,
    output wire [RING_W-1:0] first_beat,
    output reg  [RING_W-1:0] beats_before_last,
    output reg  [NOTE_W-1:0] oldest_note,
    input  wire              pop
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (RING_W < 2) begin : bad_ring_w RING_W_must_be_2_or_more stop (); end
        if (NOTE_W < 1) begin : bad_note_w NOTE_W_must_be_1_or_more stop (); end
    endgenerate

    // One LUT RAM deep
    localparam FRAMES_W = 4;

    (* ram_style = "distributed", ramstyle = "MLAB" *)
    reg [NOTE_W+RING_W-1:0] frames [0:(1<<FRAMES_W)-1];
    reg [FRAMES_W-1:0]      newest, oldest;
    reg [RING_W-1:0]        head, tail, next, beats;
    reg                     full, spoilt;

    wire [RING_W-1:0]   used = next - head;
    wire [FRAMES_W-1:0] held = newest - oldest;
    wire                unused = &{1'b0, used[0], held[0]};

    assign store      = valid && !full && !spoilt;
    assign store_at   = next;
    assign first_beat = head;

    always @(posedge clk) begin
        // This is a clock late, so it rises with two places left.
        full    <= &used[RING_W-1:1] || &held[FRAMES_W-1:1];
        dropped <= valid && last && !store;
        if (valid) begin
            spoilt <= !last && !store;
            beats  <= last ? {RING_W{1'b0}} : beats + 1'b1;
            next   <= store ? next + 1'b1 : tail;
        end
        if (store && last) begin
            frames[newest] <= {note, beats};
            newest         <= newest + 1'b1;
            tail           <= next + 1'b1;
        end

        waiting <= newest != oldest;
        {oldest_note, beats_before_last} <= frames[oldest];
        if (pop && waiting) begin
            oldest <= oldest + 1'b1;
            head   <= head + beats_before_last + 1'b1;
        end

        if (rst) begin
            {newest, oldest}          <= {(2*FRAMES_W){1'b0}};
            {head, tail, next, beats} <= {(4*RING_W){1'b0}};
            {spoilt, dropped}         <= 2'b00;
        end
    end

endmodule

`default_nettype wire
