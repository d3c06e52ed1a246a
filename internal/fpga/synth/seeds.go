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

// route places and routes with each seed in turn, and keeps the files of the fastest.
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
		mhz, limitedBy := b.limit.apply(routed.fmaxMHz)
		b.report.SeedsMHz = append(b.report.SeedsMHz, mhz)
		if len(b.report.SeedsMHz) > 1 && mhz <= b.report.FmaxMHz {
			continue
		}
		b.report.Seed, b.report.FmaxMHz, b.report.LimitedBy, b.report.LogicCells = options.Seed, mhz, limitedBy, routed.logicCells
		if err := b.renameRouting("", bestSuffix); err != nil {
			return err
		}
	}
	b.report.TimingMet = b.report.FmaxMHz >= b.FreqMHz
	return b.renameRouting(bestSuffix, "")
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
