package report

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

const (
	markupHop  = `</td><img/src=x/onerror=alert(1)><script>alert(2)</script>&amp;`
	someRoutes = "10.0.0.0/8 core\n10.1.0.0/16 " + markupHop + "\n10.1.2.3/32 printer\n"
)

// smallRoutes builds quickly, and has so few tags that they repeat within a diagram.
func smallRoutes(t *testing.T) *hdlgen.Design {
	return designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, someRoutes)}, func(c *hdlgen.Config) { c.Stages, c.UserBits = 2, 2 })
}

func simulated(t *testing.T, design *hdlgen.Design) *Report {
	tooltest.Require(t, toolchain.Verilator, toolchain.Make, toolchain.CXX)
	r, err := New(t.Context(), design, Options{Headers: 2000, Seed: 1})
	require.NoError(t, err)
	return r
}

func unchecked(t *testing.T, design *hdlgen.Design) *Report {
	r, err := New(t.Context(), design, Options{NoSimulation: true})
	require.NoError(t, err)
	return r
}

func html(t *testing.T, r *Report) string {
	text, err := r.HTML()
	require.NoError(t, err)
	return string(text)
}

// requireWaves checks that every stream was drawn with back-pressure, and returns the answers of each.
func requireWaves(t *testing.T, r *Report) map[string]string {
	require.Equal(t, Passed, r.Verdict, "%v %s", r.Verification.Failure, r.Fault)
	require.Len(t, r.exchanges, len(r.design.Streams))
	answers := map[string]string{}
	for _, e := range r.exchanges {
		w := newWave(e)
		require.Len(t, w.Rows, len(e.samples), w.Stream)
		assert.Contains(t, html(t, r), w.Traces)
		waits := 0
		for _, band := range w.Bands {
			waits += strings.Count(band.Class, "waits")
		}
		assert.Positive(t, waits, w.Stream)
		for _, row := range w.Rows {
			answers[w.Stream] += row.Answer + "\n"
		}
	}
	return answers
}

// The diagram's answers are the golden model's, its first takes the stated latency, and a second run draws the same.
func TestTimingIsTheSimulations(t *testing.T) {
	design := smallRoutes(t)
	r := simulated(t, design)
	requireWaves(t, r)
	stated := design.Streams[0].Latency
	assert.Equal(t, []Latency{{"ipv4", stated, stated, stated, probeSamples}}, r.Latencies)

	model, rows := golden.NewRoutes(designtest.Routes(t, someRoutes).Routes), newWave(r.exchanges[0]).Rows
	assert.Equal(t, stated, rows[0].Offered-rows[0].Accepted)
	for _, row := range rows {
		route, _ := model.Lookup(netip.MustParseAddr(row.Sent))
		assert.Equal(t, "next hop "+route.NextHop, row.Answer)
	}
	again := simulated(t, design)
	assert.Equal(t, html(t, r), html(t, again))
}

// A latency that design.json misstates is measured as it is, and fails.
func TestLatencyIsMeasured(t *testing.T) {
	tooltest.Slow(t)
	design := smallRoutes(t)
	actual := design.Streams[0].Latency
	design.Streams[0].Latency--
	r := simulated(t, design)
	assert.Equal(t, Failed, r.Verdict)
	assert.Equal(t, actual, r.Latencies[0].Most)
	assert.Contains(t, html(t, r), "Not as stated")
	assert.NotContains(t, html(t, r), "Verification passed")
}

// Verilog that does not compile is a failure on the page, with no diagram.
func TestBrokenVerilogIsReported(t *testing.T) {
	tooltest.Slow(t)
	design := smallRoutes(t)
	designtest.Edit(t, design, "fsngen_top.v", "endmodule", "<b>endmodule")
	r := simulated(t, design)
	assert.Equal(t, Failed, r.Verdict)
	assert.Equal(t, []string{"fsngen_top.v"}, r.Altered)
	page := html(t, r)
	assert.Contains(t, page, "Verification failed")
	assert.Contains(t, page, "There is no timing diagram")
	assert.NotContains(t, page, "<b>")
}

