package lsp

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"fsngen/internal/study/topology"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// graphOf takes a grid, an edge list, or a name in the corpus.
func graphOf(t *testing.T, source string) *topology.Graph {
	t.Helper()
	if strings.Contains(source, "\n") {
		g, err := topology.Parse(strings.NewReader(source), "test")
		require.NoError(t, err)
		return g
	}
	if !strings.HasPrefix(source, "grid:") {
		source = corpus.Path(t, "topologies/"+source)
	}
	g, err := topology.Read(source)
	require.NoError(t, err)
	return g
}

func planOf(t *testing.T, source string, change func(*Options)) *Plan {
	t.Helper()
	options := Defaults
	change(&options)
	p, err := NewPlan(t.Context(), graphOf(t, source), options)
	require.NoError(t, err)
	return p
}

func demandsFile(t *testing.T, text string) string {
	name := filepath.Join(t.TempDir(), "demands")
	require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	return name
}

func requireCover(t require.TestingT, n *network, paths []path) {
	covered := make([]bool, len(n.links))
	for _, p := range paths {
		for i, l := range p {
			covered[l] = true
			require.True(t, i == 0 || n.links[p[i-1]].to == n.links[l].from && n.loopFree(p[:i], path{l}), "path %v", p)
		}
	}
	for i, l := range n.links {
		require.Equal(t, !l.failed, covered[i], "link %+v", l)
	}
}

// On any multigraph, under any aim, depth and failure, the paths are a loop-free cover and every scheme delivers.
func TestAnyNetwork(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		edges, node := "0 1\n", rapid.IntRange(0, 11)
		for range rapid.IntRange(0, 22).Draw(rt, "links") {
			edges += fmt.Sprintln(node.Draw(rt, "from"), node.Draw(rt, "to"))
		}
		depth := rapid.IntRange(0, 3).Draw(rt, "depth")
		p := planOf(t, edges, func(o *Options) {
			o.Demands, o.MaxStack = "all", depth
			o.Aim = rapid.SampledFrom([]string{Shallow, Paper, Shallow, Paper, Fewest}).Draw(rt, "aim")
			o.Failures = []string{"0,1"}[:rapid.IntRange(0, 1).Draw(rt, "failures")]
		})
		requireCover(rt, p.network, p.paths)
		r := p.Report()
		for i, route := range p.routes {
			require.Equal(rt, p.detour(route[0], route[len(route)-1]) == nil, p.stacks[i] == nil)
		}
		require.Equal(rt, r.CutOff, r.Undelivered)
		require.True(rt, depth == 0 || r.MaxStack <= depth)
		for _, c := range costs(Cost{}, r.BaselineCosts) {
			require.Zero(rt, c.Undelivered)
		}
		require.IsNonDecreasing(rt, []int{r.Baselines.AMT, r.Baselines.MP2P, r.Baselines.PerRoute})
		require.LessOrEqual(rt, r.BaselineCosts.AMT.MeanStack, 2.0)
	})
}

// paperExample is the paper's Figure 2: its two paths, and its new route from LER1 to LER4.
func paperExample(t *testing.T) *Plan {
	p := &Plan{network: newNetwork(graphOf(t, "LER1 LSR1\nLSR1 LSR2\nLSR2 LER3\nLER2 LSR2\nLSR2 LSR3\nLSR3 LER4\n")), options: Defaults, nextLabel: firstLabel}
	routes, err := p.demands(demandsFile(t, "LER2 LSR2 LSR3 LER4\nLER1 LSR1 LSR2 LER3\nLER1 LER4\n"), 0)
	require.NoError(t, err)
	require.NoError(t, p.install([]path{p.along(routes[0]), p.along(routes[1])}))
	p.routes, p.stacks = routes[2:], make([][]segment, 1)
	require.NoError(t, p.writeStacks(t.Context()))
	return p
}

// The paper's route is LSP2 and then LSP1, each with TTL 6, and needs no new entry.
func TestPaperExample(t *testing.T) {
	p := paperExample(t)
	assert.Equal(t, []table.Segment{{Label: 17, TTL: 6}, {Label: 16, TTL: 6}}, p.labelStack(0))
	assert.Equal(t, 6, p.Report().Entries)
	assert.NoError(t, p.Report().Check())
}

