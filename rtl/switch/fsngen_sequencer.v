// Steps through programs: for each start and length, the address of one step on every clock of go.
`default_nettype none

module fsngen_sequencer #(
    // Width of an address
    parameter ADDR_W = 6,
    // Width of a program's length less one
    parameter MORE_W = 7
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              s_valid,
    output wire              s_ready,
    input  wire [ADDR_W-1:0] s_start,
    input  wire [MORE_W-1:0] s_more,
    input  wire              s_tag,

    input  wire              go,
    output wire              m_valid,
    output reg  [ADDR_W-1:0] m_addr,
    output reg               m_final,
    output reg               m_tag
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 1) begin : bad_addr_w ADDR_W_must_be_1_or_more stop (); end
        if (MORE_W < 1) begin : bad_more_w MORE_W_must_be_1_or_more stop (); end
    endgenerate

    reg              busy;
    reg [MORE_W-1:0] more;

    assign s_ready = go && m_final;
    assign m_valid = go && busy;

    always @(posedge clk) begin
        if (s_ready) {busy, m_addr, more, m_final, m_tag} <= {s_valid, s_start, s_more, !s_valid || s_more == 0, s_tag};
        else if (go) {m_addr, more, m_final} <= {m_addr + 1'b1, more - 1'b1, more == 1};
        if (rst) {busy, m_final} <= 2'b01;
    end

endmodule

`default_nettype wire
