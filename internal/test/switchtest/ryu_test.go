package switchtest

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
)

type ryuCase struct {
	Name    string
	Flows   []string
	InPort  uint32 `json:"in_port"`
	Frame   string
	Outputs []struct{ Port, Frame string }
}

// The golden switch gives the outputs that each of Ryu's OpenFlow 1.3 switch tests expects.
func TestModelPassesRyu(t *testing.T) { runRyu(t, model(4)) }

func runRyu(t *testing.T, forward engine) {
	text, err := os.ReadFile(corpus.Path(t, "conformance/ryu-of13.jsonl"))
	require.NoError(t, err)
	lines := bytes.Split(bytes.TrimSpace(text), []byte("\n"))
	require.Len(t, lines, 235)
	for _, line := range lines {
		var c ryuCase
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(c.Name, func(t *testing.T) {
			frame, err := hex.DecodeString(c.Frame)
			require.NoError(t, err)
			got := forward(t, designtest.Flows(t, strings.Join(c.Flows, "\n")), []arrival{{c.InPort, frame}})
			require.Equal(t, []departures{c.departures(t)}, got, "flows %q\nframe %s", c.Flows, c.Frame)
		})
	}
}

func (c ryuCase) departures(t *testing.T) departures {
	want := departures{}
	for _, out := range c.Outputs {
		port := 0
		if out.Port != "controller" {
			var err error
			port, err = strconv.Atoi(out.Port)
			require.NoError(t, err)
		}
		want[uint32(port)] = append(want[uint32(port)], out.Frame)
	}
	return want
}
