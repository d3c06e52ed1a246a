// Parses one frame's headers at 32 bits a clock, and holds its fields until they are taken.
//
// Words are read two bytes late, which puts every header on a word boundary. A header counts only
// if it is whole, so each has a flag, and its fields hold anything while that is clear. All flags
// are cleared between frames, so nothing of one frame can show in the next.
`default_nettype none

module fsngen_parser #(
    // Each is 0 to stop at such a header. TRANSPORT covers IPv6's extensions, and ND is neighbour discovery.
    parameter READS_MPLS = 1,
    parameter READS_PBB = 1,
    parameter READS_ARP = 1,
    parameter READS_IP = 1,
    parameter READS_TRANSPORT = 1,
    parameter READS_ND = 1,
    // 1 to pass over the tag of a diverted frame, which then counts as no tag
    parameter READS_MARK = 0
) (
    input  wire         clk,
    input  wire         rst,

    // As fsngen_header_words gives them
    input  wire         s_valid,
    output reg          s_ready,
    input  wire [31:0]  s_data,
    input  wire         s_whole,
    input  wire         s_last,

    output reg          done,
    input  wire         taken,

    output wire [47:0]  eth_dst, eth_src,
    // The outermost tag is lowest, as {is 0x88a8, TCI}; bit n of a count says "more than n". Absent ones are zero.
    output reg  [33:0]  tags,
    output reg  [1:0]   tag_count,
    output reg  [15:0]  raw_type, eth_type,
    output reg  [95:0]  labels,
    output reg  [2:0]   label_count,
    output reg  [23:0]  pbb_isid,

    output reg          has_ipv4, has_ipv6, has_arp, has_nd_target,
    output wire         has_ports, has_tcp, has_udp, has_sctp, has_icmpv4, has_icmpv6, has_nd_sll, has_nd_tll,
    // IPv4's addresses are the low bits. ARP has {sha, spa, tha} in src, and tpa in dst.
    output reg  [127:0] src, dst,
    output reg  [7:0]   traffic_class, proto, ttl,
    output reg  [15:0]  checksum, arp_op,
    output reg  [19:0]  flabel,
    output reg  [8:0]   ipv6_exthdr,
    // The first word of the transport header
    output reg  [31:0]  ports,
    output reg  [127:0] nd_target,
    output reg  [47:0]  nd_link,
    output wire [15:0]  flow_sum,
    output reg          diverted,

    // What fsngen_rewriter needs: the sums of the addresses' halves, the words from the IP header to the
    // transport's, that one's checksum, and whether a routing header holds the destination which it covers
    output reg  [18:0]  src_total, dst_total,
    output reg  [5:0]   l4_words,
    output reg  [15:0]  l4_checksum,
    output reg          later_hops
);

    // ---- Words, two bytes late

    reg         whole, finishing, finished;
    reg  [15:0] left_over;
    reg  [31:0] word;
    wire [15:0] next_low = {s_data[7:0], s_data[15:8]};
    wire        feed = s_valid && s_ready;
    // What the word would mean as the end of an Ethernet header, or the start of an LLC or ARP one
    reg         is_tpid, is_length, is_ipv4, is_ipv6, is_mpls, is_pbb, is_arp, is_snap, is_oui_0, is_arp_kind, is_arp_sizes, is_mark;

    always @(posedge clk) begin
        word      <= {left_over, next_low};
        is_tpid   <= next_low == 16'h8100 || next_low == 16'h88a8;
        // Below 0x0600, without a carry chain
        is_length <= next_low[15:11] == 0 && next_low[10:9] != 2'b11;
        is_mpls   <= next_low == 16'h8847 || next_low == 16'h8848;
        {is_ipv4, is_ipv6, is_pbb, is_arp} <= {next_low == 16'h0800, next_low == 16'h86dd, next_low == 16'h88e7, next_low == 16'h0806};
        {is_snap, is_oui_0} <= {left_over == 16'haaaa && next_low == 16'h0300, left_over == 16'd0};
        {is_arp_kind, is_arp_sizes} <= {left_over == 16'd1, left_over == 16'h0604};
        is_mark   <= READS_MARK != 0 && left_over == 16'h3000;
        whole     <= feed && s_whole;
        finishing <= feed && s_last;
        if (feed) {left_over, s_ready} <= {s_data[23:16], s_data[31:24], !s_last};
        // The extension-header flags take a clock more than the last word.
        {finished, done} <= {finishing, done || finished};
        if (taken || rst) {whole, finishing, finished, done, s_ready} <= 5'b00001;
    end

    // ---- Words to fields

    localparam ETHERNET = 0, TAG = 1, LLC = 2, SNAP = 3, MPLS = 4, PBB = 5, ARP = 6, IP = 7, IPV4 = 8, IPV6 = 9,
        NEXT = 10, EXTENSION = 11, L4 = 12, OPTION = 13, OPTION_BODY = 14, STATES = 15;
    localparam [STATES-1:0] STOP = 0;
    localparam [STATES-1:0] BUILT = {{2{READS_ND != 0}}, {3{READS_TRANSPORT != 0}}, {3{READS_IP != 0}},
        READS_ARP != 0, READS_PBB != 0, READS_MPLS != 0, 4'b1111};

    reg [STATES-1:0] state;
    // Bit n: this is word n of its header.
    reg [9:0]   at;
    // header_left is negative on a header's last word, and packet_left past the IP packet's.
    reg [9:0]   header_left;
    reg [14:0]  packet_left;
    reg         may_ipv4, may_ipv6, is_88a8, later_fragment, in_fragment, seen_dest_twice;
    reg         has_l4, has_link, wants_link, announce;
    reg [95:0]  macs;
    reg [15:0]  address_sum, mac_sum;
    reg [5:0]   ip_words;
    reg [7:0]   next_proto;
    reg [2:0]   rank;
    reg         tcp, udp, sctp, proto_1, proto_58, fragment, authentication, has_options;

    wire [STATES-1:0] in = state & BUILT;
    wire [15:0] low = word[15:0];
    wire [18:0] halves = {3'd0, word[31:16]} + {3'd0, low};
    wire header_ends = header_left[9];
    wire at_mark = is_mark && !is_88a8 && !tag_count[0] && !diverted;
    wire icmpv4 = has_ipv4 && proto_1, icmpv6 = has_ipv6 && proto_58;
    wire is_nd = ports[31:16] == 16'h8700 || ports[31:16] == 16'h8800;

    task enter(input integer next);
        {state, at} <= {{{STATES-1{1'b0}}, 1'b1} << next, 10'd1};
    endtask

    task take_proto(input [7:0] number);
        begin
            {proto, tcp, udp, sctp} <= {number, number == 8'd6, number == 8'd17, number == 8'd132};
            {proto_1, proto_58, fragment, authentication} <= {number == 8'd1, number == 8'd58, number == 8'd44, number == 8'd51};
            has_options <= number == 8'd0 || number == 8'd43 || number == 8'd60;
        end
    endtask

    task take_type(input in_snap);
        begin
            {eth_type, may_ipv4, may_ipv6} <= {is_length ? 16'h05ff : low, is_ipv4, is_ipv6};
            {state, at} <= {STOP, 10'd1};
            state[TAG]  <= !in_snap && is_tpid && !(state[TAG] && tag_count[0]);
            state[LLC]  <= !in_snap && is_length;
            state[MPLS] <= !in_snap && is_mpls;
            state[PBB]  <= is_pbb;
            state[ARP]  <= is_arp;
            state[IP]   <= is_ipv4 || is_ipv6;
            if (!in_snap) {raw_type, is_88a8} <= {low, low[3]};
        end
    endtask

    always @(posedge clk) begin
        announce <= 1'b0;
        if (whole && !packet_left[14]) begin
            at          <= at << 1;
            header_left <= header_left - 1'b1;
            packet_left <= packet_left - 1'b1;
            ip_words    <= ip_words + 1'b1;

            (* parallel_case *)
            case (1'b1)
            in[ETHERNET]: begin
                macs <= at[3] ? {macs[79:0], word[31:16]} : {macs[63:0], word};
                // The first word begins with what the frame before left over.
                mac_sum <= (at[0] ? 16'd0 : mac_sum ^ word[31:16]) ^ (at[3] ? 16'd0 : low);
                if (at[3]) take_type(1'b0);
            end
            in[TAG]: begin
                if (at_mark) diverted <= 1'b1;
                else if (tag_count[0]) {tag_count[1], tags[33:17]} <= {1'b1, is_88a8, word[31:16]};
                else {tag_count[0], tags[16:0]} <= {1'b1, is_88a8, word[31:16]};
                take_type(1'b0);
            end
            in[LLC]: begin
                enter(SNAP);
                state[SNAP] <= is_snap;
            end
            in[SNAP]: begin
                state <= STOP;
                if (is_oui_0) take_type(1'b1);
            end
            in[MPLS]: begin
                if (at[0]) labels[31:0] <= word;
                if (at[1]) labels[63:32] <= word;
                if (at[2]) {labels[95:64], state} <= {word, STOP};
                {label_count, may_ipv4, may_ipv6} <= {label_count[1:0], 3'b111};
                if (word[8]) enter(IP);
            end
            in[PBB]: {pbb_isid, state} <= {word[23:0], STOP};
            in[ARP]: begin
                if (at[0] && !(is_arp_kind && is_ipv4) || at[1] && !is_arp_sizes || at[6]) state <= STOP;
                if (at[1]) arp_op <= low;
                if (at[6]) {dst[31:0], has_arp} <= {word, 1'b1};
                else src <= {src[95:0], word};
            end

            in[IP]: begin
                {state, flabel, address_sum} <= {STOP, word[19:0], 16'd0};
                {src_total, dst_total, later_hops, ip_words} <= 1;
                // Nothing says what lies beneath labels, so it may be ARP too.
                state[ARP]    <= label_count[0] && is_arp_kind && is_ipv4;
                state[IPV4]   <= may_ipv4 && word[31:28] == 4'd4 && word[27:24] >= 4'd5;
                state[IPV6]   <= may_ipv6 && word[31:28] == 4'd6;
                traffic_class <= word[29] ? word[27:20] : word[23:16];
                header_left   <= {6'd0, word[27:24]} - 10'd3;
                if (!word[29]) packet_left <= {1'b0, low[15:2]} - 15'd2;
            end
            in[IPV4]: begin
                if (at[1]) later_fragment <= word[12:0] != 0;
                if (at[2]) {ttl, checksum} <= {word[31:24], low};
                if (at[2]) take_proto(word[23:16]);
                if (at[3]) {src, src_total} <= {src[95:0], word, src_total + halves};
                if (at[4]) {dst, dst_total} <= {dst[95:0], word, dst_total + halves};
                if (at[3] || at[4]) address_sum <= address_sum ^ word[31:16] ^ low;
                if (header_ends) begin
                    has_ipv4 <= 1'b1;
                    enter(NEXT);
                    state[NEXT] <= !later_fragment;
                end
            end
            in[IPV6]: begin
                if (at[1]) {packet_left, ttl} <= {{1'b0, word[31:18]} + 15'd7, low[7:0]};
                if (at[1]) take_proto(low[15:8]);
                if (|at[5:2]) {src, src_total} <= {src[95:0], word, src_total + halves};
                if (|at[9:6]) {dst, dst_total} <= {dst[95:0], word, dst_total + halves};
                if (!at[1]) address_sum <= address_sum ^ word[31:16] ^ low;
                if (at[9]) begin
                    {has_ipv6, announce} <= 2'b11;
                    enter(NEXT);
                end
            end

            // The first word after an IP header or an extension
            in[NEXT]: begin
                {state, ports, next_proto} <= {STOP, word, word[31:24]};
                {in_fragment, later_fragment} <= {fragment, word[15:3] != 0};
                {l4_words, l4_checksum} <= {ip_words, low};
                if (proto == 8'd43 && word[7:0] != 0) later_hops <= 1'b1;
                state[EXTENSION] <= has_ipv6 && (has_options || fragment || authentication);
                state[L4]   <= tcp || udp || sctp || icmpv4 || icmpv6;
                has_l4      <= icmpv6;
                header_left <= fragment ? ~10'd0 : authentication ? {2'd0, word[23:16]} - 1'b1 : {1'b0, word[23:16], 1'b0} - 1'b1;
            end
            in[EXTENSION]: if (header_ends) begin
                state <= STOP;
                if (!(in_fragment && later_fragment)) begin
                    take_proto(next_proto);
                    announce <= 1'b1;
                    enter(NEXT);
                end
            end
            in[L4]: begin
                if (at[1] && (udp || icmpv4) || at[2] && sctp || at[4] && tcp) {has_l4, state} <= {1'b1, STOP};
                if (udp || tcp) l4_checksum <= udp ? low : word[31:16];
                nd_target <= {nd_target[95:0], word};
                if (at[1] && icmpv6 && !is_nd) state <= STOP;
                if (at[5]) begin
                    has_nd_target <= 1'b1;
                    enter(OPTION);
                end
            end
            in[OPTION]: begin
                // A solicitation (135) has the source's address, type 1; an advertisement the target's, type 2.
                wants_link  <= word[31:16] == (ports[24] ? 16'h0101 : 16'h0201);
                nd_link[47:32] <= low;
                header_left <= {1'b0, word[23:16], 1'b0} - 10'd3;
                enter(OPTION_BODY);
                state[OPTION_BODY] <= word[23:16] != 0;
            end
            in[OPTION_BODY]: if (header_ends) begin
                nd_link[31:0] <= word;
                if (wants_link) {has_link, state} <= {1'b1, STOP};
                else enter(OPTION);
            end
            default: ;
            endcase
        end

        if (taken || rst) begin
            enter(ETHERNET);
            packet_left <= 15'h3fff;
            {tags, tag_count, labels, label_count, pbb_isid, announce, diverted} <= 0;
            {has_ipv4, has_ipv6, has_arp, has_l4, has_nd_target, has_link} <= 6'd0;
        end
    end

    // ---- The extension-header flags, a clock after each header is named

    wire       is_dest = proto == 8'd60;
    wire [6:0] flag = {proto == 8'd0, proto == 8'd43, proto == 8'd44, is_dest, proto == 8'd51, proto == 8'd50, proto == 8'd59};
    wire [2:0] new_rank = flag[6] ? 3'd1 : is_dest ? (rank < 3'd2 ? 3'd2 : 3'd7) : flag[5] ? 3'd3 : flag[4] ? 3'd4 : flag[2] ? 3'd5 : 3'd6;
    wire       repeated = |(flag & ipv6_exthdr[6:0]);

    always @(posedge clk) begin
        if (announce) begin
            ipv6_exthdr <= ipv6_exthdr | {|flag[6:1] && new_rank < rank, repeated && (!is_dest || seen_dest_twice), flag};
            {rank, seen_dest_twice} <= {new_rank, seen_dest_twice || is_dest && repeated};
        end
        if (taken || rst) {ipv6_exthdr, rank, seen_dest_twice} <= 0;
    end

    assign {eth_dst, eth_src} = macs;
    assign {has_tcp, has_udp, has_sctp, has_icmpv4, has_icmpv6} = has_l4 ? {tcp, udp, sctp, icmpv4, icmpv6} : 5'd0;
    assign has_ports = has_tcp || has_udp || has_sctp;
    assign {has_nd_sll, has_nd_tll} = has_link ? {ports[24], !ports[24]} : 2'd0;
    assign flow_sum = (has_ipv4 || has_ipv6 ? address_sum : mac_sum) ^ (has_ports ? ports[31:16] ^ ports[15:0] : 16'd0);

endmodule

`default_nettype wire
