package hdlgen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func draftSwitch(t *testing.T, tables hdlgen.Tables, change func(*hdlgen.Config)) *hdlgen.Design {
	config := hdlgen.DefaultConfig()
	config.Blocks, config.Ports = []string{"switch"}, 0
	change(&config)
	draft, err := hdlgen.NewDraft(config, tables)
	require.NoError(t, err)
	return draft.Design
}

// With no flags the general switch fits every board that has LUT RAM, and on the largest it lacks nothing.
func TestGeneralSwitchFitsItsBoard(t *testing.T) {
	for _, board := range constraints.Boards() {
		if board.Family != constraints.ECP5 {
			continue
		}
		d := draftSwitch(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Board = board.Name })
		assert.Less(t, d.PredictedBlockRAMs, board.BlockRAMs, board.Name)
		assert.Less(t, d.PredictedLUTs, board.LUTs, board.Name)
		assert.Len(t, d.Flows.Tables, 8, board.Name)
		assert.GreaterOrEqual(t, d.Flows.Tables[0].Geometry.Rules(), 100, board.Name)
		if board.Name == "ulx3s-85f" {
			assert.Len(t, d.Flows.Tables[7].Fields, 40)
			assert.Equal(t, action.AllEdits, d.Switch.FlowEdits())
			assert.Equal(t, []int{3, 16}, []int{d.Switch.GroupDepth, d.Switch.Meters})
			assert.Greater(t, d.Flows.Tables[0].Room(), 1500)
			assert.True(t, d.Switch.ActionSet && d.Groups != nil && d.Routes != nil)
		}
	}
}

// --tables, --entries and --fields hold for every table, with flows or without.
func TestFlagsShapeEveryTable(t *testing.T) {
	for _, tables := range []hdlgen.Tables{{}, {Flows: designtest.Flows(t, "table=1,arp actions=1\n")}} {
		d := draftSwitch(t, tables, func(c *hdlgen.Config) { c.Tables, c.Entries, c.Fields = 3, 20, []table.Field{table.EthDst} })
		require.Len(t, d.Flows.Tables, 3)
		for number, own := range d.Flows.Tables {
			assert.Equal(t, number, own.Table)
			assert.Contains(t, own.Fields, table.EthDst)
			assert.GreaterOrEqual(t, own.Narrow.Entries, 20)
		}
	}
	d := draftSwitch(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Board, c.Tables, c.Entries = "ulx3s-25f", 4, 30 })
	assert.Equal(t, 120, d.Flows.Tables[3].Narrow.Entries, "only a shared classifier fits")
	assert.Less(t, d.PredictedBlockRAMs, 56)
}

// A switch has the edits of its tables and flags, and refuses another with the flag that would bring it.
func TestSwitchHasTheEditsAskedFor(t *testing.T) {
	boot := hdlgen.Tables{Flows: designtest.Flows(t, "ip actions=dec_ttl,1\n")}
	tagging := hdlgen.Tables{Flows: designtest.Flows(t, "ip actions=push_vlan:0x8100,1\n")}
	for name, c := range map[string]struct {
		change func(*hdlgen.Config)
		takes  bool
	}{
		"its own":        {func(*hdlgen.Config) {}, false},
		"by name":        {func(c *hdlgen.Config) { c.Actions = []string{"push_vlan"} }, true},
		"room for flows": {func(c *hdlgen.Config) { c.Entries = 8 }, true},
		"room, but none": {func(c *hdlgen.Config) { c.Entries, c.Actions = 8, []string{"none"} }, false},
	} {
		design := designtest.Generate(t, boot, func(config *hdlgen.Config) { config.Blocks = []string{"switch"}; c.change(config) })
		driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
		require.NoError(t, err)
		if _, err = driver.Sync(tagging); c.takes {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, "--actions push_vlan", name)
		}
	}
}

func TestBadSwitchFlags(t *testing.T) {
	for cause, change := range map[string]func(*hdlgen.Config){
		`--actions has "push_pbb"`:       func(c *hdlgen.Config) { c.Actions = []string{"push_pbb"} },
		"--max-frame 64 is out of range": func(c *hdlgen.Config) { c.MaxFrame = 64 },
		"--tables 256 is out of range":   func(c *hdlgen.Config) { c.Tables = 256 },
		"add --blocks switch":            func(c *hdlgen.Config) { c.Blocks, c.Tables = nil, 2 },
	} {
		config := hdlgen.DefaultConfig()
		config.Blocks = []string{"switch"}
		change(&config)
		assert.ErrorContains(t, config.Check(), cause)
	}
}
