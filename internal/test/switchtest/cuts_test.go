package switchtest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

const ethernetBytes = 14

// runCuts sends each captured frame, cut at every length, through flows that let it pass only with the fields that the model finds.
func runCuts(t *testing.T, forward engine) {
	eachCapture(t, func(t *testing.T, frames [][]byte) {
		for _, frame := range frames {
			arrivals := make([]arrival, len(frame))
			for i := range arrivals {
				arrivals[i] = arrival{1, frame[:i+1]}
			}
			flows := designtest.Flows(t, strings.Join(tellingFlows(frame), "\n"))
			want := model(2)(t, flows, arrivals)
			for i := range want {
				require.Equal(t, i+1 >= ethernetBytes, len(want[i]) > 0, "whether the model forwards %x", arrivals[i].frame)
			}
			requireSameDepartures(t, arrivals, want, forward(t, flows, arrivals))
		}
	})
}

// tellingFlows has a flow for each header that a cut of the frame gives. It matches every field exactly, and writes its own number
// in the frame. Labels are popped, so that a second table can do the same for what lies under them.
func tellingFlows(frame []byte) []string {
	underLabels := uint64(0x0800)
	if !golden.ParseFrame(frame)[table.IPv6Dst].IsZero() {
		underLabels = 0x86dd
	}
	var matches, lines []string
	add := func(tableID int, header *table.Header, actions string) {
		if match := exactFlow(tableID, header).String(); !slices.Contains(matches, match) {
			matches, lines = append(matches, match), append(lines, match+actions)
		}
	}
	for length := ethernetBytes; length <= len(frame); length++ {
		header, tableID := golden.ParseFrame(frame[:length]), 0
		if header.Has(table.MPLSLabel) && !header[table.MPLSLabel].IsZero() {
			add(0, &header, fmt.Sprintf("mod_dl_dst:%#x,pop_mpls:%#[2]x,pop_mpls:%#[2]x,pop_mpls:%#[2]x,goto_table:1", len(lines), underLabels))
			header[table.EthType], tableID = table.Number(underLabels), 1
		}
		add(tableID, &header, fmt.Sprintf("mod_dl_src:%#x,output:2", len(lines)))
	}
	return lines
}

func exactFlow(tableID int, header *table.Header) table.Flow {
	flow := table.Flow{Table: tableID}
	for field := table.EthDst; field < table.L4Src; field++ {
		if header.Has(field) && (tableID == 0 || field > table.VLANPCP || field == table.EthType) {
			flow.Matches = append(flow.Matches, exactly(field, header[field]))
		}
	}
	return flow
}
