// Makes frames of bytes: adds the CRC-32, escapes 0x7e and 0x7d, and ends each with 0x7e.
`default_nettype none

module fsngen_frame_tx #(
    // Start of the CRC
    parameter [31:0] SEED = 32'd0
) (
    input  wire       clk,
    input  wire       rst,

    input  wire       s_valid,
    output reg        s_ready,
    input  wire [7:0] s_data,
    input  wire       s_last,

    output wire       m_valid,
    input  wire       m_ready,
    output wire [7:0] m_data
);

    // With s_ready, the states, of which one is set
    reg folding, comparing, choosing, escaping, sending, sent, flagging;
    reg [7:0] octet;
    reg [2:0] folded;
    reg       folded_all, special, ending, step;
    // A 1 enters for each byte of the CRC.
    reg [3:0] checks;

    wire [31:0] remainder;
    wire unused = &{1'b0, remainder[31:1]};
    fsngen_crc32 #(.SEED(SEED)) crc (
        .clk(clk), .step(step), .restart(!folding), .data(checks[0] ? remainder[0] : octet[0]), .remainder(remainder)
    );

    assign m_valid = escaping || sending || flagging;
    assign m_data  = escaping ? 8'h7d : flagging ? 8'h7e : octet ^ {2'd0, special, 5'd0};

    wire fold = s_ready && s_valid || sent && ending && !checks[3] || folding && !folded_all;
    always @(posedge clk) begin
        if (s_ready) begin
            octet  <= s_data;
            ending <= s_last;
        end else if (folding) octet <= {checks[0] ? !remainder[0] : octet[0], octet[7:1]};
        folded     <= folding ? folded + 3'd1 : 3'd0;
        folded_all <= folded == 3'd6;
        special    <= octet == 8'h7e || octet == 8'h7d;
        step       <= fold || flagging || rst;
        if (s_ready) checks <= 4'd0;
        else if (sent) checks <= {checks[2:0], 1'b1};

        s_ready   <= s_ready && !s_valid || sent && !ending || flagging && m_ready;
        folding   <= fold;
        comparing <= folding && folded_all;
        choosing  <= comparing;
        escaping  <= choosing && special || escaping && !m_ready;
        sending   <= choosing && !special || escaping && m_ready || sending && !m_ready;
        sent      <= sending && m_ready;
        flagging  <= sent && checks[3] || flagging && !m_ready;
        if (rst) {s_ready, folding, comparing, choosing, escaping, sending, sent, flagging} <= 8'h80;
    end

endmodule

`default_nettype wire
