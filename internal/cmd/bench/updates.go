package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gaissmai/bart"

	"fsngen/constraints"
	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/table"
)

func updateExactness(b *bench) error {
	routes, err := corpusPath("routes/internet-2008.routes.gz")
	if err != nil {
		return err
	}
	faucet, err := b.tableZero("flows/faucet-redcables-router.flows")
	if err != nil {
		return err
	}
	firewall, _ := corpusPath("classbench/fw1_1K")
	b.say("`fsngen verify --updates N`, with lookups at full rate aimed at the changing entries. Each lookup is a clock.")
	b.table("Table", "Updates", "Others that did not fit", "Lookups during them", "Mismatches", "Stalls", "Bus writes to load it whole")
	for _, c := range [][4]string{
		{"internet-2008", "--routes", routes, "100000"}, {"faucet-redcables-router, table 0", "--flows", faucet, "10000"},
		{"fw1_1K", "--flows", firewall, "10000"},
	} {
		design, _, err := b.generate(c[1], c[2])
		if err != nil {
			return err
		}
		r, _, err := b.verify(design, "--updates", c[3], "--headers", "100000")
		if err != nil {
			return err
		}
		recorder := &device.Recorder{Design: design}
		driver, err := device.Open(design, recorder, device.Options{})
		if err == nil {
			err = driver.Reload(hdlgen.Tables{})
		}
		if err != nil {
			return err
		}
		b.row(c[0], r.Updates, r.Refused, r.UpdateHeaders, r.Mismatches, r.Stalls, len(recorder.Writes))
	}
	return nil
}

// churn makes changes that keep a table's size: a third give a route another next hop, and the
// rest withdraw a route and announce one that the table lacks, near another route.
func churn(routes []table.Route, count int) (changes []device.Change) {
	random, live, present := rand.New(rand.NewPCG(1, 1)), slices.Clone(routes), map[netip.Prefix]bool{}
	for _, route := range routes {
		present[route.Prefix] = true
	}
	for len(changes) < count {
		at, hop := random.IntN(len(live)), routes[random.IntN(len(routes))].NextHop
		if random.IntN(2) == 0 {
			changes = append(changes, device.Change{Route: &table.Route{Prefix: live[at].Prefix}, Delete: true})
			delete(present, live[at].Prefix)
			for fresh := false; !fresh; fresh = !present[live[at].Prefix] {
				model := routes[random.IntN(len(routes))].Prefix
				around, _ := model.Addr().Prefix(max(0, model.Bits()-4))
				live[at].Prefix, _ = stimulus.Inside(random, around).Prefix(model.Bits())
			}
			present[live[at].Prefix] = true
		}
		changes = append(changes, device.Change{Route: &table.Route{Prefix: live[at].Prefix, NextHop: hop}})
	}
	return changes[:count]
}

func routeChurn(b *bench) error {
	path, err := corpusPath("routes/internet-2008.routes.gz")
	if err != nil {
		return err
	}
	design, _, err := b.generate("--routes", path, "--headroom", "10")
	if err != nil {
		return err
	}
	routes, err := design.BootRoutes()
	if err != nil {
		return err
	}
	changes := churn(routes, 1_000_000)
	writes, refused, seconds, err := applyAll(design, changes)
	if err != nil {
		return err
	}
	peer := &bart.Table[string]{}
	for _, route := range routes {
		peer.Insert(route.Prefix, route.NextHop)
	}
	took, _ := timed(func() error {
		for _, c := range changes {
			if c.Delete {
				peer.Delete(c.Route.Prefix)
			} else {
				peer.Insert(c.Route.Prefix, c.Route.NextHop)
			}
		}
		return nil
	})()
	b.say("A million changes to internet-2008 at `--headroom 10` and a constant size. A third give a route a random next")
	b.say("hop, a third withdraw one, and a third announce a new one that differs from an original in its last four bits. Our")
	b.say("rate is the driver's alone, with no bus; bart changes only its own memory. Bus writes include the fence, and are counted over")
	b.say("the changes that write. Random next hops undo the table's aggregation, so it outgrows its memories though it gains no route.")
	b.table("Changes", "Refused", "Bus writes: median", "99th percentile", "Most", "Changes a second", "bart's")
	writes = thatWrite(writes)
	count := len(writes)
	b.row(len(changes), refused, writes[count/2], writes[count*99/100], writes[count-1], float64(len(changes))/seconds, float64(len(changes))/took.seconds)
	return nil
}

// thatWrite sorts the counts of bus writes, and drops those of changes that were refused or altered nothing.
func thatWrite(writes []int) []int {
	return slices.DeleteFunc(slices.Sorted(slices.Values(writes)), func(n int) bool { return n == 0 })
}

