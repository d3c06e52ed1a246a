// Turns AXI4-Lite into one write and one read at a time, each a start pulse answered by a done
// pulse. Address and data hold still from the start until two clocks after wr_done, or until rd_done.
`default_nettype none

module fsngen_axil_slave #(
    // Width of a byte address
    parameter ADDR_W = 12,
    // 1 to copy address and data; 0 to keep the master waiting and use its own, which a small core can
    parameter BUFFERED = 1
) (
    input  wire              clk,
    input  wire              rst,

    input  wire              s_axil_awvalid,
    output wire              s_axil_awready,
    input  wire [ADDR_W-1:0] s_axil_awaddr,
    input  wire              s_axil_wvalid,
    output wire              s_axil_wready,
    input  wire [31:0]       s_axil_wdata,
    input  wire [3:0]        s_axil_wstrb,
    output reg               s_axil_bvalid = 1'b0,
    input  wire              s_axil_bready,
    output wire [1:0]        s_axil_bresp,
    input  wire              s_axil_arvalid,
    output wire              s_axil_arready,
    input  wire [ADDR_W-1:0] s_axil_araddr,
    output reg               s_axil_rvalid = 1'b0,
    input  wire              s_axil_rready,
    output reg  [31:0]       s_axil_rdata,
    output wire [1:0]        s_axil_rresp,

    output reg               wr_start = 1'b0,
    output wire [ADDR_W-1:2] wr_addr,
    output wire [31:0]       wr_data,
    // The write has all four strobes
    output wire              wr_whole,
    input  wire              wr_done,
    input  wire              wr_error,

    output reg               rd_start = 1'b0,
    output wire [ADDR_W-1:2] rd_addr,
    input  wire              rd_done,
    input  wire [31:0]       rd_data,
    input  wire              rd_error
);

    // A bad parameter asks for a module that does not exist, whose name is the message.
    generate
        if (ADDR_W < 3) begin : bad_addr_w ADDR_W_must_be_3_or_more stop (); end
        if (BUFFERED != 0 && BUFFERED != 1) begin : bad_buffered BUFFERED_must_be_0_or_1 stop (); end
    endgenerate

    reg  wr_idle, rd_idle, wr_failed, rd_failed;
    wire wr_answer;

    assign s_axil_wready = s_axil_awready;
    assign s_axil_bresp  = {wr_failed, 1'b0};
    assign s_axil_rresp  = {rd_failed, 1'b0};

    wire               wr_offered = s_axil_awvalid && s_axil_wvalid;
    wire [ADDR_W+30:0] wr_request = {s_axil_awaddr[ADDR_W-1:2], s_axil_wdata, &s_axil_wstrb};
    wire               unused = &{1'b0, s_axil_awaddr[1:0], s_axil_araddr[1:0]};

    generate
        if (BUFFERED != 0) begin : copied
            reg [ADDR_W+30:0] wr_held;
            reg [ADDR_W-1:2]  rd_held;
            always @(posedge clk) begin
                if (wr_idle) wr_held <= wr_request;
                if (rd_idle) rd_held <= s_axil_araddr[ADDR_W-1:2];
            end
            assign {wr_addr, wr_data, wr_whole, rd_addr} = {wr_held, rd_held};
            assign {s_axil_awready, s_axil_arready, wr_answer} = {wr_start, rd_start, wr_done};
        end else begin : direct
            reg [2:1] done = 2'b00;
            always @(posedge clk) done <= rst ? 2'b00 : {done[1], wr_done};
            assign {wr_addr, wr_data, wr_whole, rd_addr} = {wr_request, s_axil_araddr[ADDR_W-1:2]};
            assign {s_axil_awready, s_axil_arready, wr_answer} = {done[2], rd_done, done[2]};
        end
    endgenerate

    always @(posedge clk) begin
        if (wr_done) wr_failed <= wr_error;
        wr_start      <= wr_idle && wr_offered;
        wr_idle       <= wr_idle ? !wr_offered : s_axil_bvalid && s_axil_bready;
        s_axil_bvalid <= wr_answer || s_axil_bvalid && !s_axil_bready;

        if (rd_done) begin
            s_axil_rdata <= rd_data;
            rd_failed    <= rd_error;
        end
        rd_start      <= rd_idle && s_axil_arvalid;
        rd_idle       <= rd_idle ? !s_axil_arvalid : s_axil_rvalid && s_axil_rready;
        s_axil_rvalid <= rd_done || s_axil_rvalid && !s_axil_rready;

        if (rst) begin
            {wr_start, wr_idle, s_axil_bvalid} <= 3'b010;
            {rd_start, rd_idle, s_axil_rvalid} <= 3'b010;
        end
    end

endmodule

`default_nettype wire
