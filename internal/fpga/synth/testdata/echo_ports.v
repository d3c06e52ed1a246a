// Two RGMII ports that send back what they receive, and a counter on the core's clock that one of them feeds.
module echo_ports (
    input  wire       clk,
    output wire       tx,
    input  wire       eth1_rxc, eth1_rx_ctl, eth2_rxc, eth2_rx_ctl,
    input  wire [3:0] eth1_rxd, eth2_rxd,
    output wire       eth1_txc, eth1_tx_ctl, eth2_txc, eth2_tx_ctl,
    output wire [3:0] eth1_txd, eth2_txd
);
    wire busy;
    echo first (eth1_rxc, eth1_rx_ctl, eth1_rxd, eth1_txc, eth1_tx_ctl, eth1_txd, busy);
    echo second (eth2_rxc, eth2_rx_ctl, eth2_rxd, eth2_txc, eth2_tx_ctl, eth2_txd, );

    reg       seen;
    reg [7:0] count;
    always @(posedge clk) {seen, count} <= {busy, count + seen};
    assign tx = count[7];
endmodule

module echo (input rxc, rx_ctl, input [3:0] rxd, output txc, tx_ctl, output [3:0] txd, output busy);
    wire [9:0] in;
    reg  [9:0] held, out;
    always @(posedge rxc) {held, out} <= {in, held};
    assign busy = out[0];
    fsngen_rgmii_io io (
        .rxc(rxc), .rx_ctl(rx_ctl), .rxd(rxd), .txc(txc), .tx_ctl(tx_ctl), .txd(txd),
        .rx_ctl_rise(in[0]), .rx_ctl_fall(in[1]), .rxd_rise(in[5:2]), .rxd_fall(in[9:6]),
        .tx_ctl_rise(out[0]), .tx_ctl_fall(out[1]), .txd_rise(out[5:2]), .txd_fall(out[9:6])
    );
endmodule
