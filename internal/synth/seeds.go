package synth

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"fsngen/internal/progress"
)

const (
	maxSeeds   = 100
	bestSuffix = ".best"
)

// route places and routes with each seed in turn, and keeps the files of the fastest.
func (b *build) route(ctx context.Context) error {
	options := b.Options
	for n := range b.Seeds {
		options.Seed = b.Seed + n
		bar := progress.New(b.Progress, fmt.Sprintf("placing and routing for %g MHz, seed %d", b.FreqMHz, options.Seed), -1)
		routed, err := placeAndRoute(ctx, b.out.staging, options)
		bar.Done()
		if err != nil {
			removeFiles(b.out.staging, b.routingFiles(bestSuffix)...)
			return err
		}
		b.report.SeedsMHz = append(b.report.SeedsMHz, routed.fmaxMHz)
		if n > 0 && routed.fmaxMHz <= b.report.FmaxMHz {
			continue
		}
		b.report.Seed, b.report.FmaxMHz, b.report.LogicCells = options.Seed, routed.fmaxMHz, routed.logicCells
		if err := b.renameRouting("", bestSuffix); err != nil {
			return err
		}
	}
	b.report.TimingMet = b.report.FmaxMHz >= b.FreqMHz
	return b.renameRouting(bestSuffix, "")
}

func (b *build) routingFiles(suffix string) []string {
	return []string{b.flow.routed + suffix, timingFile + suffix, nextpnrLogFile + suffix}
}

func (b *build) renameRouting(from, to string) (err error) {
	for _, name := range b.routingFiles("") {
		path := filepath.Join(b.out.staging, name)
		err = errors.Join(err, os.Rename(path+from, path+to))
	}
	return err
}
