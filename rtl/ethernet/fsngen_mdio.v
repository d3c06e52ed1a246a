// Reads PHY registers over MDIO, by clause 22, one after another for as long as it is out of reset.
`default_nettype none

module fsngen_mdio #(
    // Clocks in half a cycle of MDC, 2 or more
    parameter HALF_CLOCKS = 19
) (
    input  wire        clk,
    input  wire        rst,

    // A PHY, and the number of its register. They may change within 32 cycles of MDC after done.
    input  wire [4:0]  phy,
    input  wire [4:0]  number,
    // A pulse. The answer lasts until the next rise of MDC.
    output reg         done = 1'b0,
    output wire        answered,
    output wire [15:0] value,

    output reg         mdc = 1'b0,
    input  wire        mdio_in,
    output reg         mdio_out = 1'b1,
    output reg         mdio_drive = 1'b0
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (HALF_CLOCKS < 2) begin : bad_half_clocks HALF_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    localparam TIMER_W = $clog2(HALF_CLOCKS);
    localparam [31:0] BEFORE_EDGE = HALF_CLOCKS - 2;
    // A read is 32 ones, 14 bits of request, 2 to turn the line round and 16 of data. In one more the PHY lets go.
    localparam [6:0] RELEASED_BIT = 46, IDLE_BIT = 64;
    localparam [3:0] START_READ = 4'b0110;

    wire line;
    fsngen_synchroniser synchroniser (.clk(clk), .in(mdio_in), .out(line));

    reg [TIMER_W-1:0] timer;
    reg               edge_due;
    // The bit that the next fall of MDC begins
    reg [6:0]         position;
    reg [16:0]        heard;
    wire [15:0]       request = {START_READ, phy, number, 2'b11};

    // A PHY pulls the line low just before its data.
    assign {answered, value} = {!heard[16], heard[15:0]};

    always @(posedge clk) begin
        timer    <= edge_due ? {TIMER_W{1'b0}} : timer + 1'b1;
        edge_due <= timer == BEFORE_EDGE[TIMER_W-1:0];
        done     <= edge_due && !mdc && position == IDLE_BIT;
        if (edge_due) mdc <= !mdc;
        if (edge_due && !mdc) heard <= {heard[15:0], line};
        if (edge_due && mdc) begin
            position   <= position == IDLE_BIT ? 7'd0 : position + 1'b1;
            mdio_out   <= !position[5] || request[~position[3:0]];
            mdio_drive <= position < RELEASED_BIT;
        end
        if (rst) {timer, edge_due, done, mdc, position, mdio_drive} <= 0;
    end

endmodule

`default_nettype wire
