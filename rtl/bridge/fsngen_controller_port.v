// A switch's controller port, as registers that a host polls. Frames wait in both directions, so the
// serial line sets the pace, and neither forwarding nor a table write ever waits for a frame.
//
// Word addresses:
//   0x0100  the ordinary queue, and 0x0104 the urgent one. Word 0 is the head and word 1 the origin of
//           its oldest frame, and word 2 its drops. A write to word 0 removes that frame.
//   0x0108  SEND: writing {direct, port (8), length - 1 (16)} sends the frame; reads 1 until it has gone
//   0x0109  URGENT_TABLE: {in use, table (8)}
//   0x010a  the metadata of the oldest ordinary frame, low word first, and 0x010e that of the oldest urgent one
//   0x4000  the frame to send
//   0x8000  the oldest ordinary frame, and 0xc000 the oldest urgent one
`default_nettype none

module fsngen_controller_port #(
    // Width of a beat: a power of two, 8 or more
    parameter DATA_W = 64,
    // Each of the three buffers has 2**BYTES_W bytes
    parameter BYTES_W = 11,
    // Bits of a rule's number that are kept
    parameter RULE_W = 8,
    // 64 if frames come with metadata, or else 0
    parameter METADATA_W = 0
) (
    input  wire                clk,
    input  wire                rst,

    // As fsngen_board_bus drives them
    input  wire                reg_valid,
    input  wire                reg_write,
    input  wire [15:0]         reg_addr,
    input  wire [31:0]         reg_wdata,
    output wire                reg_done,
    output reg  [31:0]         reg_rdata,

    // All that leaves the core, with {metadata, rule, table, ingress port}
    input  wire                core_valid,
    input  wire [DATA_W-1:0]   core_data,
    input  wire [DATA_W/8-1:0] core_keep,
    input  wire                core_last,
    input  wire [7:0]          core_dest,
    input  wire [METADATA_W+RULE_W+15:0] core_user,

    // Straight from the Ethernet ports
    input  wire                diverted_valid,
    input  wire [DATA_W-1:0]   diverted_data,
    input  wire [DATA_W/8-1:0] diverted_keep,
    input  wire                diverted_last,
    input  wire [7:0]          diverted_port,

    output wire                host_valid,
    input  wire                host_ready,
    output wire [7:0]          host_data,
    output wire                host_last,
    output wire [7:0]          host_port,
    output wire                host_direct
);

    localparam [1:0] REGISTERS = 2'd0, OUTGOING = 2'd1;
    localparam [3:0] SEND = 4'h8, URGENT_TABLE = 4'h9;
    localparam USER_W = 1 + METADATA_W + RULE_W + 16, LANES = DATA_W / 8, BEAT_W = USER_W + LANES + DATA_W;
    // The host reads whole words.
    localparam STORED_W = DATA_W < 32 ? 32 : DATA_W;
    // Long enough for all that an address chooses to settle
    localparam ACCESS_CLOCKS = 7;

    reg              for_host, for_host_last;
    reg [BEAT_W-1:0] for_host_beat;
    always @(posedge clk) begin
        for_host <= core_valid && core_dest == 8'd0 && !rst;
        {for_host_last, for_host_beat} <= {core_last, 1'b0, core_user, core_keep, core_data};
    end

    wire              merged_valid, merged_last;
    wire [1:0]        lost;
    wire [USER_W-1:0] merged_user;
    wire [LANES-1:0]  merged_keep;
    wire [DATA_W-1:0] merged_data;
    fsngen_frame_merge #(.BEAT_W(BEAT_W)) merge (
        .clk(clk), .rst(rst),
        .a_valid(for_host), .a_last(for_host_last), .a_beat(for_host_beat),
        .b_valid(diverted_valid), .b_last(diverted_last), .b_beat({1'b1, {(METADATA_W+RULE_W+8){1'b0}}, diverted_port, diverted_keep, diverted_data}),
        .valid(merged_valid), .last(merged_last), .beat({merged_user, merged_keep, merged_data}), .lost(lost)
    );

    wire                  valid, last;
    wire [USER_W-1:0]     user;
    wire [STORED_W/8-1:0] keep;
    wire [STORED_W-1:0]   data;
    generate
        if (DATA_W < STORED_W) begin : narrow
            wire unused_ready;
            fsngen_frame_packer #(.S_BYTES(LANES), .M_BYTES(STORED_W / 8), .USER_W(USER_W)) packer (
                .clk(clk), .rst(rst),
                .s_valid(merged_valid), .s_ready(unused_ready), .s_data(merged_data), .s_keep(merged_keep), .s_last(merged_last), .s_user(merged_user),
                .m_valid(valid), .m_ready(1'b1), .m_data(data), .m_keep(keep), .m_last(last), .m_user(user)
            );
        end else begin : wide
            assign {valid, last, user, keep, data} = {merged_valid, merged_last, merged_user, merged_keep, merged_data};
        end
    endgenerate

    wire [1:0] region = reg_addr[15:14];
    wire [3:0] register = reg_addr[3:0];
    wire       unused = &{1'b0, reg_addr};

    reg [ACCESS_CLOCKS-1:0] accessing;
    reg                     urgent, writing, pop, send, store;
    reg [8:0]               urgent_table;
    wire                    busy;
    wire [31:0]             head, origin, word, drops;
    wire [63:0]             metadata;

    assign reg_done = accessing[ACCESS_CLOCKS-1];

    always @(posedge clk) begin
        accessing <= {accessing[ACCESS_CLOCKS-2:0], reg_valid};
        urgent    <= region == REGISTERS ? register[2] : region[0];
        writing   <= reg_valid && reg_write && region == REGISTERS;
        store     <= reg_valid && reg_write && region == OUTGOING;
        pop       <= writing && !register[3] && register[1:0] == 2'd0;
        send      <= writing && register == SEND;
        if (writing && register == URGENT_TABLE) urgent_table <= reg_wdata[8:0];

        if (region != REGISTERS) reg_rdata <= word;
        else if (register[3] && register[1]) reg_rdata <= register[0] ? metadata[63:32] : metadata[31:0];
        else if (register[3]) reg_rdata <= register[0] ? {23'd0, urgent_table} : {31'd0, busy};
        else reg_rdata <= register[1] ? drops : register[0] ? origin : head;
        if (rst) {accessing, urgent_table} <= {(ACCESS_CLOCKS+9){1'b0}};
    end

    fsngen_to_host #(.DATA_W(STORED_W), .BYTES_W(BYTES_W), .RULE_W(RULE_W), .METADATA_W(METADATA_W)) to_host (
        .clk(clk), .rst(rst),
        .valid(valid), .data(data), .keep(keep), .last(last), .user(user), .lost(lost), .urgent_table(urgent_table),
        .urgent(urgent), .word_index(reg_addr[BYTES_W-3:0]), .head(head), .origin(origin), .metadata(metadata), .word(word), .drops(drops), .pop(pop)
    );

    fsngen_from_host #(.BYTES_W(BYTES_W)) from_host (
        .clk(clk), .rst(rst),
        .store(store), .word_index(reg_addr[BYTES_W-3:0]), .word(reg_wdata),
        .send(send), .bytes_before_last(reg_wdata[BYTES_W-1:0]), .port(reg_wdata[23:16]), .direct(reg_wdata[24]), .busy(busy),
        .host_valid(host_valid), .host_ready(host_ready), .host_data(host_data), .host_last(host_last),
        .host_port(host_port), .host_direct(host_direct)
    );

endmodule

`default_nettype wire
