package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"fsngen/internal/check/verify"
	"fsngen/internal/cmd/mutate/score"
)

// plant rewrites a design's Verilog with all of its faults, so that one build serves for each.
func (s *specimen) plant(faults []*fault) error {
	for i, f := range faults {
		f.number = i + 1
	}
	for _, m := range s.modules {
		own := slices.DeleteFunc(slices.Clone(faults), func(f *fault) bool { return f.module != m })
		if err := os.WriteFile(filepath.Join(s.design.Dir, m.name+".v"), []byte(m.plant(own, s.design.Top)), 0o666); err != nil {
			return err
		}
	}
	return nil
}

// verify does what `fsngen verify` does with no flags, with one fault acting.
func (s *specimen) verify(ctx context.Context, number int) (*verify.Report, error) {
	if err := os.WriteFile(filepath.Join(s.design.Dir, choiceFile), fmt.Appendf(nil, "%x\n", number), 0o666); err != nil {
		return nil, err
	}
	options := verify.Options{Seed: 1}
	options.Updates, options.RandomTables = verify.UsualEffort(s.design, verify.Verilator)
	return verify.Run(ctx, s.design, options)
}

// checkSound makes sure that a failure can be blamed on the chosen fault, and not on the planting.
func (s *specimen) checkSound(ctx context.Context) error {
	report, err := s.verify(ctx, 0)
	if err == nil && report.Failure != nil {
		return fmt.Errorf("it fails with no fault chosen: %+v", *report.Failure)
	}
	s.sound = err == nil
	return err
}

func (f *fault) try(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, score.Patience)
	defer cancel()
	report, err := f.design.verify(ctx, f.number)
	f.outcome = &score.Outcome{Identity: f.identity(), Note: fmt.Sprint("in line ", f.line())}
	if err != nil {
		f.outcome.Trouble = err.Error()
	} else if report.Failure != nil {
		f.outcome.Caught = report.Failure.Cause
	}
}
