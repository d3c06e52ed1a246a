package switchtest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// The two-port firewall passes and drops what its page says.
func TestTwoPortFirewall(t *testing.T) {
	file, err := table.ReadFlows("../../../examples/two-port-firewall/firewall.flows")
	require.NoError(t, err)
	const in, out, drop = "output:2", "output:1", "drop"
	for text, want := range map[string]string{
		"in_port=2,icmp,icmp_type=8":                                  out,
		"in_port=2,tcp6,tp_dst=22":                                    out,
		"in_port=1,arp":                                               in,
		"in_port=1,udp,tp_src=67,tp_dst=68":                           in,
		"in_port=1,icmp,icmp_type=0":                                  in,
		"in_port=1,icmp,icmp_type=8":                                  drop,
		"in_port=1,udp,tp_src=53,tp_dst=32768":                        in,
		"in_port=1,udp,tp_src=53,tp_dst=32767":                        drop,
		"in_port=1,tcp,tp_src=443,tp_dst=22":                          drop,
		"in_port=1,tcp,nw_dst=192.0.2.80,tp_dst=443":                  in,
		"in_port=1,tcp,nw_dst=192.0.2.81,tp_dst=443":                  drop,
		"in_port=1,tcp,nw_src=127.0.0.1,nw_dst=192.0.2.80,tp_dst=443": drop,
		"in_port=1,tcp6,tp_src=443,tp_dst=40000":                      drop,
	} {
		header, err := file.ParseHeader(text)
		require.NoError(t, err)
		flow, found := golden.NewFlows(file.Flows).Classify(&header)
		require.True(t, found, text)
		assert.Equal(t, want, flow.Actions, text)
	}
}
