package hdlgen_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/sim/verilator"
)

// A program that knows only what the datasheet says can fill a TCAM.
func TestDatasheetIsEnoughToFillATCAM(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Entries, c.KeyBits = []string{"tcam"}, 100, 10 })
	sheet := snapshot(t, design.Dir)["datasheet.md"]
	var entries, keyBits, sliceCount, sliceBits, laneBits, tileLanes, perTile, perLane, perSlice, base int
	_, err := fmt.Sscanf(regexp.MustCompile(`\| tcam_rows .*`).FindString(sheet),
		"| tcam_rows | %d | %d | %d | %d | %d | `lane / %d * %d + lane %% %d * %d + slice * %d + row` |",
		&entries, &keyBits, &sliceCount, &sliceBits, &laneBits, &tileLanes, &perTile, &tileLanes, &perLane, &perSlice)
	require.NoError(t, err)
	_, err = fmt.Sscanf(regexp.MustCompile(`bits at 0x\w+`).FindString(sheet), "bits at 0x%x", &base)
	require.NoError(t, err)
	require.Equal(t, []int{100, 10}, []int{entries, keyBits})

	type pattern struct{ value, mask int }
	random, patterns := rand.New(rand.NewPCG(1, 2)), make([]pattern, entries)
	for i := range patterns {
		patterns[i] = pattern{random.IntN(1 << keyBits), random.IntN(1<<keyBits) | random.IntN(1<<keyBits)}
	}
	var writes []hdlgen.BusWrite
	for lane := 0; lane*laneBits < entries; lane++ {
		for slice := sliceCount - 1; slice >= 0; slice-- {
			rows := 1 << min(sliceBits, keyBits-slice*sliceBits)
			for row := range rows {
				var word uint32
				for bit, p := range patterns[lane*laneBits : min(entries, (lane+1)*laneBits)] {
					if (p.value>>(slice*sliceBits)^row)&(p.mask>>(slice*sliceBits))&(rows-1) == 0 {
						word |= 1 << bit
					}
				}
				index := lane/tileLanes*perTile + lane%tileLanes*perLane + slice*perSlice + row
				writes = append(writes, hdlgen.BusWrite{Address: uint32(base + 4*index), Data: word})
			}
		}
	}

	sim, err := verilator.Start(t.Context(), design, nil, nil)
	require.NoError(t, err)
	defer sim.Close()
	require.NoError(t, sim.WriteAll(writes))
	var keys []byte
	for key := range 1 << keyBits {
		keys = append(keys, byte(key), byte(key>>8))
	}
	stream, _ := design.Stream("tcam")
	answers, err := sim.Lookup(stream, keys)
	require.NoError(t, err)
	for key, answer := range answers {
		entry, err := stream.Number(answer)
		require.NoError(t, err)
		require.Equal(t, slices.IndexFunc(patterns, func(p pattern) bool { return (p.value^key)&p.mask == 0 }), entry, key)
	}
}

// The datasheet gives the byte order, and names as absent only the signals that are.
func TestDatasheetStatesOrderAndAbsentSignals(t *testing.T) {
	sheet := snapshot(t, designtest.Generate(t, hdlgen.Tables{}, nil).Dir)["datasheet.md"]
	assert.Contains(t, sheet, "192.0.2.1 is `32'hc0000201`")
	assert.Equal(t, []byte{1, 2, 0, 192}, hdlgen.AppendAddress(nil, netip.MustParseAddr("192.0.2.1")))
	assert.Contains(t, sheet, "| `m_axis_ipv4` | `tlast` (1), `tkeep` (all ones),")
	assert.Contains(t, sheet, "| `m_axis_groups` | `tkeep` (all ones),")
	assert.Contains(t, sheet, "`awprot` and `arprot`")
}
