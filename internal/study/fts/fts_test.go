package fts

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/study/topology"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/ovstest"
)

func graphOf(t *testing.T, edges string) *topology.Graph {
	g, err := topology.Parse(strings.NewReader(strings.ReplaceAll(edges, ",", "\n")), "net")
	require.NoError(t, err)
	return g
}

func planOf(t *testing.T, g *topology.Graph) Weights {
	weights, err := Plan(t.Context(), g)
	require.NoError(t, err)
	return weights
}

// Blind spilling splits a flow among the destination, a detour and a dead end; the plan leaves the dead end out.
func TestOneFullSwitch(t *testing.T) {
	g := graphOf(t, "0 1,1 2,1 3,3 2,1 4")
	weights := planOf(t, g)
	assert.Equal(t, []int{0, preferredWeight, preferredWeight, 0}, weights[1])
	s := study(t.Context(), g, weights, []flow{{[]int{0, 1, 2}, []int{1}}}, 1)
	assert.InDeltaSlice(t, []float64{1. / 3, 2. / 3, 0.5, 1.25, 0},
		[]float64{s.Paper.Stranded, s.Paper.WithinTwoHops, s.Paper.MeanExtraHops, s.Paper.MeanStretch, s.Paper.MeanExtraEntries}, 1e-9)
	assert.Equal(t, []float64{0, 1}, []float64{s.Planned.Stranded, s.Planned.WithinTwoHops})
}

// What could circle among full switches is stopped and counted, and no share goes missing.
func TestLoopsAreBounded(t *testing.T) {
	g := graphOf(t, "0 1,1 2,2 3,3 1,1 4")
	o := study(t.Context(), g, Blind(g), []flow{{[]int{0, 1, 4}, []int{1, 2, 3}}}, 3).Paper
	assert.InDelta(t, 2./3, o.MetFull, 1e-9)
	assert.InDelta(t, 1, o.Stranded+o.extraHops.upTo(100), 1e-9)
}

// A network without transit switches has nothing to divert, and still gets its folder.
func TestNoTransit(t *testing.T) {
	r, err := Run(t.Context(), graphOf(t, "a b,c c"), Defaults)
	require.NoError(t, err)
	assert.Zero(t, r.Flows)
	assert.NoError(t, r.WriteFolder(t.Context(), filepath.Join(t.TempDir(), "out")))
}

// Erlang C has its textbook values, and the Halfin-Whitt limit at a million entries.
func TestErlangC(t *testing.T) {
	assert.InDelta(t, 1./3, ErlangC(2, 1).Probability, 1e-12)
	assert.InDelta(t, 4./3, ErlangC(2, 1).MeanFlows, 1e-12)
	assert.InDelta(t, 0.2234, ErlangC(1_000_000, 999_000).Probability, 1e-3)
	assert.Zero(t, ErlangC(1_000_000, 500_000).Probability)
	assert.Equal(t, 1.0, ErlangC(10, 10).Probability)
}

// Sharing costs about one setup a switch and flow and loses nothing, while eviction keeps asking.
func TestExperiment(t *testing.T) {
	e, err := RunExperiment(Traffic{Flows: 150, Seconds: 3}, 1)
	require.NoError(t, err)
	const setups = 150 * 3 * 3 // flows, switches, messages
	for _, m := range []Measurement{e.NoOverflow, e.Sharing} {
		assert.GreaterOrEqual(t, m.ControlMessages, setups)
		assert.Less(t, m.ControlMessages, 2*setups)
		assert.Zero(t, m.Loss)
		assert.Equal(t, e.Eviction.Packets, m.Packets)
		assert.Less(t, m.MeanDelayMS, e.Eviction.MeanDelayMS)
	}
	assert.Greater(t, e.MessageReduction, 10.0)
}

// Open vSwitch loads every file of a small network.
func TestOpenVSwitchLoadsEveryFile(t *testing.T) {
	s := ovstest.Start(t)
	g := graphOf(t, "a b,a b,b c,c a,c leaf,alone alone")
	r, dir := Result{graph: g, weights: planOf(t, g)}, filepath.Join(t.TempDir(), "out")
	require.NoError(t, r.WriteFolder(t.Context(), dir))
	paths, _ := filepath.Glob(filepath.Join(dir, "*", "*.groups"))
	require.Len(t, paths, 2*len(g.Nodes))
	for _, groups := range paths {
		s.Ofctl("-O", "OpenFlow13", "del-groups", ovstest.Bridge)
		s.Ofctl("-O", "OpenFlow13", "add-groups", ovstest.Bridge, groups)
		s.Ofctl("-O", "OpenFlow13", "add-flows", ovstest.Bridge, strings.TrimSuffix(groups, "groups")+"flows")
		text, err := os.ReadFile(groups)
		require.NoError(t, err)
		assert.Equal(t, bytes.Count(text, []byte("group_id")), strings.Count(s.Ofctl("-O", "OpenFlow13", "dump-groups", ovstest.Bridge), "group_id"))
	}
}

// On the AS graph the plan strands at most 17% and brings 70% home within two hops, and Open vSwitch takes its groups.
func TestASGraph(t *testing.T) {
	g, err := topology.Read(corpus.Path(t, "topologies/as20000102.txt"))
	require.NoError(t, err)
	weights := planOf(t, g)
	s := study(t.Context(), g, weights, drawFlows(t.Context(), g, 2000, 1, 1), 1)
	assert.LessOrEqual(t, s.Planned.Stranded, 0.17)
	assert.GreaterOrEqual(t, s.Planned.WithinTwoHops, 0.70)
	assert.Greater(t, s.Paper.Stranded, s.Planned.Stranded)

	// Switches share group ids, so one bridge takes every distinct line as a replacement.
	var groups, flows bytes.Buffer
	seen := map[string]bool{}
	for _, byPort := range weights {
		for _, files := range []func([]int) ([]byte, []byte){selectorFiles, perPortFiles} {
			groupText, flowText := files(byPort)
			for line := range strings.Lines(string(groupText) + string(flowText)) {
				if strings.HasPrefix(line, "group_id") && !seen[line] {
					groups.WriteString("add_or_mod " + line)
				} else if !seen[line] {
					flows.WriteString(line)
				}
				seen[line] = true
			}
		}
	}
	ovs := ovstest.Start(t)
	for _, file := range []struct {
		command string
		text    []byte
	}{{"add-groups", groups.Bytes()}, {"add-flows", flows.Bytes()}} {
		require.NoError(t, os.WriteFile(filepath.Join(ovs.Dir, "all"), file.text, 0o600))
		ovs.Ofctl("-O", "OpenFlow13", file.command, ovstest.Bridge, "all")
	}
}
