// Holds one frame while the host writes it, and then gives it out, a byte a clock.
`default_nettype none

module fsngen_from_host #(
    // The buffer has 2**BYTES_W bytes; 3 or more
    parameter BYTES_W = 11
) (
    input  wire               clk,
    input  wire               rst,

    // Both pulses are ignored while busy.
    input  wire               store,
    input  wire [BYTES_W-1:2] word_index,
    input  wire [31:0]        word,
    input  wire               send,
    input  wire [BYTES_W-1:0] bytes_before_last,
    input  wire [7:0]         port,
    input  wire               direct,
    output reg                busy,

    output reg                host_valid,
    input  wire               host_ready,
    output wire [7:0]         host_data,
    output reg                host_last,
    output reg  [7:0]         host_port,
    output reg                host_direct
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BYTES_W < 3) begin : bad_bytes_w BYTES_W_must_be_3_or_more stop (); end
    endgenerate

    (* ram_style = "block", rw_addr_collision = "no", ramstyle = "no_rw_check", no_rw_check *)
    reg [31:0] words [0:(1<<(BYTES_W-2))-1];

    // The next word is fetched during the four clocks, or more, that this one lasts.
    reg [BYTES_W-1:2] read_at;
    reg [31:0]        fetched_c1, fetched_c2, current;
    reg [1:0]         lane, fetching;
    reg               starting;
    reg [BYTES_W-1:0] left;

    assign host_data = current[7:0];

    wire taken = host_valid && host_ready;
    always @(posedge clk) begin
        if (store && !busy) words[word_index] <= word;
        fetched_c1 <= words[read_at];
        fetched_c2 <= fetched_c1;

        if (starting || taken && lane == 2'd3) begin
            current <= fetched_c2;
            read_at <= read_at + 1'b1;
        end else if (taken) current <= current >> 8;
        if (taken) begin
            lane      <= lane + 2'd1;
            left      <= left - 1'b1;
            host_last <= left == 1;
        end
        if (!busy) begin
            {read_at, lane}          <= {BYTES_W{1'b0}};
            {host_direct, host_port} <= {direct, port};
            left                     <= bytes_before_last;
            host_last                <= bytes_before_last == 0;
        end

        {starting, fetching} <= {fetching, send && !busy};
        busy       <= busy ? !(taken && host_last) : send;
        host_valid <= starting || host_valid && !(host_ready && host_last);
        if (rst) {busy, host_valid, starting, fetching} <= 5'd0;
    end

endmodule

`default_nettype wire