// Each other kind of stream is timed, and its answers are read.
func TestEveryBlockIsDrawn(t *testing.T) {
	tooltest.Slow(t)
	groups, err := table.ReadGroups("../../../examples/uplinks.groups")
	require.NoError(t, err)
	r := simulated(t, designtest.Generate(t, hdlgen.Tables{
		Routes: designtest.Routes(t, someRoutes), Flows: designtest.Flows(t, "# first\ntcp,tp_dst=22,actions=drop\n"), Groups: groups,
		Labels: &table.LabelFile{Threshold: 4, Swaps: []table.Swap{{In: 16, Out: 17, Port: 2}}},
	}, func(c *hdlgen.Config) { c.Blocks, c.Nodes, c.Stages, c.Ports = []string{"tcam"}, 2, 1, 2 }))
	answers := requireWaves(t, r)
	for stream, want := range map[string]string{
		"ipv4": "next hop ", "table0": "rule 0, line 2", "groups": "bucket 0, bucket 1", "labels": "by port 2 with label 17", "tcam": "entry 1\nno entry",
	} {
		assert.Contains(t, answers[stream], want)
	}
	for _, l := range r.Latencies {
		assert.Equal(t, []int{l.Stated, l.Stated}, []int{l.Least, l.Most}, l.Stream)
	}
	for _, c := range coverageOf(r.Verification) {
		require.NotEmpty(t, c.Charts, c.Stream)
		assert.Positive(t, c.Charts[0].Most, c.Stream)
	}
}

// A switch is drawn with frames that its tables pass or, if they pass none, through a flow that the page owns up to.
func TestSwitchIsDrawn(t *testing.T) {
	tooltest.Slow(t)
	for actions, lent := range map[string]bool{"output:2": false, "drop": true} {
		tables := hdlgen.Tables{Flows: designtest.Flows(t, "in_port=1,actions="+actions+"\n")}
		r := simulated(t, designtest.Generate(t, tables, func(c *hdlgen.Config) { c.Blocks = []string{"switch"} }))
		want := map[bool]string{false: "64 bytes to port 2\n", true: "64 bytes to port 1\n"}[lent]
		assert.Equal(t, want, requireWaves(t, r)["frames"])
		assert.Equal(t, lent, strings.Contains(html(t, r), "first written over the bus"))
	}
}

// With no simulation the page claims no check, and its sums are the design's.
func TestUncheckedPage(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, someRoutes)}, func(c *hdlgen.Config) { c.Nodes = 4 })
	page := html(t, unchecked(t, design))
	assert.Contains(t, page, "Nothing was checked")
	for _, claim := range []string{"passed", "measured in simulation", "As stated", `class="wave"`} {
		assert.NotContains(t, page, claim)
	}
	memories := newMemoryTable(design)
	assert.Equal(t, design.Routes.RAMBits, memories.Bits)
	assert.Len(t, memories.Rows, len(design.Routes.Memories)/4)
	for _, window := range design.Bus.Windows {
		assert.Contains(t, page, "<code>"+window.Name+"</code>")
	}
}

// Generating again removes fsngen's page. A user's file of that name is neither removed nor overwritten.
func TestOnlyOurPageIsReplaced(t *testing.T) {
	design := smallRoutes(t)
	regenerate := func() {
		_, err := hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), hdlgen.Tables{}, design.Dir)
		require.NoError(t, err)
	}
	file, err := Destination(design, "")
	require.NoError(t, err)
	require.NoError(t, unchecked(t, design).WriteFile(file))
	require.FileExists(t, filepath.Join(design.Dir, "report.html"))
	regenerate()
	assert.NoFileExists(t, file)

	require.NoError(t, os.WriteFile(file, []byte("<!DOCTYPE html>\n<p>My own notes on this design, at some length.</p>\n"), 0o666))
	regenerate()
	assert.FileExists(t, file)
	_, err = Destination(design, "")
	assert.ErrorContains(t, err, "left alone")
}
