// Keeps a state for each address, and lets it be read and replaced on every clock, also back to back.
//
// RAM_CLOCKS after an address, its state comes out, and next_state is taken on that same clock.
// States that block RAM cannot give yet come from the last few results. All begin at zero.
`default_nettype none

module fsngen_state_ram #(
    // Bits of state
    parameter WIDTH = 16,
    // Width of an address
    parameter ADDR_W = 4,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire              clk,
    input  wire              valid,
    input  wire [ADDR_W-1:0] addr,
    output wire [WIDTH-1:0]  state,
    input  wire [WIDTH-1:0]  next_state,
    // next_state, a clock later
    output wire              stored_valid,
    output wire [ADDR_W-1:0] stored_addr,
    output wire [WIDTH-1:0]  stored
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (WIDTH < 1) begin : bad_width WIDTH_must_be_1_or_more stop (); end
        if (ADDR_W < 1) begin : bad_addr_w ADDR_W_must_be_1_or_more stop (); end
        if (RAM_CLOCKS < 2) begin : bad_ram_clocks RAM_CLOCKS_must_be_2_or_more stop (); end
    endgenerate

    localparam REACH = RAM_CLOCKS + 1;

    // Item n is from n + 1 clocks ago.
    reg [REACH-1:0]            valids = {REACH{1'b0}};
    reg [REACH*ADDR_W-1:0]     addrs;
    reg [RAM_CLOCKS*WIDTH-1:0] results;

    reg [REACH-1:0] same_c0;
    integer n;
    always @* for (n = 0; n < REACH; n = n + 1) same_c0[n] = valids[n] && addrs[n*ADDR_W +: ADDR_W] == addr;

    wire [REACH-1:0] same;
    fsngen_delay #(.WIDTH(REACH), .CLOCKS(RAM_CLOCKS - 1)) same_delay (.clk(clk), .in(same_c0), .out(same));

    assign stored_valid = valids[REACH-1];
    assign stored_addr = addrs[(REACH-1)*ADDR_W +: ADDR_W];
    assign stored = results[WIDTH-1:0];

    wire [WIDTH-1:0] from_ram;
    wire             unused_collided;
    fsngen_block_ram #(.WIDTH(WIDTH), .DEPTH(1 << ADDR_W), .CLOCKS(RAM_CLOCKS - 1), .ZEROED(1)) ram (
        .clk(clk), .wr_en(stored_valid), .wr_addr(stored_addr), .wr_data(stored),
        .rd_addr(addr), .rd_data(from_ram), .rd_collided(unused_collided)
    );

    reg [WIDTH-1:0] older;
    reg             follows;
    integer age;
    always @(posedge clk) begin
        valids  <= {valids[REACH-2:0], valid};
        addrs   <= {addrs[(REACH-1)*ADDR_W-1:0], addr};
        results <= {results[(RAM_CLOCKS-1)*WIDTH-1:0], next_state};
        follows <= same[0];
        older   <= from_ram;
        for (age = RAM_CLOCKS; age > 0; age = age - 1)
            if (same[age]) older <= results[(age-1)*WIDTH +: WIDTH];
    end

    assign state = follows ? stored : older;

endmodule

`default_nettype wire
