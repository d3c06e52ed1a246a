package ovstest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// Agree checks that classify names the same flows as Open vSwitch, for that many headers drawn around one of the
// file's tables. classify returns the winning line for each header, or 0. Where flows of one priority overlap, any is right.
func Agree(t testing.TB, file *table.FlowFile, tableID, headers int, classify func(headerLines []string) []int) {
	t.Helper()
	flows := flowsOf(file, tableID)
	require.NotEmpty(t, flows, "table %d has no flows", tableID)
	byLine := map[int]table.Flow{}
	for _, flow := range flows {
		byLine[flow.Line] = flow
	}
	s := Start(t)
	s.Load(file, tableID)

	drawn := drawHeaders(flows, headers)
	lines := make([]string, len(drawn))
	for i := range drawn {
		lines[i] = drawn[i].String()
	}
	answers := classify(lines)
	require.Len(t, answers, len(lines))

	winners, ties := map[int]bool{}, 0
	for i, got := range answers {
		want, priority := s.Trace(lines[i])
		if want != 0 {
			winners[want] = true
		}
		if got == want {
			continue
		}
		ties++
		tied := byLine[got].Priority == priority && holds(byLine[got], &drawn[i]) && holds(byLine[want], &drawn[i])
		require.True(t, tied, "%s\nOpen vSwitch names line %d, and the classifier line %d", lines[i], want, got)
	}
	require.NotEmpty(t, winners, "no header matched any flow")
	t.Logf("%d headers agree, %d of them by a tie; %d of %d flows won", len(lines), ties, len(winners), len(flows))
}

// holds says whether the flow is one of the file's, and matches the header.
func holds(flow table.Flow, header *table.Header) bool {
	_, matched := golden.NewFlows([]table.Flow{flow}).Classify(header)
	return matched && flow.Line != 0
}
