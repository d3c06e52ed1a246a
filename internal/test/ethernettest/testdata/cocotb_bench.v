// Holds the board for rgmii_peer.py. The core's clock is made here, since it would be slow in Python.
`timescale 1ns / 1ps
`default_nettype none

module cocotb_bench;

    localparam HALF_PERIOD = 6.667;
    // The delay that a PHY adds to TXC
    localparam TXC_DELAY = 2;

    reg clk = 1'b0;
    always #HALF_PERIOD clk = !clk;

    reg        eth1_rxc = 1'b0, eth1_rx_ctl = 1'b0, eth1_txc = 1'b0;
    reg        eth2_rxc = 1'b0, eth2_rx_ctl = 1'b0, eth2_txc = 1'b0;
    reg  [3:0] eth1_rxd = 4'd0, eth2_rxd = 4'd0;
    wire       eth1_tx_ctl, eth2_tx_ctl;
    wire [3:0] eth1_txd, eth2_txd;
    wire       mdc, mdio_level;
    reg        phy_pulls_low = 1'b0;

    wire eth1_early_txc, eth2_early_txc;
    always @(eth1_early_txc) #TXC_DELAY eth1_txc = eth1_early_txc;
    always @(eth2_early_txc) #TXC_DELAY eth2_txc = eth2_early_txc;

    wired_board board (
        .clk(clk), .rx(1'b1), .tx(),
        .eth1_rxc(eth1_rxc), .eth1_rx_ctl(eth1_rx_ctl), .eth1_rxd(eth1_rxd),
        .eth1_txc(eth1_early_txc), .eth1_tx_ctl(eth1_tx_ctl), .eth1_txd(eth1_txd),
        .eth2_rxc(eth2_rxc), .eth2_rx_ctl(eth2_rx_ctl), .eth2_rxd(eth2_rxd),
        .eth2_txc(eth2_early_txc), .eth2_tx_ctl(eth2_tx_ctl), .eth2_txd(eth2_txd),
        .eth_reset_n(), .eth_mdc(mdc), .mdio_level(mdio_level), .phy_drives(phy_pulls_low), .phy_level(1'b0)
    );

endmodule

`default_nettype wire
