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
	var lines [][]byte
	for _, name := range []string{"ryu-of13.jsonl", "ryu-of13-rewriting.jsonl"} {
		text, err := os.ReadFile(corpus.Path(t, "conformance/"+name))
		require.NoError(t, err)
		lines = append(lines, bytes.Split(bytes.TrimSpace(text), []byte("\n"))...)
	}
	require.Len(t, lines, 235+115)
	for _, line := range lines {
		var c ryuCase
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(c.Name, func(t *testing.T) {
			frame, err := hex.DecodeString(c.Frame)
			require.NoError(t, err)
			got := forward(t, designtest.Flows(t, strings.Join(c.Flows, "\n")), []arrival{{c.InPort, frame}})
			require.Len(t, got, 1)
			require.Equal(t, padded(c.departures(t)), padded(got[0]), "flows %q\nframe %s", c.Flows, c.Frame)
		})
	}
}

// padded fills frames up to 60 bytes, as a MAC would.
func padded(all departures) departures {
	for _, frames := range all {
		for i, frame := range frames {
			frames[i] += strings.Repeat("0", max(2*60-len(frame), 0))
		}
	}
	return all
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
