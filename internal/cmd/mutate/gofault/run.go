// Package gofault plants single faults in the Go of the compilers, the packers and the driver,
// and tries `fsngen verify` on each.
package gofault

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"time"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/compile/memory"
)

//go:embed harmless.json
var harmlessJSON []byte

// A new simulator costs as much as many trials, so only one of a block's faults in this many may need one.
const faultsPerBuild = 8

// Side describes the Go side of the run.
func Side() score.Side {
	side := score.Side{Name: "go", Seeds: []uint64{1}, Count: 130, Judgements: harmlessJSON, Run: run}
	for _, b := range blocks {
		side.Blocks = append(side.Blocks, b.name)
	}
	for _, s := range specimens() {
		side.Designs = append(side.Designs, score.Design{Name: s.name, About: s.about})
	}
	return side
}

// share is a block's faults of one sort for one seed, in the order in which they are tried.
type share struct {
	score.Result
	trials []trial
	// count of them must leave the verdict to the verifier.
	count int
}

func run(ctx context.Context, request score.Request) error {
	p, err := readProgram(ctx, ".", command, packageNames())
	if err != nil {
		return err
	}
	designs := specimens()
	if err := takeCensuses(ctx, p, designs, request.Dir); err != nil {
		return err
	}
	// A second build, with only the faults that may be tried, runs up to three times as fast.
	shares, drawn := draw(p.faults, designs, request)
	m, err := p.build(ctx, request.Dir, func(number int) bool { return drawn[number] })
	if err != nil {
		return err
	}
	for _, s := range shares {
		if !request.Wants(s.Block) {
			continue
		}
		if err := s.try(ctx, m, request); err != nil {
			return err
		}
	}
	return nil
}

// takeCensuses runs every design even if one block is to be tried, since they all shape the draw.
func takeCensuses(ctx context.Context, p *program, designs []*specimen, dir string) error {
	m, err := p.build(ctx, dir, everyFault)
	if err != nil {
		return err
	}
	census := planted.Choice{Census: true, Faults: len(p.faults)}
	for _, name := range callers {
		pkg, err := p.named(name)
		if err != nil {
			return err
		}
		census.Callers = append(census.Callers, pkg.ImportPath)
	}
	for _, s := range designs {
		start := time.Now()
		if err := s.write(dir); err != nil {
			return err
		}
		if err := s.takeCensus(ctx, m, census); err != nil {
			return err
		}
		fmt.Fprintf(os.Stderr, "%s: passed with no fault, in %.0f s\n", s.name, time.Since(start).Seconds())
	}
	return nil
}

func (s share) try(ctx context.Context, m mutant, request score.Request) error {
	spareBuilds := memory.CeilDiv(s.count, faultsPerBuild)
	for _, t := range s.trials {
		if s.Caught+len(s.Survivors) == s.count {
			break
		}
		outcome, builds, err := t.try(ctx, m, spareBuilds > 0)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", t.Module, t.Change, err)
		}
		if builds {
			if spareBuilds--; spareBuilds < 0 {
				s.PassedOver++
				continue
			}
		}
		request.Announce(outcome)
		s.Add(outcome)
	}
	return request.Finish(s.Result)
}
