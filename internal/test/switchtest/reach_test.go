package switchtest

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

// rewrites are the values that earlier tables have given to fields, each with the bit rewritten.
type rewrites [table.VLANVID + 1]uint64

const rewritten = 1 << 63

// cohort is the arriving headers that come to a table with the same rewrites.
type cohort struct {
	rewrites rewrites
	headers  headerSet
}

// reach returns, by line, exactly the arriving headers that each flow wins. It takes every header at once through the tables,
// so no frame reaches a flow that it leaves out.
func reach(t *testing.T, sets *headerSets, file *table.FlowFile, ports int) map[int]headerSet {
	tables := map[int][]table.Flow{}
	for _, flow := range file.Flows {
		tables[flow.Table] = append(tables[flow.Table], flow)
	}
	wins := map[int]headerSet{}
	waiting := map[int][]cohort{0: {{headers: possibleHeaders(sets, ports)}}}
	for _, id := range slices.Sorted(maps.Keys(tables)) {
		for _, c := range waiting[id] {
			for _, flow := range golden.NewFlows(tables[id]).All() {
				won := sets.both(c.headers, c.rewrites.matching(sets, flow))
				if won == noHeader {
					continue
				}
				c.headers, wins[flow.Line] = sets.without(c.headers, won), sets.either(wins[flow.Line], won)
				in, err := file.Instructions(flow)
				require.NoError(t, err)
				if in.Goto != 0 {
					waiting[in.Goto] = join(sets, waiting[in.Goto], cohort{c.rewrites.after(t, in), won})
				}
			}
		}
	}
	return wins
}

// possibleHeaders come from one of the ports, and have a VLAN only with a tag.
func possibleHeaders(sets *headerSets, ports int) headerSet {
	fromPort := noHeader
	for port := 1; port <= ports; port++ {
		fromPort = sets.either(fromPort, sets.matching(exactly(table.InPort, table.Number(uint64(port)))))
	}
	tag := table.Number(table.VLANPresent)
	tagged := sets.matching(table.Match{Field: table.VLANVID, Value: tag, Mask: tag})
	return sets.both(fromPort, sets.either(tagged, sets.matching(exactly(table.VLANVID, table.Value{}))))
}

func exactly(field table.Field, value table.Value) table.Match {
	return table.Match{Field: field, Value: value, Mask: table.Ones(field.Bits())}
}

func join(sets *headerSets, cohorts []cohort, c cohort) []cohort {
	at := slices.IndexFunc(cohorts, func(other cohort) bool { return other.rewrites == c.rewrites })
	if at < 0 {
		return append(cohorts, c)
	}
	cohorts[at].headers = sets.either(cohorts[at].headers, c.headers)
	return cohorts
}

// matching returns the arriving headers that match the flow once they are rewritten.
func (r rewrites) matching(sets *headerSets, flow table.Flow) headerSet {
	var open []table.Match
	for _, m := range flow.Matches {
		if int(m.Field) >= len(r) || r[m.Field] == 0 {
			open = append(open, m)
		} else if r[m.Field]&m.Mask.Lo != m.Value.Lo {
			return noHeader
		}
	}
	return sets.matching(open...)
}

// after fails the test on any instruction whose effect on later tables it cannot follow.
func (r rewrites) after(t *testing.T, in table.Instructions) rewrites {
	require.Zero(t, in.MetadataMask)
	for i, action := range in.Apply {
		switch action.Kind {
		case table.SetEthDst:
			r[table.EthDst] = rewritten | action.Arg
		case table.SetEthSrc:
			r[table.EthSrc] = rewritten | action.Arg
		case table.SetVLANVID:
			r[table.VLANVID] = rewritten | table.VLANPresent | action.Arg
		case table.PushVLAN:
			require.True(t, i+1 < len(in.Apply) && in.Apply[i+1].Kind == table.SetVLANVID, "the search cannot follow %v", in)
		case table.Output, table.DecTTL:
		default:
			require.Fail(t, "the search cannot follow "+action.String())
		}
	}
	return r
}
