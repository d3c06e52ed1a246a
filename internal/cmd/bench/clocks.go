package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/gaissmai/bart"

	"fsngen/internal/check/stimulus"
	"fsngen/internal/fpga/synth"
	"fsngen/table"
)

// clockTable starts a table of designs that are verified under updates, and then placed and routed.
func (b *bench) clockTable(generation string, mhz, seeds int) func(name string, args ...string) error {
	return b.routedTable(generation, "--core", "--freq", fmt.Sprint(mhz), "--seeds", fmt.Sprint(seeds))
}

// boardClockTable is clockTable for designs in their board tops.
func (b *bench) boardClockTable(generation string, mhz, seeds int) func(name string, args ...string) error {
	return b.routedTable(generation, "--freq", fmt.Sprint(mhz), "--seeds", fmt.Sprint(seeds))
}

func (b *bench) routedTable(generation string, synthFlags ...string) func(name string, args ...string) error {
	b.say("`fsngen %s`, `fsngen verify --updates 1000`, then", generation)
	b.say("`fsngen synth %s`.", strings.Join(synthFlags, " "))
	b.table("Design", "MHz", "Each seed", "Limited by", lookupRate, "Latency", "Logic cells", "LUTs (predicted)", "Block RAMs (predicted)")
	return func(name string, args ...string) error {
		design, _, err := b.generate(args...)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--updates", "1000")
		if err != nil {
			return err
		}
		built, err := b.synth(design, synthFlags...)
		if err != nil {
			return err
		}
		predictedLUTs := design.PredictedLUTs
		if slices.Contains(synthFlags, "--core") {
			predictedLUTs = design.PredictedCoreLUTs
		}
		median, each, limitedBy := seedFigures(built)
		b.row(name, median, each, limitedBy, tenthsBelow(median*checked.LookupsPerClock), design.Streams[0].Latency, built.LogicCells,
			fmt.Sprintf("%d (%d)", built.LUTs, predictedLUTs), fmt.Sprintf("%d (%d)", built.BlockRAMs, design.PredictedBlockRAMs))
		return nil
	}
}

// tenthsBelow rounds a rate down, so that the page never shows more than was reached.
func tenthsBelow(rate float64) float64 { return math.Floor(rate*10+1e-9) / 10 }

// seedFigures returns the median clock of a build's seeds, each seed's clock, and what limits the median.
func seedFigures(built *synth.Report) (median float64, each, limitedBy string) {
	var shown []string
	for _, reached := range built.SeedsMHz {
		shown = append(shown, fmt.Sprintf("%.1f", tenthsBelow(reached)))
	}
	median, limitedBy = slices.Sorted(slices.Values(built.SeedsMHz))[len(built.SeedsMHz)/2], built.LimitedBy
	// The report speaks of the fastest seed, and a slower one has not reached the part's limit.
	if median < built.FmaxMHz {
		limitedBy = synth.LimitedByRouting
	}
	return tenthsBelow(median), strings.Join(shown, ", "), limitedBy
}

func boardClocks(b *bench) error {
	stanford, err := corpusPath("routes/stanford.routes")
	if err != nil {
		return err
	}
	b.say("`fsngen --routes TABLE --board ulx3s-25f`, then `fsngen synth --freq 150 --seeds 3`. This is the bitstream that")
	b.say("`fsngen flash` takes, with its PLL and UART bridge. MHz is the fastest clock that it could take.")
	b.table("Table", "MHz", "Each seed", "Limited by", "PLL clock, MHz", "Logic cells", "Block RAMs")
	for _, path := range []string{"examples/campus.routes", stanford} {
		design, _, err := b.generate("--routes", path, "--board", "ulx3s-25f")
		if err != nil {
			return err
		}
		built, err := b.synth(design, "--freq", "150", "--seeds", "3")
		if err != nil {
			return err
		}
		median, each, limitedBy := seedFigures(built)
		b.row(filepath.Base(path), median, each, limitedBy, built.ClockMHz, built.LogicCells, built.BlockRAMs)
	}
	return nil
}

func routeClocks(b *bench) error {
	stanford, err := corpusPath("routes/stanford.routes")
	if err != nil {
		return err
	}
	sample, err := b.sampleRoutes(stanford, 200)
	if err != nil {
		return err
	}
	measure := b.clockTable("--routes TABLE --board BOARD", 150, 3)
	if err := measure("stanford.routes on ulx3s-25f", "--routes", stanford, "--board", "ulx3s-25f"); err != nil {
		return err
	}
	if err := measure("200 routes from it on hx8k-breakout", "--routes", sample, "--board", "hx8k-breakout"); err != nil {
		return err
	}
	return b.sayBartRate(stanford)
}

func fabricClock(b *bench) error {
	path, err := corpusPath("routes/stanford.routes")
	if err != nil {
		return err
	}
	return b.clockTable("--routes TABLE --nodes 2", 126, 3)("stanford.routes on ulx3s-85f", "--routes", path, "--nodes", "2")
}

func tcamClock(b *bench) error {
	measure := b.clockTable("--blocks tcam --board hx8k-breakout --tcam-style STYLE", 170, 3)
	for _, c := range [][2]string{{"32 × 32, default style (block RAM)", "auto"}, {"32 × 32 in plain registers", "registers"}} {
		if err := measure(c[0], "--blocks", "tcam", "--board", "hx8k-breakout", "--tcam-style", c[1]); err != nil {
			return err
		}
	}
	return nil
}

// flowClock measures table 0 of a Faucet pipeline.
func flowClock(name, file string, mhz, seeds int) func(*bench) error {
	return func(b *bench) error {
		path, err := b.tableZero("flows/" + file)
		if err != nil {
			return err
		}
		return b.clockTable("--flows TABLE", mhz, seeds)("Table 0 of "+name+" on ulx3s-85f", "--flows", path)
	}
}

// sayBartRate times the quickest of bart's tables by the processor's clock, which other jobs disturb least.
func (b *bench) sayBartRate(path string) error {
	const addressCount, rounds = 1 << 20, 20
	file, err := table.ReadRoutes(path)
	if err != nil {
		return err
	}
	peer := &bart.Fast[int32]{}
	for i, route := range file.Routes {
		peer.Insert(route.Prefix, int32(i))
	}
	random, addresses := rand.New(rand.NewPCG(1, 1)), make([]netip.Addr, addressCount)
	for i := range addresses {
		addresses[i] = stimulus.Inside(random, file.Routes[random.IntN(len(file.Routes))].Prefix)
	}
	best, err := fastest(func() (cost, error) {
		start := processorTime()
		for range rounds {
			for _, address := range addresses {
				if _, found := peer.Lookup(address); !found {
					return cost{}, fmt.Errorf("bart has no route to %s", address)
				}
			}
		}
		return cost{seconds: (processorTime() - start).Seconds()}, nil
	})
	b.say("\nOn one core, `bart.Fast` makes %.0f million lookups a second in the whole table, of addresses inside random prefixes.",
		addressCount*rounds/best.seconds/1e6)
	b.say("That is a real run; our rate is static timing.")
	return err
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano())
}
