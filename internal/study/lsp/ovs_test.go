package lsp

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/ovstest"
)

// wire makes a bridge for each node, with a socket for each link and a capture on each host port.
func wire(s *ovstest.Switch, p *Plan) {
	var setup []string
	add := func(format string, args ...any) {
		setup = append(setup, strings.Fields(fmt.Sprintf(format, args...))...)
	}
	port := func(node, number int, option string) {
		add("-- add-port n%[1]d n%[1]dp%[2]d -- set interface n%[1]dp%[2]d type=dummy ofport_request=%[2]d options:%[3]s", node, number, option)
	}
	for node := range p.Nodes {
		add("-- add-br n%[1]d -- set bridge n%[1]d datapath_type=dummy fail_mode=secure", node)
		port(node, p.hostPort(node), fmt.Sprintf("tx_pcap=%s/host%d.pcap", s.Dir, node))
	}
	for i, l := range p.links {
		if i < l.reverse {
			port(l.from, l.port, fmt.Sprintf("pstream=punix:%s/link%d", s.Dir, i))
		}
	}
	s.Vsctl(setup...)
	setup = nil
	for i, l := range p.links {
		if i > l.reverse {
			port(l.from, l.port, fmt.Sprintf("stream=unix:%s/link%d", s.Dir, l.reverse))
		}
	}
	s.Vsctl(setup...)
}

// The written flows carry every pair's frame across real bridges, to its own host port, unchanged.
func TestOpenVSwitchDelivers(t *testing.T) {
	for _, source := range []string{"grid:2x3", "Abilene.gml"} {
		t.Run(source, func(t *testing.T) {
			p := planOf(t, source, func(o *Options) { o.Demands, o.MaxStack = "all", openVSwitchDepth })
			s, dir := ovstest.Start(t), t.TempDir()
			report := p.Report()
			require.NoError(t, report.WriteFolder(t.Context(), dir))
			wire(s, p)
			assert.Contains(t, s.Appctl("dpif/show-dp-features", "n0"), fmt.Sprint("Max MPLS depth: ", openVSwitchDepth))
			for node, name := range p.FileNames() {
				s.Ofctl("add-flows", fmt.Sprint("n", node), filepath.Join(dir, "ovs", name+".flows"))
			}
			for i, route := range p.routes {
				frame := fmt.Sprintf("0200000000020200000000010800"+"4500002e0000000040fd0000c0000201%x%052x", routeAddress(i).AsSlice(), i)
				want, err := hex.DecodeString(frame)
				require.NoError(t, err)
				s.Appctl("netdev-dummy/receive", fmt.Sprintf("n%dp%d", route[0], p.hostPort(route[0])), frame)
				require.Eventually(t, func() bool {
					capture, _ := os.ReadFile(fmt.Sprintf("%s/host%d.pcap", s.Dir, route[len(route)-1]))
					return bytes.HasSuffix(capture, want)
				}, 20*time.Second, time.Millisecond, "route %v", route)
			}
			t.Logf("%d routes, up to %d labels", len(p.routes), report.MaxStack)
		})
	}
}