func applyAll(design *hdlgen.Design, changes []device.Change) (writes []int, refused int, seconds float64, err error) {
	recorder := &device.Recorder{Design: design}
	driver, err := device.Open(design, recorder, device.Options{})
	if err != nil {
		return nil, 0, 0, err
	}
	start := time.Now()
	for _, change := range changes {
		if err := driver.Apply(change); errors.Is(err, device.ErrNoRoom) {
			refused++
		} else if err != nil {
			return nil, 0, 0, err
		}
		writes = append(writes, len(recorder.Take()))
	}
	return writes, refused, time.Since(start).Seconds(), nil
}

func driverAge(b *bench) error {
	million, err := syntheticRoutes(32)(1_000_000)
	if err != nil {
		return err
	}
	large := filepath.Join(b.dir, "million.routes")
	if err := os.WriteFile(large, million, 0o666); err != nil {
		return err
	}
	b.say("The driver with no bus, after changes of the kind above in batches of two, at `--headroom 100`. The 13 routes are")
	b.say("campus.routes with `--initial-bits 8`, and the million are synthetic.")
	b.say("Memory is the heap that an open driver keeps, and times are processor time.")
	b.say("A refused batch has a good change and then a bad one. It comes before the save, so that")
	b.say("it pays for the changes since the driver's last checkpoint. The slowest accepted batch is one that takes a checkpoint.")
	b.table("Routes", "Changes", "Memory, MiB", "Batch: mean, µs", "Slowest, ms", "Refused batch, ms", "Save, ms", "State file, KiB", "Open, ms")
	for _, flags := range [][]string{{"--routes", "examples/campus.routes", "--initial-bits", "8"}, {"--routes", large}} {
		design, _, err := b.generate(append(flags, "--headroom", "100")...)
		if err != nil {
			return err
		}
		for _, count := range []int{1000, 1_000_000} {
			cells, err := ageDriver(design, count)
			if err != nil {
				return err
			}
			b.row(append([]any{design.Routes.Prefixes, count}, cells...)...)
		}
	}
	return nil
}

func ageDriver(design *hdlgen.Design, count int) ([]any, error) {
	routes, err := design.BootRoutes()
	if err != nil {
		return nil, err
	}
	changes, recorder := churn(routes, count), &device.Recorder{Design: design}
	before := heapMiB()
	driver, err := device.Open(design, recorder, device.Options{})
	if err == nil {
		err = driver.Apply() // the first change after booting checks the boot images
	}
	var total, slowest float64
	for at := 0; at < count && err == nil; at += 2 {
		took := processorMillis(func() { err = driver.Apply(changes[at : at+2]...) })
		total, slowest, recorder.Writes = total+took, max(slowest, took), nil
	}
	if err != nil {
		return nil, err
	}
	kept := heapMiB() - before
	runtime.KeepAlive(changes)
	good := device.Change{Route: &table.Route{Prefix: changes[count-1].Route.Prefix, NextHop: routes[0].NextHop}}
	refusal := processorMillis(func() { err = driver.Apply(good, device.Change{}) })
	if err == nil {
		return nil, errors.New("an empty change was accepted")
	}
	var stamp uint32
	saving := processorMillis(func() { stamp, err = driver.Save() })
	if err != nil {
		return nil, err
	}
	file, err := os.Stat(filepath.Join(design.Dir, hdlgen.StateDir, fmt.Sprintf("%08x.state", stamp)))
	if err != nil {
		return nil, err
	}
	opening := processorMillis(func() { driver, err = device.Open(design, recorder, device.Options{}) })
	if err != nil {
		return nil, err
	}
	return []any{kept, 2000 * total / float64(count), slowest, refusal, saving, file.Size() >> 10, opening}, driver.Check()
}

func heapMiB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

func processorMillis(work func()) float64 {
	used := func() int64 {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // its arguments are valid
		return usage.Utime.Nano() + usage.Stime.Nano()
	}
	start := used()
	work()
	return float64(used()-start) / 1e6
}

func boardDefaults(b *bench) error {
	b.say("`fsngen --board B && fsngen synth`: the default design in its board top, with PLL and UART bridge.")
	b.table("Board", "Streams", "PLL clock, MHz", "Reached, MHz", "Logic cells", "Block RAMs")
	for _, board := range constraints.Boards() {
		design, _, err := b.generate("--board", board.Name)
		if err != nil {
			return err
		}
		built, err := b.synth(design)
		if err != nil {
			return err
		}
		var streams []string
		for _, stream := range design.Streams {
			streams = append(streams, stream.Name)
		}
		b.row(board.Name, strings.Join(streams, ", "), built.ClockMHz, built.FmaxMHz,
			fmt.Sprint(built.LogicCells, " of ", board.LUTs), fmt.Sprint(built.BlockRAMs, " of ", board.BlockRAMs))
	}
	return nil
}
