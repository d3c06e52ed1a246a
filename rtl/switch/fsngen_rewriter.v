// Lays the rewritten fields of an IP, transport or ARP header, and their checksums, over the beats of fsngen_frame_out.
//
// A checksum is updated by what has changed (RFC 1624), so a wrong one stays wrong. Every input must
// have held still for five clocks when a frame with a new field is loaded.
`default_nettype none

module fsngen_rewriter #(
    // Bytes in a beat; a power of two from 4 to 64
    parameter BYTES = 8
) (
    input  wire               clk,

    // The frame as it came, by fsngen_parser. It is ARP if it is neither IPv4 nor IPv6.
    input  wire               ipv4, ipv6, tcp, udp, icmpv6, later_hops,
    input  wire [18:0]        src_total, dst_total,
    input  wire [31:0]        old_ports,
    input  wire [15:0]        ip_checksum, l4_checksum,
    input  wire [7:0]         old_class, old_ttl,
    input  wire [3:0]         flabel_top,
    input  wire [5:0]         l4_words,
    // The header begins two bytes after so many 32-bit words of the new frame.
    input  wire [3:0]         l3_words,

    // The new values count only where their flags are set. ARP's target is in the low bits of src, and in dst.
    input  wire               new_src, new_dst, new_class, new_src_port, new_dst_port, new_arp_op, new_arp_sha, new_arp_spa,
    input  wire [127:0]       src, dst,
    input  wire [15:0]        src_port, dst_port, arp_op,
    input  wire [7:0]         traffic_class, ttl,
    output wire               rewrites,

    input  wire               loads,
    input  wire               advances,
    output reg  [8*BYTES-1:0] overlay,
    output reg  [BYTES-1:0]   overlaid
);

    localparam HALVES = BYTES / 2, WORDS = BYTES / 4;
    localparam IMAGE_BYTES = 40, IMAGE_HALVES = IMAGE_BYTES / 2;

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (BYTES < 4 || BYTES > 64 || BYTES != 1 << $clog2(BYTES)) begin : bad_bytes BYTES_must_be_a_power_of_two_from_4_to_64 stop (); end
    endgenerate

    assign rewrites = new_src || new_dst || new_class || new_src_port || new_dst_port || new_arp_op || new_arp_sha || new_arp_spa;

    // ---- The checksums. Sums are plain binary until they are folded; a multiple of 0xffff keeps them above zero.

    localparam SUM_W = 22;
    localparam [SUM_W-1:0] BIAS = 32 * 65535;

    function [SUM_W-1:0] half;
        input [15:0] value;
        half = {{SUM_W-16{1'b0}}, value};
    endfunction
    function [SUM_W-1:0] four_halves;
        input [63:0] value;
        four_halves = half(value[63:48]) + half(value[47:32]) + half(value[31:16]) + half(value[15:0]);
    endfunction

    wire [127:0] own_src = ipv6 ? src : {96'd0, src[31:0]}, own_dst = ipv6 ? dst : {96'd0, dst[31:0]};
    wire [31:0]  ports = {new_src_port ? src_port : old_ports[31:16], new_dst_port ? dst_port : old_ports[15:0]};
    wire [7:0]   own_class = new_class ? traffic_class : old_class;

    reg [SUM_W-1:0] src_high_c1, src_low_c1, dst_high_c1, dst_low_c1, head_c1, ports_c1;
    reg [SUM_W-1:0] src_c2, dst_c2, ip_c2, l4_c2, ip_c3, l4_c3;
    reg [16:0]      ip_c4, l4_c4;
    reg [15:0]      ip_c5, l4_c5;
    always @(posedge clk) begin
        {src_high_c1, src_low_c1} <= {four_halves(own_src[127:64]), four_halves(own_src[63:0])};
        {dst_high_c1, dst_low_c1} <= {four_halves(own_dst[127:64]), four_halves(own_dst[63:0])};
        head_c1  <= half({ttl, own_class}) - half({old_ttl, old_class});
        ports_c1 <= four_halves({ports, ~old_ports});

        src_c2 <= new_src ? src_high_c1 + src_low_c1 - {3'd0, src_total} : {SUM_W{1'b0}};
        dst_c2 <= new_dst ? dst_high_c1 + dst_low_c1 - {3'd0, dst_total} : {SUM_W{1'b0}};
        ip_c2  <= head_c1 + half(~ip_checksum) + BIAS;
        l4_c2  <= ports_c1 + half(~l4_checksum) + BIAS;

        ip_c3 <= ip_c2 + src_c2 + dst_c2;
        l4_c3 <= l4_c2 + src_c2 + (later_hops ? {SUM_W{1'b0}} : dst_c2);
        ip_c4 <= {1'b0, ip_c3[15:0]} + {11'd0, ip_c3[SUM_W-1:16]};
        l4_c4 <= {1'b0, l4_c3[15:0]} + {11'd0, l4_c3[SUM_W-1:16]};
        ip_c5 <= ~(ip_c4[15:0] + {15'd0, ip_c4[16]});
        l4_c5 <= ~(l4_c4[15:0] + {15'd0, l4_c4[16]});
    end

    // ---- What is laid over the frame: an image of the header with its first byte at the top, the ports, and their checksum

    // Bit n of position: the header begins in word n - IMAGE_HALVES / 2 of this beat.
    localparam POSITIONS = IMAGE_HALVES / 2 + 16;
    localparam [7:0] BEAT_WORDS = WORDS[7:0];

    reg [8*IMAGE_BYTES-1:0] image;
    reg [IMAGE_BYTES-1:0]   in_image;
    reg [POSITIONS-1:0]     position;
    reg [31:0]              own_ports;
    reg [15:0]              checksum;
    reg                     sets_src_port, sets_dst_port, sets_checksum, checksum_first;
    // The words from this beat to that in which the source port, the destination port and the checksum lie; negative once it has gone
    reg [7:0]               to_src_port, to_dst_port, to_checksum;

    wire [7:0] to_ports = {4'd0, l3_words} + {2'd0, l4_words};

    function [7:0] nearer;
        input [7:0] words;
        nearer = words[7] ? words : words - BEAT_WORDS;
    endfunction

    always @(posedge clk) begin
        if (loads) begin
            image <= {4'd6, own_class, flabel_top, 32'd0, arp_op, src, dst};
            in_image <= {{2{new_class}}, 6'd0, {16{new_src}}, {16{new_dst}}};
            if (ipv4) begin
                image[8*38 +: 8]  <= own_class;
                image[8*20 +: 80] <= {ip_c5, src[31:0], dst[31:0]};
                in_image <= {1'b0, new_class, 8'd0, {2{rewrites}}, {4{new_src}}, {4{new_dst}}, 20'd0};
            end else if (!ipv6) begin
                image[8*12 +: 32] <= dst[31:0];
                in_image <= {6'd0, {2{new_arp_op}}, {6{new_arp_sha}}, {4{new_arp_spa}}, {6{new_src}}, {4{new_dst}}, 12'd0};
            end
            position <= {{POSITIONS-1{1'b0}}, 1'b1} << IMAGE_HALVES / 2 << l3_words;

            // In UDP, zero says that there is no checksum.
            {own_ports, checksum} <= {ports, udp && l4_c5 == 0 ? 16'hffff : l4_c5};
            {sets_src_port, sets_dst_port} <= {new_src_port, new_dst_port};
            {sets_checksum, checksum_first} <= {rewrites && (tcp || icmpv6 || udp && l4_checksum != 0), !tcp};
            {to_src_port, to_dst_port, to_checksum} <= {to_ports, to_ports + 8'd1, to_ports + (tcp ? 8'd4 : udp ? 8'd2 : 8'd1)};
        end else if (advances) begin
            position <= position >> WORDS;
            {to_src_port, to_dst_port, to_checksum} <= {nearer(to_src_port), nearer(to_dst_port), nearer(to_checksum)};
        end
    end

    // Headers begin in the second half of a word, so a half of the image can lie only in every other half of a beat.
    genvar h;
    generate
        for (h = 0; h < HALVES; h = h + 1) begin : halves
            localparam [7:0] WORD = h / 2;
            localparam FIRST = h % 2 == 0;
            wire is_port = FIRST ? sets_dst_port && to_dst_port == WORD : sets_src_port && to_src_port == WORD;
            wire is_checksum = sets_checksum && checksum_first == FIRST && to_checksum == WORD;

            reg [15:0] value;
            reg [1:0]  counts, here;
            integer i;
            always @* begin
                value = (FIRST ? own_ports[15:0] : own_ports[31:16]) & {16{is_port}} | checksum & {16{is_checksum}};
                counts = {2{is_port || is_checksum}};
                for (i = 1 - h % 2; i < IMAGE_HALVES; i = i + 2) begin
                    here = in_image[IMAGE_BYTES-2-2*i +: 2] & {2{position[(IMAGE_HALVES+h-1-i)/2]}};
                    value = value | image[16*(IMAGE_HALVES-1-i) +: 16] & {{8{here[1]}}, {8{here[0]}}};
                    counts = counts | here;
                end
            end
            always @(posedge clk) overlay[16*h +: 16] <= {value[7:0], value[15:8]};
            always @(posedge clk) overlaid[2*h +: 2] <= {counts[0], counts[1]};
        end
    endgenerate

endmodule

`default_nettype wire
