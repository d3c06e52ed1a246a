package stimulus

import (
	"fmt"
	"math/rand/v2"

	"fsngen/table"
)

// Group makes a group of any kind, with up to so many buckets on so many ports.
func Group(random *rand.Rand, id uint32, buckets, ports int) table.Group {
	kinds := []table.GroupType{table.GroupAll, table.GroupIndirect, table.GroupFastFailover}
	g, count := table.Group{ID: id, Type: table.GroupSelect}, min(buckets, random.IntN(buckets+2))
	if kind := random.IntN(12); kind < len(kinds) {
		g.Type = kinds[kind]
	}
	if g.Type == table.GroupIndirect {
		count = 1
	}
	selects := g.Type == table.GroupSelect
	g.RoundRobin = selects && random.IntN(3) > 0
	shares, heaviest := selects && random.IntN(2) == 0, []int{1, 1, 5, 0xffff}[random.IntN(4)]
	for range count {
		b := table.Bucket{Weight: 1, Port: 1 + random.Uint32N(uint32(ports))}
		if g.Type == table.GroupFastFailover || !shares && random.IntN(4) == 0 {
			b.Watch = 1 + random.Uint32N(uint32(ports))
		}
		if selects {
			b.Weight = min(random.IntN(6), 1) * (1 + random.IntN(heaviest))
		}
		b.Actions = fmt.Sprint("output:", b.Port)
		g.Buckets = append(g.Buckets, b)
	}
	if shares && count > 0 {
		b := &g.Buckets[random.IntN(count)]
		b.Port, b.Controller, b.Actions = 0, true, "controller"
	}
	return g
}

// Hash returns a flow's hash for a group: any, or one beside the end of a bucket's share.
func Hash(random *rand.Rand, group table.Group) uint16 {
	var sums []int
	total := 0
	for _, bucket := range group.Buckets {
		if !bucket.Controller {
			total += bucket.Weight
			sums = append(sums, total)
		}
	}
	if total == 0 || random.IntN(4) == 0 {
		return uint16(random.Uint32())
	}
	return uint16((oneOf(random, sums...)<<16+total-1)/total - random.IntN(2))
}
