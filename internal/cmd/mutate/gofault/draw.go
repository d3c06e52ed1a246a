package gofault

import (
	"bytes"
	"slices"
	"strings"

	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/compile/memory"
)

// command is what the faults are planted in, and callers the packages through which users reach them.
const command = "./cmd/fsngen"

var callers = []string{"hdlgen", "device"}

// block is a row of the results.
type block struct {
	name string
	// packages are known by name, wherever their folders are.
	packages []string
	// shares are its parts of the count, in hundredths: of the faults for any table, and of those for large ones.
	shares [2]int
}

// fabricBlock takes those faults of its package that act in no pipeline.
const fabricBlock = "fabric"

var blocks = []block{
	{"routes", []string{"fsn"}, [2]int{13, 6}},
	{fabricBlock, []string{"fsn"}, [2]int{6, 2}},
	{"classifier", []string{"fico"}, [2]int{15, 5}},
	{"tcam", []string{"tcam"}, [2]int{3, 1}},
	{"groups", []string{"group"}, [2]int{6, 2}},
	{"labels", []string{"label", "cuckoo"}, [2]int{6, 3}},
	{"switch", []string{"action"}, [2]int{8, 3}},
	{"memory", []string{"memory"}, [2]int{4, 2}},
	{"driver", []string{"device", "frozen"}, [2]int{10, 5}},
}

func packageNames() (names []string) {
	for _, b := range blocks {
		names = append(names, b.packages...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// leastBits keeps a large-table fault from acting before the 257th item.
const leastBits = 8

// trial is a fault and the design that it is tried on.
type trial struct {
	*fault
	design *specimen
	// bits is what a large-table fault leaves.
	bits int
}

// placed finds the first design in which a fault changes a value. A large-table fault cuts the top
// bit from the greatest size that it meets there, and must act in no small design.
func (f *fault) placed(designs []*specimen) (t trial, acts bool) {
	small := leastBits
	for _, s := range designs {
		if !s.large {
			small = max(small, s.sizes[f.number])
		}
	}
	for _, s := range designs {
		if size := s.sizes[f.number]; size > 0 && !f.large || size > small {
			return trial{f, s, size - 1}, true
		}
	}
	return trial{}, false
}

func (b block) holds(t trial) bool {
	return slices.Contains(b.packages, t.pkg) &&
		(t.pkg != "fsn" || (b.name == fabricBlock) == strings.HasPrefix(t.design.name, fabricBlock))
}

// pool is a block's faults of one sort that act in some design, in the order in which they are drawn.
func (b block) pool(faults []*fault, designs []*specimen, large bool, seed uint64) (trials []trial) {
	ranks := map[*fault][]byte{}
	for _, f := range faults {
		if t, acts := f.placed(designs); acts && f.large == large && b.holds(t) {
			trials, ranks[f] = append(trials, t), score.Rank(seed, f.Identity)
		}
	}
	slices.SortFunc(trials, func(a, b trial) int { return bytes.Compare(ranks[a.fault], ranks[b.fault]) })
	return trials
}

// spareDraws is how many faults are drawn for each that is wanted, since some are stopped or passed over.
const spareDraws = 8

// draw returns every block's shares, and the numbers of all the faults in them.
func draw(faults []*fault, designs []*specimen, request score.Request) (shares []share, drawn map[int]bool) {
	drawn = map[int]bool{}
	for _, seed := range request.Seeds {
		for _, b := range blocks {
			for sort, percent := range b.shares {
				pool, count := b.pool(faults, designs, sort == 1, seed), memory.CeilDiv(request.Count*percent, 100)
				s := share{score.Result{Block: b.name, Seed: seed, Large: sort == 1, Pool: len(pool)}, pool[:min(len(pool), spareDraws*count)], count}
				for _, t := range s.trials {
					drawn[t.number] = true
				}
				shares = append(shares, s)
			}
		}
	}
	return shares, drawn
}
