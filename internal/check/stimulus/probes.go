package stimulus

import (
	"math/rand/v2"
	"slices"

	"fsngen/table"
)

// probeCandidates is enough frames for the rarest field to turn up.
const probeCandidates = 1000

// Probes returns a few exact matches, each on all that one frame has of the given fields. Together
// they ask each field that a frame can set for a value other than zero.
func Probes(random *rand.Rand, ports int, fields []table.Field, parse func([]byte) table.Header) (probes [][]table.Match) {
	frames, candidates := NewFrames(random, ports, nil, nil), make([][]table.Match, probeCandidates)
	for n := range candidates {
		inPort, frame := frames.Whole(0)
		header := parse(frame)
		header[table.InPort], header[table.InPhyPort] = table.Number(uint64(inPort)), table.Number(uint64(inPort))
		for _, field := range slices.Sorted(slices.Values(fields)) {
			if field < table.L4Src && header.Has(field) {
				candidates[n] = append(candidates[n], table.Match{Field: field, Value: header[field], Mask: table.Ones(field.Bits())})
			}
		}
	}
	var asked [table.FieldCount]bool
	news := func(matches []table.Match) (count int) {
		for _, m := range matches {
			if !m.Value.IsZero() && !asked[m.Field] {
				count++
			}
		}
		return count
	}
	for {
		best := slices.MaxFunc(candidates, func(a, b []table.Match) int { return news(a) - news(b) })
		if news(best) == 0 {
			return probes
		}
		for _, m := range best {
			asked[m.Field] = asked[m.Field] || !m.Value.IsZero()
		}
		probes = append(probes, best)
	}
}
