package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"fsngen/internal/check/verify"
	"fsngen/internal/cmd/mutate/score"
)

// plant rewrites a design's Verilog with all of its faults, so that one build serves for each.
func (s *specimen) plant(faults []*fault) error {
	for i, f := range faults {
		f.number = i + 1
	}
	if s.onBoard {
		return s.plantOnBoard(faults)
	}
	for _, m := range s.modules {
		if err := os.WriteFile(filepath.Join(s.design.Dir, m.name+".v"), []byte(m.plant(m.own(faults), s.design.Top, choiceFile)), 0o666); err != nil {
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
	if s.onBoard {
		_, err := s.testOnBoard(ctx, nil)
		s.sound = err == nil
		return err
	}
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
	caught, err := f.catch(ctx)
	f.outcome = &score.Outcome{Identity: f.identity(), Note: fmt.Sprint("in line ", f.line()), Caught: caught}
	if err != nil {
		f.outcome.Trouble = err.Error()
	}
}

// catch returns how the fault showed, or "" if it did not.
func (f *fault) catch(ctx context.Context) (string, error) {
	if f.design.onBoard {
		return f.design.testOnBoard(ctx, f)
	}
	report, err := f.design.verify(ctx, f.number)
	if err != nil || report.Failure == nil {
		return "", err
	}
	return report.Failure.Cause, nil
}
