// Stands in for a board top: each port's receive pins drive its transmit pins, and MDIO is left alone.
`timescale 1ns / 1ps
`default_nettype none

module mirror (
    input  wire       clk, rx, eth1_rxc, eth1_rx_ctl, eth2_rxc, eth2_rx_ctl,
    input  wire [3:0] eth1_rxd, eth2_rxd,
    output wire       tx, eth1_txc, eth1_tx_ctl, eth2_txc, eth2_tx_ctl, eth_mdc,
    output wire [3:0] eth1_txd, eth2_txd,
    inout  wire       eth_mdio
);

    assign {eth1_txc, eth1_tx_ctl, eth1_txd} = {eth1_rxc, eth1_rx_ctl, eth1_rxd};
    assign {eth2_txc, eth2_tx_ctl, eth2_txd} = {eth2_rxc, eth2_rx_ctl, eth2_rxd};
    assign {tx, eth_mdc, eth_mdio} = 3'b10z;

endmodule

`default_nettype wire
