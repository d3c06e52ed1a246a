// A link between two nodes: a queue at the receiver, and a count of its free places at the sender.
//
// The sender's pipeline cannot stall, so it starts a descriptor only while has_room, and sends it
// LEAD clocks later or not at all. A descriptor reaches m_valid three clocks after that, or
// straight after the one before it.
`default_nettype none

module fsngen_credit_link #(
    // Bits in a descriptor
    parameter WIDTH = 8,
    // Places; a power of two, more than LEAD + 2
    parameter DEPTH = 8,
    // Most clocks from has_room to push, 2 or more
    parameter LEAD = 3,
    // As in fsngen_fifo
    parameter STYLE = 0
) (
    input  wire                   clk,
    input  wire                   rst,

    output reg  [$clog2(DEPTH):0] credit,
    output reg                    has_room,
    input  wire                   push,
    input  wire [WIDTH-1:0]       push_data,

    output wire                   m_valid,
    input  wire                   m_ready,
    output wire [WIDTH-1:0]       m_data
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (LEAD < 2) begin : bad_lead LEAD_must_be_2_or_more stop (); end
        if (DEPTH <= LEAD + 2) begin : bad_depth DEPTH_must_be_more_than_LEAD_plus_2 stop (); end
    endgenerate

    localparam COUNT_W = $clog2(DEPTH) + 1;
    localparam [31:0] FULL = DEPTH, RESERVE = LEAD + 2;

    reg returning;

    always @(posedge clk) begin
        returning <= m_valid && m_ready;
        credit    <= credit + {COUNT_W{push}} + {{COUNT_W-1{1'b0}}, returning};
        has_room  <= credit >= RESERVE[COUNT_W-1:0];
        if (rst) {returning, has_room, credit} <= {2'b00, FULL[COUNT_W-1:0]};
    end

`ifdef FORMAL
    wire [COUNT_W:0] f_queued;
`endif

    fsngen_fifo #(.WIDTH(WIDTH), .DEPTH(DEPTH), .STYLE(STYLE)) queue (
`ifdef FORMAL
        .f_count(f_queued),
`endif
        .clk(clk), .rst(rst), .push(push), .push_data(push_data), .m_valid(m_valid), .m_ready(m_ready), .m_data(m_data)
    );

`ifdef FORMAL
    reg f_started = 1'b0;
    // Bit n: the sender was allowed to start a descriptor n + 1 clocks ago.
    reg [LEAD-1:0] f_allowed;
    always @(posedge clk) {f_started, f_allowed} <= {1'b1, rst ? {LEAD{1'b0}} : {f_allowed[LEAD-2:0], has_room}};

    reg [COUNT_W:0] f_promised;
    integer f;
    always @* begin
        f_promised = has_room;
        for (f = 0; f < LEAD; f = f + 1) f_promised = f_promised + f_allowed[f];
        if (!f_started) assume (rst);
        assume (!push || f_allowed[LEAD-1]);
        if (f_started) begin
            // No credit is lost or made, and all that may still come has a place.
            assert (credit + f_queued + returning == DEPTH);
            assert (credit >= f_promised);
            cover (credit == 0);
        end
    end
`endif

endmodule

`default_nettype wire
