package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"fsngen/device"
	"fsngen/table"
)

const internet2026 = "routes/internet-2026.routes.gz"

func (b *bench) writeRoutes(name string, routes []table.Route) (string, error) {
	var text bytes.Buffer
	if err := table.WriteRoutes(&text, routes); err != nil {
		return "", err
	}
	path := filepath.Join(b.dir, name+".routes")
	return path, os.WriteFile(path, text.Bytes(), 0o666)
}

func readCorpusRoutes(relative string) ([]table.Route, error) {
	path, err := corpusPath(relative)
	if err != nil {
		return nil, err
	}
	file, err := table.ReadRoutes(path)
	if err != nil {
		return nil, err
	}
	return file.Routes, nil
}

// renumbered gives each route the next hop that a rule makes of it and of its own next hop's number.
func renumbered(routes []table.Route, rule func(route table.Route, own int) int) []table.Route {
	numbers, changed := map[string]int{}, slices.Clone(routes)
	for i, route := range routes {
		if _, known := numbers[route.NextHop]; !known {
			numbers[route.NextHop] = len(numbers)
		}
		changed[i].NextHop = strconv.Itoa(rule(route, numbers[route.NextHop]))
	}
	return changed
}

func routeHops(b *bench) error {
	today, err := readCorpusRoutes(internet2026)
	if err != nil {
		return err
	}
	ipv6, err := readCorpusRoutes("routes/cptrie-as293-ipv6.txt.gz")
	if err != nil {
		return err
	}
	b.say("`fsngen --routes TABLE --headroom 5`, for ulx3s-85f, which has 208 block RAMs. **The next hops of both tables are synthetic,**")
	b.say("and size depends on them: what costs memory is each place where the answer changes. internet-2026 has two. For more,")
	b.say("each is divided again, by /16 or at random for each prefix. cptrie-as293 has 31 that appear random; fewer are its own modulo N.")
	b.table("Table", "Next hops", "Block RAMs", "Bits a prefix")
	measure := func(name string, routes []table.Route) error {
		path, err := b.writeRoutes("hops", routes)
		if err != nil {
			return err
		}
		design, _, err := b.generate("--routes", path, "--headroom", "5")
		if err == nil {
			b.row(name, design.Routes.NextHops, design.PredictedBlockRAMs, float64(design.Routes.RAMBits)/float64(len(routes)))
		}
		return err
	}
	err = measure("internet-2026", today)
	random := rand.New(rand.NewPCG(1, 1))
	for _, parts := range []int{2, 8} {
		byNetwork := func(route table.Route, own int) int {
			raw := route.Prefix.Addr().As4()
			return own*parts + rand.New(rand.NewPCG(uint64(raw[0]), uint64(raw[1]))).IntN(parts)
		}
		if err == nil {
			err = measure("internet-2026, divided by /16", renumbered(today, byNetwork))
		}
		if err == nil {
			err = measure("internet-2026, divided at random", renumbered(today, func(_ table.Route, own int) int { return own*parts + random.IntN(parts) }))
		}
	}
	for _, hops := range []int{2, 4, 16, 31} {
		if err == nil {
			err = measure("cptrie-as293 (IPv6)", renumbered(ipv6, func(_ table.Route, own int) int { return own % hops }))
		}
	}
	return err
}

func dualStackClock(b *bench) error {
	all, err := readCorpusRoutes("routes/bart-full-table.txt.gz")
	if err != nil {
		return err
	}
	random, left := rand.New(rand.NewPCG(1, 1)), map[bool]int{true: 50, false: 50}
	var sample []table.Route
	for _, i := range random.Perm(len(all)) {
		if prefix := all[i].Prefix; left[prefix.Addr().Is4()] > 0 {
			left[prefix.Addr().Is4()]--
			sample = append(sample, table.Route{Prefix: prefix, NextHop: fmt.Sprint("hop", random.IntN(16))})
		}
	}
	path, err := b.writeRoutes("dual-stack", sample)
	if err != nil {
		return err
	}
	return b.boardClockTable("--routes TABLE --board ulx3s-25f", 150, 1)("50 IPv4 and 50 IPv6 routes of bart-full-table", "--routes", path, "--board", "ulx3s-25f")
}

func internetClock(year, headroom string) func(*bench) error {
	return func(b *bench) error {
		path, err := corpusPath("routes/internet-" + year + ".routes.gz")
		if err != nil {
			return err
		}
		return b.boardClockTable("--routes TABLE --headroom "+headroom, 150, 1)("internet-"+year+" on ulx3s-85f", "--routes", path, "--headroom", headroom)
	}
}

func internetDay(b *bench) error {
	const simulated = 100_000
	path, err := corpusPath(internet2026)
	if err != nil {
		return err
	}
	changesPath, _ := corpusPath("routes/internet-2026.changes.gz")
	file, err := table.ReadChanges(changesPath)
	if err != nil {
		return err
	}
	peer, err := fastest(timed(func() error { _, err := readIntoBart(path); return err }))
	if err != nil {
		return err
	}
	ours, err := fastest(func() (cost, error) {
		_, took, err := b.generate("--routes", path, "--headroom", "5")
		return took, err
	})
	if err != nil {
		return err
	}
	design, _, err := b.generate("--routes", path, "--headroom", "5")
	if err != nil {
		return err
	}
	var changes []device.Change
	var head bytes.Buffer
	for i, change := range file.Changes {
		if changes = append(changes, device.Change{Route: &change.Route, Delete: change.Delete}); i < simulated && change.Delete {
			fmt.Fprintln(&head, "delete", change.Prefix)
		} else if i < simulated {
			fmt.Fprintln(&head, "set", change.Prefix, change.NextHop)
		}
	}
	writes, refused, _, err := applyAll(design, changes)
	if err != nil {
		return err
	}
	headPath := filepath.Join(b.dir, "head.changes")
	if err := os.WriteFile(headPath, head.Bytes(), 0o666); err != nil {
		return err
	}
	checked, _, err := b.verify(design, "--changes", headPath, "--updates", "1000")
	if err != nil {
		return err
	}
	b.say("`fsngen --routes internet-2026.routes.gz --headroom 5` takes %.1f s and %d MiB, which is %.1f times as long as reading the",
		ours.seconds, ours.peakMiB, ours.seconds/peer.seconds)
	b.say("table into bart (the best of three runs each). The driver then makes that day's updates one by one. Most alter no answer and")
	b.say("need no write, so the bus writes are counted over the others, with the fence.")
	b.table("Updates", "Refused", "Those that write", "Bus writes: median", "99th percentile", "Most")
	writes = thatWrite(writes)
	b.row(len(changes), refused, len(writes), writes[len(writes)/2], writes[len(writes)*99/100], writes[len(writes)-1])
	b.say("\n`fsngen verify --changes --updates 1000` makes the first %d of them, and then random ones, under %d lookups at full rate:", checked.Changes, checked.UpdateHeaders)
	b.say("%d mismatches and %d stalls.", checked.Mismatches, checked.Stalls)
	return nil
}
