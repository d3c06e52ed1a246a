package hdlgen_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// A reshaped draft has the sizes and predictions that generation gives, and the draft stays as it was.
func TestReshapedDraftAgreesWithGeneration(t *testing.T) {
	flows := designtest.Flows(t, "tcp,tp_dst=22 actions=drop\nip,nw_dst=10.0.0.0/8 actions=normal\n")
	both := designtest.Routes(t, "10.1.0.0/16 1\n10.1.2.3/32 2\n2001:db8::/32 3\n")
	for name, c := range map[string]struct {
		tables hdlgen.Tables
		change func(*hdlgen.Config)
	}{
		"no tables":        {hdlgen.Tables{}, func(*hdlgen.Config) {}},
		"iCE40":            {campus(t), func(c *hdlgen.Config) { c.Board = "icebreaker" }},
		"routes and flows": {hdlgen.Tables{Routes: both, Flows: flows}, func(*hdlgen.Config) {}},
		"fabric":           {hdlgen.Tables{Routes: both}, func(c *hdlgen.Config) { c.Nodes, c.Blocks = 2, []string{"groups"} }},
		"switch":           {hdlgen.Tables{Routes: both, Flows: flows}, func(c *hdlgen.Config) { c.Blocks = []string{"switch"} }},
	} {
		t.Run(name, func(t *testing.T) {
			config := hdlgen.DefaultConfig()
			c.change(&config)
			draft, err := hdlgen.NewDraft(config, c.tables)
			require.NoError(t, err)
			reshaped, err := draft.Reshaped(5, 7)
			require.NoError(t, err)

			agree := func(want, got *hdlgen.Design) {
				assert.Equal(t, want.Config.Stride, got.Config.Stride)
				assert.Equal(t, want.PredictedBlockRAMs, got.PredictedBlockRAMs)
				assert.Equal(t, want.PredictedLUTs, got.PredictedLUTs)
				assert.Equal(t, want.Routes.RAMBits, got.Routes.RAMBits)
				assert.Equal(t, want.Streams, got.Streams)
				assert.Equal(t, want.Ports, got.Ports)
			}
			agree(designtest.Generate(t, c.tables, c.change), draft.Design)
			config.Stride, config.InitialBits = 5, 7
			agree(designtest.Generate(t, c.tables, func(c *hdlgen.Config) { *c = config }), reshaped)
		})
	}
}

// A folder whose design.json has no estimate of LUTs still opens.
func TestFolderWithoutLUTsOpens(t *testing.T) {
	design := designtest.Generate(t, campus(t), nil)
	path := filepath.Join(design.Dir, "design.json")
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var keys map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(text, &keys))
	for _, key := range []string{"luts", "core_luts"} {
		require.Contains(t, keys, key)
		delete(keys, key)
	}
	text, err = json.Marshal(keys)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, text, 0o666))

	old, err := hdlgen.Open(design.Dir)
	require.NoError(t, err)
	assert.Zero(t, old.PredictedLUTs)
	assert.Equal(t, design.PredictedBlockRAMs, old.PredictedBlockRAMs)
}
