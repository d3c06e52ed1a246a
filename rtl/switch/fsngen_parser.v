// Parses one frame's headers at 32 bits a clock, and holds its fields until they are taken.
//
// Words are read two bytes late, which puts every header on a word boundary. A header counts only
// if it is whole, so each has a flag, and a field whose flag is clear is zero. All flags are cleared
// between frames, so nothing of one frame can show in the next.
`default_nettype none

module fsngen_parser (
    input  wire         clk,
    input  wire         rst,

    output wire         has_room,
    input  wire         push,
    input  wire [63:0]  beat,
    input  wire [1:0]   halves,
    input  wire         ends,

    output reg          done,
    input  wire         taken,

    output wire [47:0]  eth_dst, eth_src,
    // The outermost tag is lowest, as {is 0x88a8, TCI}; bit n of a count says "more than n".
    output reg  [33:0]  tags,
    output reg  [1:0]   tag_count,
    output reg  [15:0]  raw_type, eth_type,
    output reg  [95:0]  labels,
    output reg  [2:0]   label_count,
    output reg          has_ipv4, has_ipv6,
    output reg  [7:0]   ttl,
    output reg  [15:0]  checksum,
    output wire [15:0]  flow_sum,

    output wire [5:0]   ip_dscp,
    output wire [1:0]   ip_ecn,
    output wire [7:0]   ip_proto,
    output wire [31:0]  ipv4_src, ipv4_dst,
    output wire [127:0] ipv6_src, ipv6_dst, ipv6_nd_target,
    output wire [19:0]  ipv6_flabel,
    output reg  [8:0]   ipv6_exthdr,
    output wire [15:0]  l4_src, l4_dst, tcp_src, tcp_dst, udp_src, udp_dst, sctp_src, sctp_dst, arp_op,
    output wire [7:0]   icmpv4_type, icmpv4_code, icmpv6_type, icmpv6_code,
    output wire [31:0]  arp_spa, arp_tpa,
    output wire [47:0]  arp_sha, arp_tha, ipv6_nd_sll, ipv6_nd_tll,
    output reg  [23:0]  pbb_isid
);

    // ---- Beats to words

    wire        queued, queued_ends;
    wire [1:0]  queued_halves;
    wire [63:0] bytes;
    wire [6:0]  unused_credit;
    reg         second_half, feeding, whole, finishing, finished;
    reg  [15:0] left_over;
    reg  [31:0] word;
    wire [31:0] half = second_half ? bytes[63:32] : bytes[31:0];
    wire [15:0] next_low = {half[7:0], half[15:8]};
    wire        feed = feeding && queued;
    // What the word would mean as the end of an Ethernet header, or the start of an LLC or ARP one
    reg         is_tpid, is_length, is_ipv4, is_ipv6, is_mpls, is_pbb, is_arp, is_snap, is_oui_0, is_arp_kind, is_arp_sizes;

    fsngen_credit_link #(.WIDTH(67), .DEPTH(64), .LEAD(4)) beats (
        .clk(clk), .rst(rst), .credit(unused_credit), .has_room(has_room), .push(push), .push_data({ends, halves, beat}),
        .m_valid(queued), .m_ready(feeding && second_half), .m_data({queued_ends, queued_halves, bytes})
    );

    always @(posedge clk) begin
        word      <= {left_over, next_low};
        is_tpid   <= next_low == 16'h8100 || next_low == 16'h88a8;
        // Below 0x0600, without a carry chain
        is_length <= next_low[15:11] == 0 && next_low[10:9] != 2'b11;
        is_mpls   <= next_low == 16'h8847 || next_low == 16'h8848;
        {is_ipv4, is_ipv6, is_pbb, is_arp} <= {next_low == 16'h0800, next_low == 16'h86dd, next_low == 16'h88e7, next_low == 16'h0806};
        {is_snap, is_oui_0} <= {left_over == 16'haaaa && next_low == 16'h0300, left_over == 16'd0};
        {is_arp_kind, is_arp_sizes} <= {left_over == 16'd1, left_over == 16'h0604};
        whole     <= feed && queued_halves[second_half];
        finishing <= feed && second_half && queued_ends;
        if (feed) {left_over, second_half, feeding} <= {half[23:16], half[31:24], !second_half, !(second_half && queued_ends)};
        // The extension-header flags take a clock more than the last word.
        {finished, done} <= {finishing, done || finished};
        if (taken || rst) {whole, finishing, finished, done, second_half, feeding} <= 6'b000001;
    end

    // ---- Words to fields

    localparam ETHERNET = 0, TAG = 1, LLC = 2, SNAP = 3, MPLS = 4, PBB = 5, ARP = 6, IP = 7, IPV4 = 8, IPV6 = 9,
        NEXT = 10, EXTENSION = 11, L4 = 12, OPTION = 13, OPTION_BODY = 14, STATES = 15;
    localparam [STATES-1:0] STOP = 0;

    reg [STATES-1:0] state;
    // Bit n: this is word n of its header.
    reg [9:0]   at;
    // header_left is negative on a header's last word, and packet_left past the IP packet's.
    reg [9:0]   header_left;
    reg [14:0]  packet_left;
    reg         may_ipv4, may_ipv6, is_88a8, later_fragment, in_fragment, seen_dest_twice;
    reg         has_arp, has_l4, has_target, has_link, wants_link, announce;
    reg [95:0]  macs;
    reg [127:0] src, dst, target;
    reg [47:0]  link;
    reg [31:0]  ports;
    reg [19:0]  flabel;
    reg [15:0]  address_sum, op;
    reg [7:0]   traffic_class, proto, next_proto;
    reg [2:0]   rank;
    reg         tcp, udp, sctp, proto_1, proto_58, fragment, authentication, has_options;

    wire [15:0] low = word[15:0];
    wire header_ends = header_left[9];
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

            (* parallel_case *)
            case (1'b1)
            state[ETHERNET]: begin
                macs <= at[3] ? {macs[79:0], word[31:16]} : {macs[63:0], word};
                if (at[3]) take_type(1'b0);
            end
            state[TAG]: begin
                if (tag_count[0]) tags[33:17] <= {is_88a8, word[31:16]};
                else tags[16:0] <= {is_88a8, word[31:16]};
                tag_count <= {tag_count[0], 1'b1};
                take_type(1'b0);
            end
            state[LLC]: begin
                enter(SNAP);
                state[SNAP] <= is_snap;
            end
            state[SNAP]: begin
                state <= STOP;
                if (is_oui_0) take_type(1'b1);
            end
            state[MPLS]: begin
                if (at[0]) labels[31:0] <= word;
                if (at[1]) labels[63:32] <= word;
                if (at[2]) {labels[95:64], state} <= {word, STOP};
                {label_count, may_ipv4, may_ipv6} <= {label_count[1:0], 3'b111};
                if (word[8]) enter(IP);
            end
            state[PBB]: {pbb_isid, state} <= {word[23:0], STOP};
            state[ARP]: begin
                if (at[0] && !(is_arp_kind && is_ipv4) || at[1] && !is_arp_sizes || at[6]) state <= STOP;
                if (at[1]) op <= low;
                if (at[6]) {dst[31:0], has_arp} <= {word, 1'b1};
                else src <= {src[95:0], word};
            end

            state[IP]: begin
                {state, flabel, address_sum} <= {STOP, word[19:0], 16'd0};
                state[IPV4]   <= may_ipv4 && word[31:28] == 4'd4 && word[27:24] >= 4'd5;
                state[IPV6]   <= may_ipv6 && word[31:28] == 4'd6;
                traffic_class <= word[29] ? word[27:20] : word[23:16];
                header_left   <= {6'd0, word[27:24]} - 10'd3;
                if (!word[29]) packet_left <= {1'b0, low[15:2]} - 15'd2;
            end
            state[IPV4]: begin
                if (at[1]) later_fragment <= word[12:0] != 0;
                if (at[2]) {ttl, checksum} <= {word[31:24], low};
                if (at[2]) take_proto(word[23:16]);
                if (at[3]) src <= {src[95:0], word};
                if (at[4]) dst <= {dst[95:0], word};
                if (at[3] || at[4]) address_sum <= address_sum ^ word[31:16] ^ low;
                if (header_ends) begin
                    has_ipv4 <= 1'b1;
                    enter(NEXT);
                    state[NEXT] <= !later_fragment;
                end
            end
            state[IPV6]: begin
                if (at[1]) {packet_left, ttl} <= {{1'b0, word[31:18]} + 15'd7, low[7:0]};
                if (at[1]) take_proto(low[15:8]);
                if (|at[5:2]) src <= {src[95:0], word};
                if (|at[9:6]) dst <= {dst[95:0], word};
                if (!at[1]) address_sum <= address_sum ^ word[31:16] ^ low;
                if (at[9]) begin
                    {has_ipv6, announce} <= 2'b11;
                    enter(NEXT);
                end
            end

            // The first word after an IP header or an extension
            state[NEXT]: begin
                {state, ports, next_proto} <= {STOP, word, word[31:24]};
                {in_fragment, later_fragment} <= {fragment, word[15:3] != 0};
                state[EXTENSION] <= has_ipv6 && (has_options || fragment || authentication);
                state[L4]   <= tcp || udp || sctp || icmpv4 || icmpv6;
                has_l4      <= icmpv6;
                header_left <= fragment ? ~10'd0 : authentication ? {2'd0, word[23:16]} - 1'b1 : {1'b0, word[23:16], 1'b0} - 1'b1;
            end
            state[EXTENSION]: if (header_ends) begin
                state <= STOP;
                if (!(in_fragment && later_fragment)) begin
                    take_proto(next_proto);
                    announce <= 1'b1;
                    enter(NEXT);
                end
            end
            state[L4]: begin
                if (at[1] && (udp || icmpv4) || at[2] && sctp || at[4] && tcp) {has_l4, state} <= {1'b1, STOP};
                target <= {target[95:0], word};
                if (at[1] && icmpv6 && !is_nd) state <= STOP;
                if (at[5]) begin
                    has_target <= 1'b1;
                    enter(OPTION);
                end
            end
            state[OPTION]: begin
                // A solicitation (135) has the source's address, type 1; an advertisement the target's, type 2.
                wants_link  <= word[31:16] == (ports[24] ? 16'h0101 : 16'h0201);
                link[47:32] <= low;
                header_left <= {1'b0, word[23:16], 1'b0} - 10'd3;
                enter(OPTION_BODY);
                state[OPTION_BODY] <= word[23:16] != 0;
            end
            state[OPTION_BODY]: if (header_ends) begin
                link[31:0] <= word;
                if (wants_link) {has_link, state} <= {1'b1, STOP};
                else enter(OPTION);
            end
            default: ;
            endcase
        end

        if (taken || rst) begin
            enter(ETHERNET);
            packet_left <= 15'h3fff;
            {tags, tag_count, labels, label_count, pbb_isid, announce} <= 0;
            {has_ipv4, has_ipv6, has_arp, has_l4, has_target, has_link} <= 6'd0;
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

    wire has_ip = has_ipv4 || has_ipv6;

    assign {eth_dst, eth_src} = macs;
    assign {ip_dscp, ip_ecn, ip_proto} = has_ip ? {traffic_class, proto} : 16'd0;
    assign {ipv4_src, ipv4_dst} = has_ipv4 ? {src[31:0], dst[31:0]} : 64'd0;
    assign {ipv6_src, ipv6_dst, ipv6_flabel} = has_ipv6 ? {src, dst, flabel} : 276'd0;
    assign {l4_src, l4_dst} = has_l4 && (tcp || udp || sctp) ? ports : 32'd0;
    assign {tcp_src, tcp_dst} = has_l4 && tcp ? ports : 32'd0;
    assign {udp_src, udp_dst} = has_l4 && udp ? ports : 32'd0;
    assign {sctp_src, sctp_dst} = has_l4 && sctp ? ports : 32'd0;
    assign {icmpv4_type, icmpv4_code} = has_l4 && icmpv4 ? ports[31:16] : 16'd0;
    assign {icmpv6_type, icmpv6_code} = has_l4 && icmpv6 ? ports[31:16] : 16'd0;
    assign ipv6_nd_target = has_target ? target : 128'd0;
    assign ipv6_nd_sll = has_link && ports[24] ? link : 48'd0;
    assign ipv6_nd_tll = has_link && !ports[24] ? link : 48'd0;
    assign {arp_op, arp_sha, arp_spa, arp_tha, arp_tpa} = has_arp ? {op, src, dst[31:0]} : 176'd0;
    assign flow_sum = (has_ip ? address_sum : 16'd0) ^ l4_src ^ l4_dst;

endmodule

`default_nettype wire
