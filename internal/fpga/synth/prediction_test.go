package synth

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
)

// Generation predicts Yosys's block RAMs exactly and its LUTs within 15%, in the board top and in the wrapper.
func TestPredictionMatchesYosys(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Yosys)
	routes := hdlgen.Tables{Routes: designtest.Routes(t, "default 0\n10.1.0.0/16 1\n10.1.2.3/32 2\n")}
	flows := hdlgen.Tables{Flows: designtest.Flows(t, "tcp,tp_dst=22 actions=drop\nudp,tp_dst=53 actions=1\nip,nw_dst=10.0.0.0/8 actions=2\n")}
	for name, c := range map[string]struct {
		board  string
		core   bool
		tables hdlgen.Tables
		change func(*hdlgen.Config)
	}{
		"bare TCAM":  {"hx8k-breakout", true, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks = []string{"tcam"} }},
		"routes":     {"hx8k-breakout", false, routes, func(c *hdlgen.Config) { c.Stride, c.InitialBits = 3, 11 }},
		"classifier": {"ulx3s-25f", false, flows, func(*hdlgen.Config) {}},
		"switch":     {"ulx3s-25f", true, flows, func(c *hdlgen.Config) { c.Blocks, c.DataBits = []string{"switch"}, 32 }},
		"labels":     {"ulx3s-25f", true, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.StackDepth = []string{"labels"}, 2 }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			board := findBoard(t, c.board)
			design := designtest.Generate(t, c.tables, func(config *hdlgen.Config) { config.Board = c.board; c.change(config) })
			core, err := coreOf(design, board.Family)
			require.NoError(t, err)
			b := newBuild(core, Options{Board: board, Core: c.core}.withDefaults(), folder{staging: t.TempDir()})
			require.NoError(t, b.synthesise(t.Context()))

			predicted, predictedRAMs := design.PredictedLUTs, design.PredictedBlockRAMs
			if c.core {
				predicted, predictedRAMs = design.PredictedCoreLUTs, design.BlockRAMs(board.Family)
			}
			t.Logf("%d LUTs predicted, %d built", predicted, b.report.LUTs)
			assert.InEpsilon(t, b.report.LUTs, predicted, 0.15)
			assert.Equal(t, b.report.BlockRAMs, predictedRAMs)
		})
	}
}
