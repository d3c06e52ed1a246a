package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"regexp"
	"slices"

	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/compile/memory"
)

// block is a row of the results.
type block struct {
	name string
	// percent is its share of the faults, roughly by the amount of its RTL.
	percent int
	// modules are those that belong to it. If shared, they do so in any design.
	modules *regexp.Regexp
	shared  bool
}

func named(pattern string) *regexp.Regexp { return regexp.MustCompile("^fsngen_(" + pattern + ")$") }

var blocks = []block{
	{"routes", 12, named(`ipv4.*|routes|turns|fsn_.*|popcount|ram|block_ram|deep_ram|delay|copy`), false},
	{"classifier", 9, named(`table\d+|fico_search|hash`), false},
	{"hashed", 4, named(`hashed_.*|strongest`), false},
	{"tcam", 8, named(`.*tcam.*|and_tree|priority.*|copy`), false},
	{"groups", 9, named(`groups|group_.*|expander|counters|state_ram`), false},
	{"labels", 6, named(`labels|hash`), false},
	{"fabric", 10, named(`.*fabric.*|.*node.*`), false},
	{"switch", 26, named(`frame_.*|switch_.*|.*_stage|.*_executor|tables|tcam_turns|header_words|parser|sequencer|traffic_counters|tally|axis_width|meters|rewriter`), false},
	{"router", 2, named(`ip_check`), false},
	{"bus", 10, named(`top|control|axil_slave`), true},
	{"queues", 10, named(`lookup_port|paced_port|fifo.*|credit_link|skid|valid_delay`), true},
	{"ethernet", 9, ethernetModules, true},
	{"bridge", 3, bridgeModules, true},
}

// copies is what tells apart the modules that come from one template, which are drawn from as one.
var copies = regexp.MustCompile(`\d+|[a-z0-9]+_stage_`)

func (b block) onBoard() bool { return b.modules == ethernetModules || b.modules == bridgeModules }

func (b block) holds(s *specimen, m *module) bool {
	return b.onBoard() == s.onBoard && (b.shared || b.name == s.block) && b.modules.MatchString(m.name)
}

// checkSpread refuses a module that no block would plant a fault in.
func checkSpread(designs []*specimen) error {
	reached := map[string]bool{}
	for _, s := range designs {
		for _, m := range s.modules {
			if len(m.faults) > 0 {
				reached[m.name] = reached[m.name] || slices.ContainsFunc(blocks, func(b block) bool { return b.holds(s, m) })
			}
		}
	}
	var left []string
	for name, ok := range reached {
		if !ok {
			left = append(left, name)
		}
	}
	if slices.Sort(left); len(left) > 0 {
		return fmt.Errorf("no block holds %v; add each to blocks in draw.go", left)
	}
	return nil
}

// draw picks a block's share of count faults. Each module gets one, and then more by the square
// root of how many it could have, so that neither small modules nor large ones take all.
func (b block) draw(designs []*specimen, seed uint64, count int) (drawn []*fault) {
	var pools [][]*fault
	var names []string
	for _, s := range designs {
		for _, m := range s.modules {
			if !b.holds(s, m) || len(m.faults) == 0 {
				continue
			}
			family := copies.ReplaceAllString(m.name, "")
			if !slices.Contains(names, family) {
				names, pools = append(names, family), append(pools, nil)
			}
			n := slices.Index(names, family)
			pools[n] = append(pools[n], m.faults...)
		}
	}
	for n := range pools {
		pools[n] = shuffled(pools[n], seed)
	}
	taken := make([]int, len(pools))
	for range memory.CeilDiv(count*b.percent, 100) {
		best, bestClaim := -1, 0.0
		for n, pool := range pools {
			if claim := math.Sqrt(float64(len(pool))) / (float64(taken[n]) + 1e-6); taken[n] < len(pool) && claim > bestClaim {
				best, bestClaim = n, claim
			}
		}
		if best < 0 {
			break
		}
		drawn = append(drawn, pools[best][taken[best]])
		taken[best]++
	}
	return drawn
}

// shuffled orders faults by a hash of their text, so that an edit to the RTL leaves the rest of a
// draw as it was. Of a fault that several designs could have, it keeps one.
func shuffled(faults []*fault, seed uint64) []*fault {
	ranks := map[*fault][]byte{}
	for _, f := range faults {
		anywhere := f.identity()
		anywhere.Design = ""
		ranks[f] = append(score.Rank(seed, anywhere), score.Rank(seed, f.identity())...)
	}
	faults = slices.SortedFunc(slices.Values(faults), func(a, b *fault) int { return bytes.Compare(ranks[a], ranks[b]) })
	return slices.CompactFunc(faults, func(a, b *fault) bool { return bytes.Equal(ranks[a][:sha256.Size], ranks[b][:sha256.Size]) })
}
