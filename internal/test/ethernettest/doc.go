// Package ethernettest tests a switch's board top from its RGMII pins, with our own PHY model and with cocotbext-eth's.
package ethernettest
