package offload

import (
	"cmp"
	"maps"
	"slices"

	"fsngen/internal/control/kernel"
)

// countsEachTick bounds the groups whose counters are read at once, since a board's line is slow.
const countsEachTick = 16

// usage finds the neighbours that the hardware is sending to, and that Linux needs to ask for.
type usage struct {
	ticks    int
	readings map[uint32]reading
}

type reading struct {
	packets uint32
	tick    int
}

// due reads the counters of groups with a neighbour that is stale or unknown, and lists those of the groups that have had traffic.
func (u *usage) due(m *Mirror) (hops []kernel.Hop, err error) {
	doubtful := map[uint32][]kernel.Hop{}
	for id, own := range m.plan.groups.hops {
		for _, hop := range own {
			// With one path, traffic for an unknown neighbour reaches the kernel anyway.
			if n, known := m.plan.view.Neighbours[hop]; m.current[id] && m.plan.view.Ports[hop.Port-1].Up && (n.Stale || !known && len(own) > 1) {
				doubtful[id] = append(doubtful[id], hop)
			}
		}
	}
	u.ticks++
	maps.DeleteFunc(u.readings, func(id uint32, _ reading) bool { return doubtful[id] == nil })
	ids := slices.SortedFunc(maps.Keys(doubtful), func(a, b uint32) int { return cmp.Or(u.readings[a].tick-u.readings[b].tick, cmp.Compare(a, b)) })
	m.lock.Lock()
	defer m.lock.Unlock()
	for _, id := range ids[:min(len(ids), countsEachTick)] {
		packets, _, err := m.driver.GroupCounts(id)
		if err != nil {
			return nil, err
		}
		if last, read := u.readings[id]; read && last.packets != packets {
			hops = append(hops, doubtful[id]...)
		}
		u.readings[id] = reading{packets, u.ticks}
	}
	return hops, nil
}
