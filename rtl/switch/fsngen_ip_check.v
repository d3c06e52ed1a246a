// Watches the words that a parser takes, and says whether a router may forward the frame unaided.
//
// That takes IPv4 or IPv6 straight after the Ethernet header, with no options, a right checksum and no
// martian address. Its outputs are ready when the parser is done. They mean nothing if the frame is shorter than ip_length + 14.
`default_nettype none

module fsngen_ip_check (
    input  wire        clk,
    input  wire        rst,
    input  wire        feed,
    input  wire [31:0] s_data,
    input  wire        taken,
    output wire        is_plain,
    output reg  [16:0] ip_length
);

    localparam [16:0] IPV4_HEADER = 17'd20, IPV6_HEADER = 17'd40;

    // Bit n: word holds bytes 4n to 4n + 3 of the frame, the first at the top.
    reg [9:0]  next_at, at;
    reg [31:0] word;
    reg [19:0] sum;
    reg [16:0] folded;
    reg        ipv4, ipv6, too_short, odd;

    wire [15:0] high = word[31:16], low = word[15:0];
    // 0/8, 127/8 and 224/3; then ::/16, fe80::/10 and ff00::/8. Each address starts in the low half of a word.
    wire martian_ipv4 = low[15:8] == 8'd0 || low[15:8] == 8'd127 || &low[15:13];
    wire martian_ipv6 = low == 16'd0 || low[15:6] == 10'b1111111010 || &low[15:8];
    wire hop_by_hop = high[15:8] == 8'd0;
    wire unused = &{1'b0, at[2:0]};

    always @(posedge clk) begin
        word <= {s_data[7:0], s_data[15:8], s_data[23:16], s_data[31:24]};
        at   <= feed ? next_at : 10'd0;
        if (feed) next_at <= next_at << 1;

        if (at[3]) {ipv4, ipv6, odd} <= {high == 16'h0800 && low[15:8] == 8'h45, high == 16'h86dd && low[15:12] == 4'd6, 1'b0};
        if (at[4]) ip_length <= ipv4 ? {1'b0, high} : {1'b0, low} + IPV6_HEADER;
        if (ipv4 ? (at[6] || at[7]) && martian_ipv4 : (at[5] || at[9]) && martian_ipv6 || at[5] && hop_by_hop) odd <= 1'b1;
        too_short <= ip_length < IPV4_HEADER;

        if (at[3]) sum <= {4'd0, low};
        if (|at[8:4]) sum <= sum + {4'd0, high} + (at[8] ? 20'd0 : {4'd0, low});
        folded <= {1'b0, sum[15:0]} + {13'd0, sum[19:16]};

        if (taken || rst) {next_at, at, ipv4, ipv6} <= {10'd1, 10'd0, 2'b00};
    end

    // Ten halves sum to less than 2 * 0xffff once folded, so only one value is right.
    assign is_plain = !odd && (ipv6 || ipv4 && !too_short && folded == 17'hffff);

endmodule

`default_nettype wire