// Entries depend on the topology alone; they are far fewer than MP2P's, and stacks shallower than source routing's.
func TestGridSavings(t *testing.T) {
	for seed := range uint64(10) {
		r := planOf(t, "grid:5x5", func(o *Options) { o.Seed = seed }).Report()
		assert.LessOrEqual(t, float64(r.Entries), 0.45*float64(r.Baselines.MP2P))
		assert.LessOrEqual(t, r.MeanStack, r.BaselineCosts.SourceRouting.MeanStack*2/3)
	}
	for _, demands := range []string{"1", "100", "all", "5000"} {
		assert.Equal(t, 80, planOf(t, "grid:5x5", func(o *Options) { o.Demands = demands }).Report().Entries)
	}
}

// The baselines' counts are those worked out on paper for three routes that share a trunk.
func TestBaselineCounts(t *testing.T) {
	r := planOf(t, "a m\nb m\nm n\nn o\no x\no y\n", func(o *Options) { o.Demands = demandsFile(t, "a x\nb x\nb y\n") }).Report()
	assert.Equal(t, Baselines[int]{PerRoute: 12, MP2P: 9, AMT: 6, SourceRouting: 12}, r.Baselines)
}

// A wrong entry shows as undelivered routes.
func TestWrongEntryIsNoticed(t *testing.T) {
	p := planOf(t, "grid:3x3", func(o *Options) { o.Demands = "all" })
	tables, numbers := p.tables()
	tables[4].Swaps[0].Port = tables[4].Swaps[0].Port%4 + 1
	assert.Positive(t, p.undelivered(numbers, modelStage(tables)))
}

// A route that outruns a TTL or revisits a node takes further labels, and a depth that cannot be met is refused.
func TestRoutesThatOneLabelCannotCarry(t *testing.T) {
	options := Defaults
	options.Demands = demandsFile(t, "0 599\n1 2 1 0\n")
	r := planOf(t, "grid:1x600", func(o *Options) { *o = options }).Report()
	assert.NoError(t, r.Check())
	assert.Equal(t, 3, r.MaxStack)
	options.MaxStack = 2
	_, err := NewPlan(t.Context(), r.plan.Graph, options)
	assert.ErrorContains(t, err, "needs 3 labels")
}

// A failure removes only its link's entries, and changes only the stacks that crossed it.
func TestFailureLeavesTheRestAlone(t *testing.T) {
	before := planOf(t, "grid:5x5", func(*Options) {})
	after := planOf(t, "grid:5x5", func(o *Options) { o.Failures = []string{"11,12"} })
	old, _ := before.tables()
	fresh, _ := after.tables()
	for node := range old {
		kept := slices.DeleteFunc(old[node].Swaps, func(s table.Swap) bool { return after.peerAt(node, int(s.Port)) == none })
		assert.ElementsMatch(t, kept, fresh[node].Swaps)
	}
	for i, route := range before.routes {
		assert.Equal(t, after.along(route) != nil, slices.Equal(before.labelStack(i), after.labelStack(i)))
	}
	assert.Positive(t, after.rerouted)
	assert.NoError(t, after.Report().Check())
}

// Starting from one path a link, the solver proves an optimum, and the heuristic is within one path of it.
func TestFewestIsNearTheOptimum(t *testing.T) {
	tooltest.Require(t, toolchain.CBC)
	for _, source := range []string{"grid:1x2", "grid:3x3", "grid:2x6", "a b\nb c\nc a\nc d\nd e\ne c\nd e\nx y\n", "Abilene.gml"} {
		t.Run(source, func(t *testing.T) {
			p := planOf(t, source, func(o *Options) { o.Aim = Fewest })
			var single []path
			for l := range p.links {
				single = append(single, path{l})
			}
			optimum, exact, err := p.exactCover(t.Context(), single, Defaults.TimeLimit)
			require.NoError(t, err)
			requireCover(t, p.network, optimum)
			assert.True(t, exact.Proved)
			assert.Contains(t, []int{0, 1}, len(p.paths)-len(optimum))
		})
	}
}
