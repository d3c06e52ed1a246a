package fsn_test

import (
	"math/rand/v2"
	"net/netip"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// camAnswer reads the CAM for long prefixes from its words alone. It is for a CAM of one lane.
func camAnswer(l *fsn.Layout, words memory.Images, addr netip.Addr) string {
	raw, lines := addr.As4(), ^uint32(0)
	key := int(raw[0])<<24 | int(raw[1])<<16 | int(raw[2])<<8 | int(raw[3])
	for slice := range l.Long.Slices() {
		lines &= words[l.LongWords.Rows].Word(slice<<l.Long.SliceBits | key>>(slice*l.Long.SliceBits)&(1<<l.Long.SliceBits-1))[0]
	}
	for entry := range l.Long.Entries {
		if lines>>entry&1 == 1 {
			return strconv.Itoa(int(words[l.LongWords.Results].Word(entry)[0]))
		}
	}
	return ""
}

// However long prefixes nest, the CAM takes one as long as it has a free entry, and after every single
// write each address has its old answer or its new one.
func TestLongPrefixesChangeHitlessly(t *testing.T) {
	shape := fsn.Shape{AddressBits: 32, InitialBits: 8, Stride: 4, Stages: 1, TrieBits: 24}
	layout := fsn.NewLayout(fsn.Plan(nil, fsn.Options{Shape: shape, HopBits: 4, MinLong: 8, Target: smallRAM}))
	placed, err := fsn.Compile(layout, nil, nil)
	require.NoError(t, err)
	random, words, model := rand.New(rand.NewPCG(3, 3)), memory.NewImages(layout.Memories()), golden.NewRoutes(nil)
	address := func(last int) netip.Addr { return netip.AddrFrom4([4]byte{10, 0, 0, byte(last)}) }
	answers := func() (all [32]string) {
		for i := range all {
			route, _ := model.Lookup(address(i))
			all[i] = route.NextHop
		}
		return all
	}
	moves := 0
	for range 1500 {
		prefix, _ := address(random.IntN(32)).Prefix(25 + random.IntN(8))
		hop, held, before := fsn.Hop(random.IntN(16)), model.All(), answers()
		if len(held) > 0 && random.IntN(3) == 0 {
			prefix, hop = held[random.IntN(len(held))].Prefix, fsn.NoHop
		}
		_, present := model.Get(prefix)
		writes, err := placed.Set(fsn.NewRoute(prefix, hop))
		require.Equal(t, !present && len(held) == layout.Long.Entries, err != nil, prefix)
		if hop == fsn.NoHop {
			model.Delete(prefix)
		} else if err == nil {
			model.Set(table.Route{Prefix: prefix, NextHop: strconv.Itoa(int(hop))})
		}
		after := answers()
		for n, w := range writes {
			if words.Apply(w); w.Memory == nil && n < len(writes)-1 {
				moves++
			}
			for i := range after {
				if got := camAnswer(layout, words, address(i)); got != after[i] && (got != before[i] || n == len(writes)-1) {
					t.Fatalf("%s gives %q after write %d of %d for %s", address(i), got, n, len(writes), prefix)
				}
			}
		}
	}
	assert.Greater(t, moves, 50)
}
