package table

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const classBenchRules = "@10.0.0.0/8\t0.0.0.0/0\t1024 : 65535\t0 : 1023\t0x06/0xFF\t0x1000/0x1000\t\n" +
	"@0.0.0.0/0 0.0.0.0/0 0:65535 0:0 0x00/0x00 0x0000/0x0000\n" +
	"@0.0.0.0/0 0.0.0.0/0 0:65535 0:0 0x00/0x00\n"

// Priority falls with the line, a range is a mask where one will do, and TCP flags cost one warning.
func TestClassBenchRules(t *testing.T) {
	file := flowsFrom(t, classBenchRules)
	assert.Equal(t, "classbench", file.Format)
	portZero := []Match{{Field: L4Dst, Mask: Ones(16)}}
	assert.Equal(t, []Flow{
		{Line: 1, Priority: 3, Matches: []Match{
			{Field: IPProto, Value: Number(6), Mask: Ones(8)},
			{Field: IPv4Src, Value: Number(10 << 24), Mask: Number(0xff << 24)},
			{Field: L4Src, Value: Number(1024), Last: Number(65535)},
			{Field: L4Dst, Mask: Number(0xfc00)},
		}},
		{Line: 2, Priority: 2, Matches: portZero},
		{Line: 3, Priority: 1, Matches: portZero},
	}, file.Flows)
	require.Len(t, file.Warnings, 1)
	assert.Contains(t, file.Warnings[0], "TCP flags")
}

var classBenchRefusals = []refusal{
	{"short rule", classBenchRules + "@1.0.0.0/8 2.0.0.0/8 0 : 1", 4, "not a ClassBench rule"},
	{"flow among rules", classBenchRules + "ip actions=drop", 4, "not a ClassBench rule"},
	{"backward range", "@1.0.0.0/8 2.0.0.0/8 9 : 1 0 : 1 0x06/0xFF", 1, "the lower first"},
	{"address", "@1.0.0/8 2.0.0.0/8 0 : 1 0 : 1 0x06/0xFF", 1, "IPv4 address"},
	{"flags", "@1.0.0.0/8 2.0.0.0/8 0 : 1 0 : 1 0x06/0xFF deny", 1, "not TCP flags"},
}

// A broken rule is refused with its line, its cause and the way out.
func TestClassBenchRefusals(t *testing.T) { checkFlowRefusals(t, classBenchRefusals) }
