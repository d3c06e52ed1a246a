// Gives the fabric its time, and knows when a lookup has left it.
//
// A time is {epoch, ticks}. The next epoch begins only once all of the one before this has left,
// so times in the fabric never span enough to be confused when they wrap. If the ticks run out
// first, as when an output is blocked, the inputs close. A fence waits for two new epochs.
`default_nettype none

module fsngen_fabric_clock #(
    // Inputs and outputs of the fabric
    parameter INPUTS = 2,
    parameter OUTPUTS = 2,
    // Clocks through the empty fabric
    parameter LATENCY = 20,
    // Width of a time: 2 for the epoch, and room for the ticks of eight times LATENCY
    parameter TIME_W = 10
) (
    input  wire               clk,
    input  wire               rst,

    output wire [TIME_W-1:0]  now,
    output wire               open,
    input  wire [INPUTS-1:0]  entered,
    input  wire [OUTPUTS-1:0] left,
    // The lowest bit of the epoch of what left
    input  wire [OUTPUTS-1:0] left_odd,

    input  wire               fence,
    output wire               draining
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (INPUTS < 1) begin : bad_inputs INPUTS_must_be_1_or_more stop (); end
        if (OUTPUTS < 1) begin : bad_outputs OUTPUTS_must_be_1_or_more stop (); end
        if (TIME_W < 2 + $clog2(8 * LATENCY)) begin : bad_time_w TIME_W_must_hold_the_epoch_and_8_times_LATENCY stop (); end
    endgenerate

    localparam TICK_W = TIME_W - 2;
    localparam COUNT_W = TICK_W + $clog2(INPUTS);
    localparam [31:0] SETTLE = LATENCY;

    reg [1:0]        epoch, fences;
    reg [TICK_W-1:0] ticks;
    // Counts down past zero while the last epoch is empty, until the last of its times has gone too.
    reg [TICK_W-1:0] settling;
    // After reset, times are junk until they have flowed through once.
    reg              started;

    assign now = {epoch, ticks};
    assign open = started && !ticks[TICK_W-1];
    assign draining = fences[0];

    wire [1:0] empty;

    genvar odd;
    generate
        for (odd = 0; odd < 2; odd = odd + 1) begin : epochs
            localparam [0:0] ODD = odd;
            reg [INPUTS-1:0]  entries;
            reg [OUTPUTS-1:0] exits;
            reg [COUNT_W-1:0] entry_count, exit_count, in_flight;
            reg [COUNT_W-1:0] entry_sum, exit_sum;
            reg               none;
            integer n;
            always @* begin
                {entry_sum, exit_sum} = 0;
                for (n = 0; n < INPUTS; n = n + 1) entry_sum = entry_sum + {{COUNT_W-1{1'b0}}, entries[n]};
                for (n = 0; n < OUTPUTS; n = n + 1) exit_sum = exit_sum + {{COUNT_W-1{1'b0}}, exits[n]};
            end
            always @(posedge clk) begin
                entries <= entered & {INPUTS{epoch[0] == ODD}};
                exits   <= left & ~(left_odd ^ {OUTPUTS{ODD}});
                {entry_count, exit_count} <= {entry_sum, exit_sum};
                in_flight <= in_flight + entry_count - exit_count;
                none      <= in_flight == 0;
                if (rst) {entries, exits, entry_count, exit_count, in_flight, none} <= 0;
            end
            assign empty[odd] = none;
        end
    endgenerate

    wire next_epoch = settling[TICK_W-1];

    always @(posedge clk) begin
        ticks    <= ticks + {{TICK_W-1{1'b0}}, open};
        settling <= empty[!epoch[0]] ? settling - 1'b1 : SETTLE[TICK_W-1:0];
        if (next_epoch) begin
            {started, ticks, settling} <= {1'b1, {TICK_W{1'b0}}, SETTLE[TICK_W-1:0]};
            {epoch, fences} <= {epoch + 1'b1, fences >> 1};
        end
        if (fence) fences <= 2'b11;
        if (rst) {started, epoch, fences, ticks, settling} <= {5'd0, {TICK_W{1'b0}}, SETTLE[TICK_W-1:0]};
    end

endmodule

`default_nettype wire
