package golden

import (
	"compress/gzip"
	"io"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/corpus"
	"fsngen/table"
)

func readTrace(t *testing.T, path string) string {
	file, err := os.Open(path)
	require.NoError(t, err)
	defer func() { _ = file.Close() }()
	var source io.Reader = file
	if strings.HasSuffix(path, ".gz") {
		source, err = gzip.NewReader(file)
		require.NoError(t, err)
	}
	text, err := io.ReadAll(source)
	require.NoError(t, err)
	require.NotEmpty(t, text)
	return string(text)
}

func winningLine(flows *Flows, header table.Header) int {
	if flow, ok := flows.Classify(&header); ok {
		return flow.Line
	}
	return 0
}

// The model names the rule that ClassBench names, on every line of its traces.
func TestClassBenchTraces(t *testing.T) {
	for _, set := range []string{"acl1", "fw1", "ipc1"} {
		for size, trace := range map[string]string{"_100": "_trace", "_1K": "_trace.gz"} {
			name := "classbench/" + set + size
			file, err := table.ReadFlows(corpus.Path(t, name))
			require.NoError(t, err)
			flows := NewFlows(file.Flows)
			for line := range strings.Lines(readTrace(t, corpus.Path(t, name+trace))) {
				header, err := file.ParseHeader(line)
				require.NoError(t, err)
				words := strings.Fields(line)
				require.Equal(t, words[len(words)-1], strconv.Itoa(winningLine(flows, header)), "%s: %s", name, line)
			}
		}
	}
}

// The highest priority wins and then the lowest line, as flows are set, replaced and deleted.
func TestFlowRankUnderUpdates(t *testing.T) {
	flow := func(line, priority int, field table.Field) table.Flow {
		return table.Flow{Line: line, Priority: priority, Matches: []table.Match{{Field: field, Mask: table.Ones(field.Bits())}}}
	}
	flows := NewFlows([]table.Flow{flow(3, 5, table.EthSrc), flow(1, 4, table.InPort), flow(2, 5, table.InPort)})
	assert.Equal(t, 2, winningLine(flows, table.Header{}))

	flows.Set(flow(4, 5, table.InPort))
	assert.Equal(t, []table.Flow{flow(3, 5, table.EthSrc), flow(4, 5, table.InPort), flow(1, 4, table.InPort)}, flows.All())

	assert.True(t, flows.Delete(flow(0, 5, table.EthSrc)))
	assert.False(t, flows.Delete(flow(0, 5, table.EthSrc)))
	assert.Equal(t, 4, winningLine(flows, table.Header{}))
	assert.Zero(t, winningLine(flows, table.Header{table.InPort: table.Number(1)}))
}

// A range holds both of its ends and nothing beyond them.
func TestFlowRangeEnds(t *testing.T) {
	for _, first := range []uint64{0, 3} {
		flows := NewFlows([]table.Flow{{Line: 1, Matches: []table.Match{{Field: table.L4Dst, Value: table.Number(first), Last: table.Number(5)}}}})
		for port := range uint64(8) {
			_, matched := flows.Classify(&table.Header{table.L4Dst: table.Number(port)})
			assert.Equal(t, first <= port && port <= 5, matched, port)
		}
	}
}

func TestTheIndexAgreesWithTheScan(t *testing.T) {
	random, flows := rand.New(rand.NewPCG(1, 1)), NewFlows(nil)
	fields := []table.Field{table.InPort, table.IPv4Dst, table.TCPDst}
	var made []table.Flow
	for step := range 4000 {
		flow := table.Flow{Line: random.IntN(4), Priority: random.IntN(50)}
		for _, field := range fields {
			mask, value := table.Number([]uint64{0x3f, 0x3f, 0x3c, 0x15}[random.IntN(4)]), table.Number(random.Uint64N(64))
			if field == table.TCPDst && random.IntN(3) == 0 {
				flow.Matches = append(flow.Matches, table.Match{Field: field, Value: value, Last: value.Add(3)})
			} else if random.IntN(6) > 0 {
				flow.Matches = append(flow.Matches, table.Match{Field: field, Value: value.And(mask), Mask: mask})
			}
		}
		made = append(made, flow)
		if flows.Set(flow); step%3 == 0 {
			flows.Delete(made[random.IntN(len(made))])
		}
		var header table.Header
		for _, m := range made[random.IntN(len(made))].Matches {
			header[m.Field] = m.Value.Or(table.Number(random.Uint64N(2)))
		}
		scanned, _ := flows.scan(&header)
		found, _ := flows.Classify(&header)
		require.Equal(t, scanned, found, "step %d", step)
	}
	assert.NotNil(t, flows.index)
}
