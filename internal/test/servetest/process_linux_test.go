package servetest

import (
	"testing"

	"fsngen/internal/test/netlab"
)

const example = "../../../examples/learning-switch/"

func TestMain(m *testing.M) { netlab.Main(m) }

// fsngen is the command line that runs a subcommand on the example's design.
func fsngen(t *testing.T, subcommand string, args ...string) []string {
	design := netlab.Design(t, "--blocks", "switch", "--ports", "4", "--entries", "64", "--fields", "in_port,eth_src,eth_dst", "--flows", example+"boot.flows")
	return append([]string{netlab.Program(t), subcommand, design}, args...)
}

func ofctl(args ...string) []string {
	return append([]string{"ovs-ofctl", "-O", "OpenFlow13"}, args...)
}
