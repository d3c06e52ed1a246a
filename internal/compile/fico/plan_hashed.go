package fico

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	// leastHashedTable is the fewest rules of a table that gets hashed banks without asking.
	leastHashedTable = 1024
	// An exact bank with at least leastWays takes any keys up to this share of its words, in percent, and one with wildcards the other.
	leastWays, exactLoad, wildcardLoad = 4, 92, 85
	// mostBlocksInWay is as many as one address should reach in a clock.
	mostBlocksInWay = 9
	leastRankBits   = 6
)

// Exact asks for room for so many rules that match exactly on some fields.
type Exact struct {
	Fields []table.Field
	Rules  int
}

// hashedPlan is some hashed banks, and the rules that they leave to the TCAM.
type hashedPlan struct {
	banks []Hashed
	left  []sought
	// price is that of the banks, in LUTs or the same share of the part.
	price, blocks int
}

func (p *planner) total(h hashedPlan) int { return h.price + len(h.left)*p.ruleLUTs }

// narrowRuleLUTs is about what a rule costs in the narrow bank, if each condition on a column has a code.
func (p *planner) narrowRuleLUTs() int {
	const encoderAndResult = 8
	codeBits := 0
	for column := range p.g.Columns {
		distinct := map[condition]bool{}
		for _, r := range p.rules {
			distinct[r.conditions[column]] = true
		}
		codeBits += memory.IndexBits(len(distinct)) + 1
	}
	return encoderAndResult + codeBits/2
}

// planHashed moves to block RAM the rules that cost less there, and leaves p.rules with the others.
func (p *planner) planHashed() error {
	large := !p.Plain && !p.NoHashing && len(p.rules) >= leastHashedTable
	if !large && len(p.Exact) == 0 {
		return nil
	}
	ranked := slices.SortedStableFunc(slices.Values(p.rules), compareRules)
	_, runs := runsOf(ranked)
	p.g.HashedRankBits, p.allRules = max(leastRankBits, memory.IndexBits(runs)+2), memory.WithHeadroom(len(ranked), p.Headroom)
	for _, asked := range p.Exact {
		p.allRules += asked.Rules
	}
	plan := hashedPlan{left: p.g.seek(ranked)}
	for _, asked := range p.Exact {
		masks := make([]table.Value, len(p.g.Columns))
		for _, field := range asked.Fields {
			column := slices.IndexFunc(p.g.Columns, func(c Column) bool { return slices.Contains(c, field) })
			masks[column] = masks[column].Or(p.g.Columns[column].Embed(field, p.g.Mapping).Place)
		}
		var fits bool
		if plan, fits = p.withExact(plan, masks, asked.Rules); !fits {
			return fmt.Errorf("table %d cannot hold %d exact matches on those fields in one bank; ask for fewer, or for fields of at most %d bits in all",
				p.Table, asked.Rules, maxKeyBits)
		}
	}
	if large {
		p.ruleLUTs = p.narrowRuleLUTs()
		plans := []hashedPlan{plan, p.withCommonMasks(plan)}
		plans = append(plans, p.withWildcards(plans[1]))
		if len(plans[2].banks) > len(plans[1].banks) && len(plans[1].banks) > len(plan.banks) {
			// Rules of a common mask may fit for nothing between the others.
			plans = append(plans, p.withWildcards(plan))
		}
		plan = slices.MinFunc(plans, func(a, b hashedPlan) int { return p.total(a) - p.total(b) })
		// What is left may match on quite other fields.
		for len(plan.left) >= leastHashedTable {
			next := p.withWildcards(plan)
			if p.total(next) >= p.total(plan) {
				break
			}
			plan = next
		}
	}
	if p.g.Hashed = plan.banks; len(plan.banks) == 0 {
		p.g.HashedRankBits = 0
		return nil
	}
	p.rules = nil
	for _, r := range plan.left {
		p.rules = append(p.rules, r.rule)
	}
	return nil
}

// wayCost is the blocks and the price of one of a bank's ways.
func (p *planner) wayCost(h Hashed) (blocks, price int) {
	g := p.g
	h.Rules, h.Ways = p.allRules+2*p.spareBesideHashed(), 0
	g.Hashed = []Hashed{h}
	words := g.hashedWords(0)
	blocks, _ = p.Target.Fit(words.Words.Width, 1<<h.IndexBits)
	return blocks, blocks*p.Target.LUTsPerBlock + words.WayLUTs()
}

// spareBesideHashed is the TCAM entries that are kept for later rules of masks that no way has.
func (p *planner) spareBesideHashed() int { return min(max(p.allRules/512, 8), 32) }

func (p *planner) with(plan hashedPlan, b *hashedBank) hashedPlan {
	blocks, price := p.wayCost(b.Hashed)
	return hashedPlan{append(slices.Clip(plan.banks), b.Hashed), b.unseated(plan.left), plan.price + b.Ways*price, plan.blocks + b.Ways*blocks}
}

// slicesOf puts the widest first, since its low bits are the likeliest to vary.
func (p *planner) slicesOf(masks []table.Value, formOf func(column int) Form) (all []Slice) {
	for column, mask := range masks {
		if !mask.IsZero() {
			all = append(all, Slice{column, mask, formOf(column)})
		}
	}
	slices.SortStableFunc(all, func(a, b Slice) int { return b.Bits() - a.Bits() })
	if p.SharedBy > 0 {
		all = append(all, Slice{TableColumn, table.Ones(p.g.tableBits()), Shared})
	}
	return all
}

