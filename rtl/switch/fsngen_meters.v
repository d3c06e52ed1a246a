// Meters, as leaky buckets. Each has a debt that passing frames add to and that time pays off.
//
// A stage drops a frame while its meter is over, and reports it here either way. Frames are charged a
// few clocks after they pass, so a burst can overshoot, but the rate is exact. One report is taken
// every eight clocks, in turn with one refill.
`default_nettype none

module fsngen_meters #(
    // Width of a meter's number. Each is refilled every 2**METER_W microseconds.
    parameter METER_W = 4,
    // Stages that report
    parameter SOURCES = 1,
    // The rate of clk; 10 MHz or more
    parameter CLOCK_KHZ = 75000,
    // Of the counters, as in fsngen_tally
    parameter STYLE = 1,
    // Clocks that fsngen_ram takes in block RAM
    parameter RAM_CLOCKS = 2
) (
    input  wire                            clk,
    input  wire                            rst,

    // The word of a meter, a clock after its number. Writing one spends its credit once.
    output reg  [METER_W-1:0]              meter,
    input  wire                            per_packet,
    input  wire [26:0]                     ceiling,
    input  wire [39:0]                     increment,
    input  wire [46:0]                     credit,
    input  wire                            written,
    input  wire [METER_W-1:0]              written_meter,

    // Each source's reports are {dropped, meter, length (14)}.
    input  wire [SOURCES-1:0]              s_valid,
    output reg  [SOURCES-1:0]              s_ready,
    input  wire [SOURCES*(METER_W+15)-1:0] s_report,

    output reg  [(1<<METER_W)-1:0]         over = 0,
    // A report or a credit has yet to take effect.
    output reg                             busy,

    // The counters are at {dropped, meter}, as in fsngen_traffic_counters.
    input  wire [METER_W+1:0]              rd_index,
    output wire [31:0]                     rd_packets,
    output wire [31:0]                     rd_bytes
);

    localparam METERS = 1 << METER_W, REPORT_W = METER_W + 15, FRACTION_W = 20, DEBT_W = 27 + FRACTION_W;
    localparam [13:0] PACKET_BYTES = 14'd1024;

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (METER_W < 1) begin : bad_meter_w METER_W_must_be_1_or_more stop (); end
        if (SOURCES < 1) begin : bad_sources SOURCES_must_be_1_or_more stop (); end
        if (CLOCK_KHZ < 10000) begin : bad_clock_khz CLOCK_KHZ_must_be_10000_or_more stop (); end
    endgenerate

    // ---- Ticks, counted in thousandths of a clock so that their mean period is exact

    localparam TIME_W = $clog2(CLOCK_KHZ * METERS) + 1;
    localparam [31:0] CLOCK = 1000, REST_OF_PERIOD = CLOCK_KHZ * METERS - CLOCK;
    reg  [TIME_W-1:0] time_left;
    wire              tick = time_left[TIME_W-1];
    always @(posedge clk) time_left <= rst ? {TIME_W{1'b0}} : time_left + (tick ? REST_OF_PERIOD[TIME_W-1:0] : -CLOCK[TIME_W-1:0]);

    // ---- A turn takes four clocks. The next is chosen while it is stored.

    localparam CHOOSE = 0, READ = 1, WEIGH = 2, ADD = 3;
    reg [3:0]          phase;
    reg                refilling, dropped, charges, refills, credits;
    reg                storing = 1'b0, judging = 1'b0;
    reg [METER_W-1:0]  rota, stored_meter;
    reg [METERS-1:0]   due, credited = 0;
    reg [13:0]         length;
    reg [DEBT_W-1:0]   debt;
    reg [DEBT_W:0]     change, sum;
    reg [REPORT_W-1:0] report;
    reg [SOURCES-1:0]  first_valid;

    (* ram_style = "distributed", ramstyle = "MLAB" *)
    reg [DEBT_W-1:0] debts [0:METERS-1];
    integer n;
    initial for (n = 0; n < METERS; n = n + 1) debts[n] = {DEBT_W{1'b0}};

    always @* begin
        {report, first_valid} = 0;
        for (n = 0; n < SOURCES; n = n + 1)
            if (s_valid[n]) {report, first_valid} = {s_report[n*REPORT_W +: REPORT_W], {{SOURCES-1{1'b0}}, 1'b1} << n};
    end

    wire [DEBT_W-1:0] new_debt = sum[DEBT_W] ? {DEBT_W{1'b0}} : sum[DEBT_W-1:0];
    always @(posedge clk) if (storing) debts[meter] <= new_debt;

    always @(posedge clk) begin
        {phase, storing, s_ready} <= {phase[2:0], phase[3], phase[ADD], {SOURCES{1'b0}}};
        if (phase[CHOOSE]) begin
            {refilling, stored_meter, charges, refills, credits} <= {!refilling, meter, 3'd0};
            if (refilling) {dropped, meter, length, charges, s_ready} <= {report, |s_valid, first_valid};
            else {meter, rota, credits, refills} <= {rota, rota + 1'b1, credited[rota], due[rota] && !credited[rota]};
        end
        if (phase[READ]) begin
            debt <= debts[meter];
            if (credits) credited[meter] <= 1'b0;
            if (refills) due[meter] <= 1'b0;
        end
        // The ceiling is still that of the turn before.
        judging <= storing && !rst;
        if (judging) over[stored_meter] <= new_debt[DEBT_W-1:FRACTION_W] >= ceiling;
        if (phase[WEIGH])
            change <= charges && !dropped ? {14'd0, per_packet ? PACKET_BYTES : length, {FRACTION_W{1'b0}}}
                : credits ? ~{1'b0, credit} : refills ? ~{8'd0, increment} : {DEBT_W+1{1'b0}};
        if (phase[ADD]) sum <= {1'b0, debt} + change + {{DEBT_W{1'b0}}, credits || refills};

        if (tick) due <= {METERS{1'b1}};
        if (written) credited[written_meter] <= 1'b1;
        busy <= s_valid != 0 || credited != 0;
        // Reset leaves a turn that changes nothing.
        if (rst) {phase, storing, refilling, charges, refills, credits, s_ready, rota, meter} <= {4'd1 << READ, {5+SOURCES+2*METER_W{1'b0}}};
        if (rst) due <= {METERS{1'b0}};
    end

    fsngen_traffic_counters #(.ADDR_W(METER_W + 1), .STYLE(STYLE), .RAM_CLOCKS(RAM_CLOCKS)) counters (
        .clk(clk), .rst(rst), .valid(phase[READ] && charges), .addr({dropped, meter}), .length(length),
        .rd_index(rd_index), .rd_packets(rd_packets), .rd_bytes(rd_bytes)
    );

endmodule

`default_nettype wire
