// Gives the bridge the registers that lie outside the core: it writes one word, or reads a run of them.
`default_nettype none

module fsngen_board_bus (
    input  wire        clk,
    input  wire        rst,

    input  wire        write_valid,
    output reg         write_ready,
    input  wire [15:0] write_address,
    input  wire [31:0] write_data,
    output reg         written,

    input  wire        read_valid,
    output reg         read_ready,
    input  wire [15:0] read_address,
    // The number of words, less one
    input  wire [7:0]  read_more,
    output reg         word_valid,
    output reg  [31:0] word,
    output reg         word_last,

    // Takes written or word_valid
    input  wire        answer_ready,

    // A pulse, answered by a pulse of reg_done. The rest holds still until then. Addresses count words.
    output reg         reg_valid,
    output reg         reg_write,
    output reg  [15:0] reg_addr,
    output wire [31:0] reg_wdata,
    input  wire        reg_done,
    input  wire [31:0] reg_rdata
);

    reg       idle;
    reg [7:0] more;

    assign reg_wdata = word;

    wire taken = word_valid && answer_ready;
    always @(posedge clk) begin
        if (idle) begin
            reg_write <= write_valid;
            reg_addr  <= write_valid ? write_address : read_address;
            more      <= read_more;
            word      <= write_data;
        end else if (taken) begin
            reg_addr <= reg_addr + 16'd1;
            more     <= more - 8'd1;
        end
        if (reg_done) word <= reg_rdata;
        word_last <= more == 8'd0;

        idle        <= idle ? !write_valid && !read_valid : written && answer_ready || taken && word_last;
        write_ready <= idle && write_valid;
        read_ready  <= idle && !write_valid && read_valid;
        reg_valid   <= idle && (write_valid || read_valid) || taken && !word_last;
        written     <= reg_done && reg_write || written && !answer_ready;
        word_valid  <= reg_done && !reg_write || word_valid && !answer_ready;
        if (rst) {idle, reg_valid, written, word_valid} <= 4'b1000;
    end

endmodule

`default_nettype wire