// withExact adds the cheapest exact bank for so many rules on those bits of each column.
func (p *planner) withExact(plan hashedPlan, masks []table.Value, rules int) (_ hashedPlan, fits bool) {
	h := Hashed{Slices: p.slicesOf(masks, func(int) Form { return Shared }), Rules: rules}
	var best Hashed
	least := 0
	for _, shape := range p.Target.Shapes {
		h.IndexBits = memory.IndexBits(shape.Depth)
		h.Ways = max(leastWays, memory.CeilDiv(100*rules, exactLoad*shape.Depth))
		if !p.g.validHashed(h) {
			continue
		}
		if blocks, price := p.wayCost(h); least == 0 || blocks <= mostBlocksInWay && h.Ways*price < least {
			best, least = h, h.Ways*price
		}
	}
	if least == 0 {
		return plan, false
	}
	b := newHashedBank(best, 0)
	b.fill(plan.left)
	return p.with(plan, b), true
}

// withCommonMasks adds an exact bank for each mask that so many rules share that it pays.
func (p *planner) withCommonMasks(plan hashedPlan) hashedPlan {
	const leastGroup, mostBanks = 256, 4
	type group struct {
		masks []table.Value
		rules int
	}
	groups := map[string]*group{}
	for _, r := range plan.left {
		if !slices.ContainsFunc(r.conditions, condition.isRange) {
			var name []byte
			for _, need := range r.needs {
				name = memory.Word{uint32(need.Lo), uint32(need.Lo >> 32), uint32(need.Hi), uint32(need.Hi >> 32)}.AppendBytes(name, 128)
			}
			if groups[string(name)] == nil {
				groups[string(name)] = &group{masks: r.needs}
			}
			groups[string(name)].rules++
		}
	}
	names := slices.SortedFunc(maps.Keys(groups), func(a, b string) int { return cmp.Or(groups[b].rules-groups[a].rules, cmp.Compare(a, b)) })
	for _, name := range names[:min(len(names), mostBanks)] {
		if g := groups[name]; g.rules >= leastGroup {
			if next, fits := p.withExact(plan, g.masks, memory.WithHeadroom(g.rules, p.Headroom)); fits && p.total(next) < p.total(plan) {
				plan = next
			}
		}
	}
	return plan
}

// wildcardSlices covers the columns that are worth their bits, each in the cheapest form that nearly all rules can take.
func (p *planner) wildcardSlices(rules []sought) []Slice {
	// A bit in every word costs about as much as one rule in so many left to the TCAM.
	const rulesPerBit = 1000
	masks, forms := make([]table.Value, len(p.g.Columns)), make([]Form, len(p.g.Columns))
	for column := range masks {
		counts := map[table.Value]int{}
		for _, r := range rules {
			counts[r.needs[column]]++
		}
		for _, need := range slices.SortedFunc(maps.Keys(counts), func(a, b table.Value) int { return cmp.Or(counts[b]-counts[a], a.Compare(b)) }) {
			if counts[need]*rulesPerBit > len(rules)*need.AndNot(masks[column]).OnesCount() {
				masks[column] = masks[column].Or(need)
			}
		}
		least := -1
		for _, form := range Forms[1:] {
			s := Slice{column, masks[column], form}
			if form == Range && s.Mask != table.Ones(portBits) {
				continue
			}
			cost := len(rules) * s.BoundBits()
			for _, r := range rules {
				if _, _, _, ok := s.ask(r.rule); !ok {
					cost += rulesPerBit
				}
			}
			if least < 0 || cost < least {
				forms[column], least = form, cost
			}
		}
	}
	all := p.slicesOf(masks, func(column int) Form { return forms[column] })
	for (Hashed{Slices: all}).KeyBits() > maxKeyBits {
		all = all[1:]
	}
	return all
}

// withWildcards adds a bank for rules of many masks, with ways for as long as they pay and the RAM lasts.
func (p *planner) withWildcards(plan hashedPlan) hashedPlan {
	h := Hashed{Slices: p.wildcardSlices(plan.left), IndexBits: memory.IndexBits(p.Target.Shapes[0].Depth)}
	if len(h.Slices) == 0 {
		return plan
	}
	blocks, price := p.wayCost(h)
	// A table that the part cannot hold by any means is still planned, to be simulated.
	if h.Ways = min(maxWays, (p.SpareBlocks-plan.blocks)/blocks); 2*h.Ways<<h.IndexBits < len(plan.left) {
		h.Ways = maxWays
	}
	if h.Ways < 2 {
		return plan
	}
	b := newHashedBank(h, 0)
	left, ways := b.seatsFor(plan.left), 0
	wanted := func() int {
		return max(2, memory.CeilDiv(100*memory.WithHeadroom(b.held(), p.Headroom), wildcardLoad<<h.IndexBits))
	}
	for gain := len(left); ways < h.Ways && gain > 0 && (ways < wanted() || min(gain, len(left))*p.ruleLUTs > price); {
		before := len(left)
		left = b.openWay(left)
		if gain = before - len(left); gain > 0 {
			ways++
		}
	}
	if ways == 0 {
		return plan
	}
	b.Ways = min(h.Ways, max(ways, wanted()))
	b.Rules = min(b.Ways<<h.IndexBits, memory.WithHeadroom(b.held(), p.Headroom))
	return p.with(plan, b)
}

// widenRanks gives the ranks any bits of a word that cost no RAM.
func (p *planner) widenRanks() {
	blocks := func() (sum int) {
		for number := range p.g.Hashed {
			sum += p.Target.Blocks([]*memory.Spec{p.g.hashedWords(number).Words})
		}
		return sum
	}
	const plenty = 10
	for least := blocks(); len(p.g.Hashed) > 0 && p.g.HashedRankBits < plenty; {
		if p.g.HashedRankBits++; blocks() > least {
			p.g.HashedRankBits--
			return
		}
	}
}
