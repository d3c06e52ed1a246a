package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"slices"
	"time"

	"fsngen/internal/cmd/mutate/score"
)

//go:embed harmless.json
var harmlessJSON []byte

func verilogSide() score.Side {
	side := score.Side{Name: "verilog", Seeds: []uint64{1, 2}, Count: 250, LeastPercent: 95, Judgements: harmlessJSON}
	side.Run = func(ctx context.Context, request score.Request) error {
		return (&experiment{request, specimens()}).run(ctx)
	}
	for _, b := range blocks {
		side.Blocks = append(side.Blocks, b.name)
	}
	for _, s := range specimens() {
		side.Designs = append(side.Designs, score.Design{Name: s.name, About: s.about})
	}
	return side
}

// experiment is one run of the Verilog side.
type experiment struct {
	score.Request
	designs []*specimen
}

// share is the faults of one block for one seed.
type share struct {
	block  string
	seed   uint64
	faults []*fault
}

func (e *experiment) run(ctx context.Context) error {
	// The board's blocks and the others share no design.
	e.designs = slices.DeleteFunc(e.designs, func(s *specimen) bool {
		return !slices.ContainsFunc(blocks, func(b block) bool { return b.onBoard() == s.onBoard && e.Wants(b.name) })
	})
	for _, s := range e.designs {
		if err := s.generate(ctx, e.Dir); err != nil {
			return fmt.Errorf("design %s: %w", s.name, err)
		}
	}
	if err := checkSpread(e.designs); err != nil {
		return err
	}
	// Every block's faults are planted even if one is to be tried, so that the cached builds serve.
	shares, planted := e.draw()
	for _, s := range e.designs {
		if err := s.plant(within(planted, s)); err != nil {
			return err
		}
	}
	for _, share := range shares {
		if e.Wants(share.block) {
			if err := e.try(ctx, share); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *experiment) draw() (shares []share, planted []*fault) {
	for _, seed := range e.Seeds {
		for _, b := range blocks {
			drawn := b.draw(e.designs, seed, e.Count)
			shares, planted = append(shares, share{b.name, seed, drawn}), append(planted, drawn...)
		}
	}
	return shares, planted
}

// within returns a design's faults, each once.
func within(faults []*fault, s *specimen) (own []*fault) {
	for _, f := range faults {
		if f.design == s && !slices.Contains(own, f) {
			own = append(own, f)
		}
	}
	return own
}

func (e *experiment) try(ctx context.Context, share share) error {
	fmt.Printf("Seed %d, %s: %d faults\n", share.seed, share.block, len(share.faults))
	result := score.Result{Block: share.block, Seed: share.seed}
	for _, f := range share.faults {
		if s, start := f.design, time.Now(); !s.sound {
			if err := s.checkSound(ctx); err != nil {
				return fmt.Errorf("design %s: %w", s.name, err)
			}
			fmt.Fprintf(os.Stderr, "%s: built, and passed with no fault, in %.0f s\n", s.name, time.Since(start).Seconds())
		}
		if f.outcome == nil {
			f.try(ctx)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		e.Announce(*f.outcome)
		result.Add(*f.outcome)
	}
	return e.Finish(result)
}
