package hdlgen_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/fico"
	"fsngen/internal/test/designtest"
)

var jsonScalar = regexp.MustCompile(`"[^"]*"|[-\w.]+`)

// A design.json with any one key or value changed is refused by name, or opens to a design that is written and opened again.
// Changing whole tokens reaches the checks, where changing bytes would only break the JSON.
func FuzzOpen(f *testing.F) {
	var manifests [][]byte
	var tokens [][][]int
	for _, change := range []func(*hdlgen.Config){
		func(c *hdlgen.Config) { c.Blocks = []string{"routes", "flows", "groups", "labels", "tcam"} },
		func(c *hdlgen.Config) { c.Blocks = []string{"switch"} },
		func(c *hdlgen.Config) { c.Blocks, c.Nodes = []string{"routes"}, 2 },
	} {
		var compact bytes.Buffer
		text, err := os.ReadFile(filepath.Join(designtest.Generate(f, hdlgen.Tables{}, change).Dir, "design.json"))
		require.NoError(f, err)
		require.NoError(f, json.Compact(&compact, text))
		manifests, tokens = append(manifests, compact.Bytes()), append(tokens, jsonScalar.FindAllIndex(compact.Bytes(), -1))
	}
	for i, with := range []string{"0", "-1", "99999999999", "null", `"../x"`, "[]"} {
		f.Add(uint8(i), uint16(3+40*i), with)
	}
	count := bytes.LastIndex(manifests[1], []byte(`"count":`)) + len(`"count":`) // of the switch's buffers
	f.Add(uint8(1), uint16(slices.IndexFunc(tokens[1], func(token []int) bool { return token[0] == count })), "-1")
	dir := f.TempDir()
	open := func(t *testing.T, text []byte) (*hdlgen.Design, error) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "design.json"), text, 0o666))
		return hdlgen.Open(dir)
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, with string) {
		n := int(which) % len(manifests)
		token := tokens[n][int(at)%len(tokens[n])]
		design, err := open(t, slices.Concat(manifests[n][:token[0]], []byte(with), manifests[n][token[1]:]))
		if err != nil {
			require.ErrorContains(t, err, "design.json")
			return
		}
		text, err := json.Marshal(design)
		require.NoError(t, err)
		again, err := open(t, text)
		require.NoError(t, err)
		require.Equal(t, design.BlockRAMs(constraints.ECP5), again.BlockRAMs(constraints.ECP5))
	})
}

// A ternary dictionary that does not read its whole subset is refused, since the driver could not fill it.
func TestOpenChecksTernaryMasks(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, string(synthetic.Mixed(1, 500)))}, nil)
	for _, subset := range design.Flows.Tables[0].Subsets {
		for i := range subset.Parts {
			if subset.Parts[i].Method == fico.Ternary {
				subset.Parts[i].Mask.Lo--
			}
		}
	}
	text, err := json.Marshal(design)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(design.Dir, "design.json"), text, 0o666))
	_, err = hdlgen.Open(design.Dir)
	require.ErrorContains(t, err, "design.json")
}
