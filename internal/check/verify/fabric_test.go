package verify

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

func randomRoutes(t *testing.T, addressBits int) hdlgen.Tables {
	var text bytes.Buffer
	shape := fsn.Shape{AddressBits: addressBits, InitialBits: 8, Stride: 4, Stages: 4}
	require.NoError(t, table.WriteRoutes(&text, stimulus.Routes(rand.New(rand.NewPCG(1, 1)), shape, 1500, 16)))
	return hdlgen.Tables{Routes: designtest.Routes(t, text.String())}
}

// Each descriptor leaves once, at its port and in order, under back-pressure, long blocks and
// updates: in a mesh, in a butterfly whose subtrees migrate, with order off, and for IPv6.
func TestFabric(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range []struct {
		nodes, radix, ports, stages, userBits, addressBits int
		unordered                                          bool
	}{{2, 2, 3, 4, 8, 32, false}, {4, 2, 4, 3, 3, 32, false}, {4, 4, 8, 2, 8, 32, true}, {2, 2, 2, 2, 1, 128, false}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, randomRoutes(t, c.addressBits), func(config *hdlgen.Config) {
				config.Nodes, config.Radix, config.Ports, config.Stages, config.UserBits = c.nodes, c.radix, c.ports, c.stages, c.userBits
				config.Unordered, config.InitialBits, config.Stride = c.unordered, 8, 4+2*(c.addressBits/128)
			})
			requireLintClean(t, design)
			assert.Equal(t, c.radix < c.nodes, design.Routes.Migrations > 0)
			report := requirePass(t, design, Options{Headers: 40_000, Seed: 1, Updates: 200, RandomTables: 2})
			assert.Equal(t, 2, report.RandomTables)
			assert.Greater(t, report.LookupsPerClock, 1.2)
		})
	}
}

// A merge that does not wait for older descriptors, and a fence that does not wait for the fabric,
// are found out.
func TestSpoiltFabricsFail(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range [][4]string{
		{"fsngen_fabric_merge.v", "ORDERED != 0 ?", "ORDERED == 0 ?", "out of order"},
		{"fsngen_fabric_clock.v", "draining = fences[0]", "draining = 1'b0", "FENCE took"},
	} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, randomRoutes(t, 32), func(c *hdlgen.Config) { c.Nodes, c.Ports, c.Stages, c.InitialBits = 2, 2, 2, 8 })
			designtest.Edit(t, design, c[0], c[1], c[2])
			report, err := Run(t.Context(), design, Options{Headers: 40_000, Seed: 1})
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Contains(t, report.Failure.Cause, c[3])
		})
	}
}
