// Package explore sizes a design for the same tables in many shapes, and ranks those that fit a board.
package explore

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/internal/sys/interrupt"
)

// Result is what a search found.
type Result struct {
	Board string `json:"board"`
	// BlockRAMs and LUTs are what the board has.
	BlockRAMs int `json:"board_block_rams"`
	LUTs      int `json:"board_luts"`
	Tried     int `json:"tried"`
	Fitting   int `json:"fitting"`
	// Slowed says that designs fit only with a --lookup-clocks that was not asked for.
	Slowed bool `json:"slowed,omitempty"`
	// Candidates is those that fit, the smallest first.
	Candidates []Candidate `json:"candidates"`
	// NearestMiss is set only if none fits.
	NearestMiss *Candidate `json:"nearest_miss,omitempty"`
}

// Search tries each stride, number of initial bits and TCAM style that config leaves open. If none
// fits, it tries slower route lookups. If none of those fits either, the result comes with a *NoFitError.
func Search(ctx context.Context, config hdlgen.Config, tables hdlgen.Tables) (*Result, error) {
	return interrupt.Abandon(ctx, func() (*Result, error) { return searchAll(ctx, config, tables) })
}

func searchAll(ctx context.Context, config hdlgen.Config, tables hdlgen.Tables) (*Result, error) {
	first, err := hdlgen.NewDraft(config, tables)
	if err != nil {
		return nil, err
	}
	board, _ := constraints.Find(config.Board)
	s := search{config: config, board: board}
	tried, configs := s.shapes(ctx, first), []hdlgen.Config{config}
	for _, config.TCAMStyle = range s.otherStyles(first.Design) {
		// A style in which the design cannot be made at all is no candidate.
		if draft, err := hdlgen.NewDraft(config, tables); err == nil {
			tried, configs = append(tried, s.shapes(ctx, draft)...), append(configs, config)
		}
		if ctx.Err() != nil {
			break
		}
	}
	if first.Design.Routes != nil && config.LookupClocks == 0 && !slices.ContainsFunc(tried, func(c Candidate) bool { return c.fits(board) }) {
		for _, config := range configs {
			tried = append(tried, s.slower(ctx, config, tables)...)
		}
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}

	// The sort is stable, so of styles that give the same hardware, auto is the one that stays.
	slices.SortStableFunc(tried, compare)
	tried = slices.CompactFunc(tried, func(a, b Candidate) bool { return compare(a, b) == 0 })
	r := &Result{Board: board.Name, BlockRAMs: board.BlockRAMs, LUTs: board.LUTs, Tried: len(tried)}
	r.Candidates = slices.DeleteFunc(slices.Clone(tried), func(c Candidate) bool { return !c.fits(board) })
	if r.Fitting = len(r.Candidates); r.Fitting == 0 {
		r.NearestMiss = &tried[0]
		return r, &NoFitError{Nearest: tried[0], Board: board, Headroom: config.Headroom}
	}
	r.Slowed = config.LookupClocks == 0 && r.Candidates[0].LookupClocks > 0
	return r, nil
}

type search struct {
	config hdlgen.Config
	board  constraints.Board
}

// otherStyles lists the styles to try besides the configuration's.
func (s search) otherStyles(d *hdlgen.Design) (styles []string) {
	if d.Flows == nil && d.TCAM == nil || s.config.TCAMStyle != hdlgen.DefaultConfig().TCAMStyle {
		return nil
	}
	for _, style := range (memory.Target{LUTRAM: s.board.Family.Traits().LUTRAM}).Styles() {
		styles = append(styles, style.String())
	}
	return styles
}

// shapes tries the draft's route lookup in each shape, and returns at least one candidate.
func (s search) shapes(ctx context.Context, draft *hdlgen.Draft) []Candidate {
	own := newCandidate(draft.Design, s.config, s.board)
	if draft.Design.Routes == nil {
		return []Candidate{own}
	}
	var found [fsn.MaxStride + 1][]Candidate
	var workers sync.WaitGroup
	for stride := cmp.Or(s.config.Stride, fsn.MinStride); stride <= cmp.Or(s.config.Stride, fsn.MaxStride); stride++ {
		workers.Go(func() { found[stride] = s.initialArrays(ctx, draft, stride, max(s.board.BlockRAMs, own.BlockRAMs)) })
	}
	workers.Wait()
	return append(slices.Concat(found[:]...), own)
}

// slower tries ever more clocks a lookup, and keeps those that save block RAM over a quicker one.
func (s search) slower(ctx context.Context, config hdlgen.Config, tables hdlgen.Tables) (found []Candidate) {
	const fewestClocks, mostClocks = 4, 64
	for config.LookupClocks = fewestClocks; config.LookupClocks <= mostClocks && ctx.Err() == nil; config.LookupClocks *= 2 {
		draft, err := hdlgen.NewDraft(config, tables)
		if err != nil {
			continue // too few clocks for the levels, or a design that cannot hold a loop
		}
		c := newCandidate(draft.Design, config, s.board)
		if !slices.ContainsFunc(found, func(quicker Candidate) bool {
			return quicker.BlockRAMs <= c.BlockRAMs && (quicker.fits(s.board) || !c.fits(s.board))
		}) {
			found = append(found, c)
		}
	}
	return found
}

// initialArrays tries ever larger initial arrays, until the array alone takes too many block RAMs
// either to fit or to be the nearest miss.
func (s search) initialArrays(ctx context.Context, draft *hdlgen.Draft, stride, mostBlockRAMs int) (found []Candidate) {
	fixed := s.config.InitialBits
	for bits := cmp.Or(fixed, fsn.MinInitialBits); bits <= cmp.Or(fixed, fsn.MaxInitialBits) && ctx.Err() == nil; bits++ {
		design, err := draft.Reshaped(stride, bits)
		if err != nil {
			continue // too few levels for a fabric, too many for a loop, or too many words for the bus
		}
		found = append(found, newCandidate(design, design.Config, s.board))
		if design.Routes.Memories[0].BlockRAMs > mostBlockRAMs {
			break
		}
	}
	return found
}
