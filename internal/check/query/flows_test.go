package query

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/fico"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/ovstest"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// classify returns the line that the RTL gives each header in table 0, or 0.
func classify(t *testing.T, design *hdlgen.Design, headers []string) (lines []int) {
	var out strings.Builder
	q := Query{Design: design, In: strings.NewReader(strings.Join(headers, "\n")), Out: &out}
	q.Start = func() (Hardware, error) { return verilator.Start(t.Context(), design, nil, nil) }
	require.NoError(t, q.Flows(t.Context(), 0))
	for line := range strings.Lines(out.String()) {
		words := strings.Fields(line)
		number, _ := strconv.Atoi(words[len(words)-1])
		lines = append(lines, number)
	}
	require.Len(t, lines, len(headers))
	return lines
}

// The RTL names the same rule as Open vSwitch.
func TestRTLAgreesWithOpenVSwitch(t *testing.T) {
	for _, name := range []string{"faucet-redcables-router.flows", "faucet-redcables-access1.flows.gz", "stanford-s1.flows", "synthetic"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file := designtest.Flows(t, string(synthetic.Mixed(1, 500)))
			if name != "synthetic" {
				file = designtest.CorpusFlows(t, "flows/"+name, false)
			}
			design := designtest.Generate(t, hdlgen.Tables{Flows: file}, nil)
			ovstest.Agree(t, file, 0, 2000, func(headers []string) []int { return classify(t, design, headers) })
		})
	}
}

// The RTL gives every line of a ClassBench trace the rule in its last column.
func TestRTLAgreesWithClassBench(t *testing.T) {
	for _, name := range []string{"acl1_100", "fw1_100", "ipc1_100", "acl1_1K", "fw1_1K", "ipc1_1K"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.CorpusFlows(t, "classbench/"+name, true)}, nil)
			trace := strings.Split(strings.TrimSpace(readTrace(t, name)), "\n")
			for i, got := range classify(t, design, trace) {
				words := strings.Fields(trace[i])
				require.Equal(t, words[len(words)-1], strconv.Itoa(got), trace[i])
			}
		})
	}
}

func readTrace(t *testing.T, name string) string {
	if !strings.HasSuffix(name, "K") {
		text, err := os.ReadFile(corpus.Path(t, "classbench/"+name+"_trace"))
		require.NoError(t, err)
		return string(text)
	}
	packed, err := os.ReadFile(corpus.Path(t, "classbench/"+name+"_trace.gz"))
	require.NoError(t, err)
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(t, err)
	text, err := io.ReadAll(reader)
	require.NoError(t, err)
	return string(text)
}

// Nothing that the encoder folds together is confused: an unknown MAC with a known one's hashes,
// native IPv6 with mapped IPv4, UDP with TCP, or VLAN 0 with no VLAN.
func TestNoFalseMatches(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	text := "ip,nw_dst=192.0.2.33 actions=drop\ntcp,tp_dst=53 actions=drop\ndl_vlan=0 actions=drop\n" +
		"ipv6,ipv6_dst=2001:db8::1 actions=drop\nudp,tp_dst=7 actions=drop\ndl_vlan=0xffff,arp actions=drop\n"
	for i := range 40 {
		text += fmt.Sprintf("dl_src=02:00:00:00:00:%02x actions=drop\n", i)
	}
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, text)}, func(c *hdlgen.Config) {
		c.RFC6052 = netip.MustParsePrefix("2001:db8:122::/48")
	})
	layout := design.Flows.Layouts()[0]
	require.Subset(t, layout.Columns, []fico.Column{{table.IPv6Dst, table.IPv4Dst}, {table.TCPDst, table.UDPDst}})

	for header, line := range map[string]int{
		"dl_src=02:00:00:00:00:00":                       7,
		"dl_src=" + colliding(t, layout, 0x020000000000): 0,
		"ip,nw_dst=192.0.2.33":                           1,
		"ipv6,ipv6_dst=2001:db8:122:c000:2:2100::":       0,
		"tcp,tp_dst=53":                                  2,
		"udp,tp_dst=53":                                  0,
		"dl_vlan=0,ip":                                   3,
		"ip":                                             0,
		"arp":                                            6,
		"dl_vlan=1,arp":                                  0,
	} {
		assert.Equal(t, []int{line}, classify(t, design, []string{header}), header)
	}
}

// colliding finds another MAC with the same hash as a known one, in every way.
func colliding(t *testing.T, layout *fico.Layout, known uint64) string {
	for _, part := range layout.Parts {
		if part.Method != fico.Hash || part.KeyBits() != 48 {
			continue
		}
		rows := part.Hash.Rows()
	candidates:
		for difference := uint64(1 << 8); ; difference += 1 << 8 {
			for _, row := range rows {
				if row.And(table.Number(difference)).OnesCount()%2 == 1 {
					continue candidates
				}
			}
			return net.HardwareAddr(binary.BigEndian.AppendUint64(nil, known^difference)[2:]).String()
		}
	}
	require.Fail(t, "the MACs are not hashed")
	return ""
}
