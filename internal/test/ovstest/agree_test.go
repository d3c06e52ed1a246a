package ovstest

import (
	"bytes"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/test/corpus"
	"fsngen/table"
)

func parse(t *testing.T, text []byte) *table.FlowFile {
	t.Helper()
	file, err := table.ParseFlows(bytes.NewReader(text), "test.flows")
	require.NoError(t, err)
	return file
}

func read(t *testing.T, path string) *table.FlowFile {
	t.Helper()
	file, err := table.ReadFlows(path)
	require.NoError(t, err)
	return file
}

func modelOf(t *testing.T, file *table.FlowFile) func([]string) []int {
	model := golden.NewFlows(flowsOf(file, 0))
	return func(lines []string) []int {
		winners := make([]int, len(lines))
		for i, line := range lines {
			header, err := file.ParseHeader(line)
			require.NoError(t, err)
			if flow, ok := model.Classify(&header); ok {
				winners[i] = flow.Line
			}
		}
		return winners
	}
}

// The reader and the golden model name the same flow as Open vSwitch on public tables.
func TestModelAgreesOnPublicTables(t *testing.T) {
	for _, name := range []string{"faucet-redcables-access1.flows.gz", "faucet-redcables-router.flows", "stanford-s1.flows", "freertr-mpls.flows"} {
		t.Run(name, func(t *testing.T) {
			file := read(t, corpus.Path(t, "flows/"+name))
			Agree(t, file, 0, 2000, modelOf(t, file))
		})
	}
}

// Open vSwitch takes a synthetic table, and agrees on it.
func TestModelAgreesOnAMixedTable(t *testing.T) {
	file := parse(t, synthetic.Mixed(1, 1000))
	Agree(t, file, 0, 2000, modelOf(t, file))
}

// Every field and VLAN spelling means what it means to Open vSwitch.
func TestModelAgreesOnEveryField(t *testing.T) {
	file := read(t, "testdata/every-field.flows")
	Agree(t, file, 0, 3000, modelOf(t, file))
}

// A flow written out means to Open vSwitch what its original meant, and what Open vSwitch dumps reads back the same.
func TestFlowsSurviveOpenVSwitch(t *testing.T) {
	file, s := read(t, "testdata/every-field.flows"), Start(t)
	var text strings.Builder
	for _, flow := range file.Flows {
		text.WriteString(flow.String() + "\n")
	}
	require.NoError(t, os.WriteFile(s.path("written.flows"), []byte(text.String()), 0o600))
	s.Ofctl("--flow-format=NXM", "add-flows", Bridge, "written.flows")
	var dumped strings.Builder
	for _, flow := range parse(t, []byte(s.Ofctl("dump-flows", Bridge))).Flows {
		dumped.WriteString(flow.String() + "\n")
	}
	assert.ElementsMatch(t, strings.Split(text.String(), "\n"), strings.Split(dumped.String(), "\n"))
}

// The header that a trace prints reads as the header that it was given.
func TestTracedHeadersReadBack(t *testing.T) {
	file, s := read(t, "testdata/every-field.flows"), Start(t)
	printed := regexp.MustCompile(`(?m)^Flow: .*`)
	for _, header := range drawHeaders(file.Flows, 2000) {
		if header.Has(table.IPv6NDTarget) {
			header[table.ICMPv6Code] = table.Value{} // under another code, trace does not print the target
		}
		given, err := file.ParseHeader(header.String())
		require.NoError(t, err)
		line := printed.FindString(s.Appctl("ofproto/trace", Bridge, header.String()))
		got, err := file.ParseHeader(line)
		require.NoError(t, err, line)
		require.Equal(t, given.String(), got.String(), line)
	}
}

// A dummy port gets the number asked for, and a trace names a flow by line and priority.
func TestPortsAndTrace(t *testing.T) {
	s := Start(t)
	name := s.AddPort(Bridge, 7)
	s.Load(parse(t, []byte("\ntable=3,priority=5,in_port=7 actions=output:1\n")), 3)
	line, priority := s.Trace("in_port=" + name)
	assert.Equal(t, [2]int{2, 5}, [2]int{line, priority})
	line, _ = s.Trace("in_port=8")
	assert.Zero(t, line)
}

// failureSpy notes a failure instead of reporting it.
type failureSpy struct {
	testing.TB
	failed bool
}

func (s *failureSpy) Errorf(string, ...any) { s.failed = true }
func (s *failureSpy) FailNow()              {}

// Agree fails a classifier that names a flow of the right priority that does not match.
func TestAgreeCatchesAWrongFlow(t *testing.T) {
	file := parse(t, []byte("in_port=1 actions=drop\nin_port=2 actions=drop\n"))
	spy := &failureSpy{TB: t}
	Agree(spy, file, 0, 30, func(lines []string) []int {
		winners := modelOf(t, file)(lines)
		for i := range winners {
			winners[i] = min(winners[i], 1)
		}
		return winners
	})
	assert.True(t, spy.failed)
}
