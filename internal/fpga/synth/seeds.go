package synth

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"fsngen/internal/sys/progress"
)

const (
	maxSeeds = 100
	// spareSeeds is how many may take the place of those on which the router circles.
	spareSeeds = 3
	bestSuffix = ".best"
)

// route places and routes with each seed in turn, and keeps the files of the one with the most margin.
func (b *build) route(ctx context.Context) error {
	options := b.Options
	for spare := spareSeeds; len(b.report.SeedsMHz) < b.Seeds; options.Seed++ {
		bar := progress.New(b.Progress, fmt.Sprintf("placing and routing for %g MHz, seed %d", b.FreqMHz, options.Seed), -1)
		routed, err := placeAndRoute(ctx, b.out.staging, options)
		bar.Done()
		if errors.Is(err, errCircling) && spare > 0 && options.Seed < math.MaxInt32-maxSeeds {
			spare--
			b.warn("nextpnr's router went round in circles with seed %d, so the next seed takes its place", options.Seed)
			continue
		}
		if err != nil {
			removeFiles(b.out.staging, b.routingFiles(bestSuffix)...)
			return err
		}
		if !b.record(options.Seed, routed) {
			continue
		}
		if err := b.renameRouting("", bestSuffix); err != nil {
			return err
		}
	}
	b.report.TimingMet = len(b.report.Misses()) == 0
	return b.renameRouting(bestSuffix, "")
}

// record adds a seed's result to the report, and says whether it is the best so far.
func (b *build) record(seed int, routed routing) bool {
	r := &b.report
	_, limitedBy := b.limit.apply(routed.Clocks[0].FmaxMHz)
	for i, clock := range routed.Clocks {
		routed.Clocks[i].FmaxMHz, _ = b.limit.apply(clock.FmaxMHz)
	}
	coreMHz := routed.Clocks[0].FmaxMHz
	r.SeedsMHz, r.Seeds = append(r.SeedsMHz, coreMHz), append(r.Seeds, SeedTiming{seed, routed.Timing})
	if len(r.Seeds) > 1 && routed.margin() <= r.margin() {
		return false
	}
	r.Seed, r.FmaxMHz, r.LimitedBy, r.LogicCells, r.Timing = seed, coreMHz, limitedBy, routed.logicCells, routed.Timing
	return true
}

func (b *build) routingFiles(suffix string) []string {
	return []string{b.flow.RoutedFile + suffix, timingFile + suffix, nextpnrLogFile + suffix}
}

func (b *build) renameRouting(from, to string) (err error) {
	for _, name := range b.routingFiles("") {
		path := filepath.Join(b.out.staging, name)
		err = errors.Join(err, os.Rename(path+from, path+to))
	}
	return err
}
