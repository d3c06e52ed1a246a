package fico

import (
	"slices"

	"fsngen/internal/compile/memory"
)

// seatFor finds a new rule room in a hashed bank, and changes nothing. If it opens a way, others are the rules
// that may then leave the TCAM for it.
func (t *Table) seatFor(r *rule) (s *seat, found room, others []*seat) {
	if len(t.hashed) == 0 {
		return nil, room{}, nil
	}
	needs := t.layout.needs(r)
	var possible []*seat
	for _, b := range t.hashed {
		if s := b.seatFor(r, needs); s != nil {
			if found := b.roomFor(s, false); found.chain != nil {
				return s, found, nil
			}
			possible = append(possible, s)
		}
	}
	// A large TCAM can wait for a mask to prove common.
	leastGain := max(leastForWay, min(t.layout.Narrow.Entries/8, 4*leastForWay))
	for _, s := range possible {
		b, w := s.bank, s.bank.unusedWay()
		if w < 0 || t.narrow.used()+t.wide.used()+1 < leastGain {
			continue
		}
		others = slices.DeleteFunc(b.seatsFor(t.layout.seek(t.inTCAM())), func(other *seat) bool { return b.IsExact() && other.fixed != s.fixed })
		if mask, gain := b.bestMask(w, append([]*seat{s}, others...)); gain >= leastGain && b.admits(mask, s) {
			return s, b.inWay(w, mask, s), others
		}
	}
	return nil, room{}, nil
}

func (t *Table) inTCAM() (rules []*rule) {
	for _, b := range []*bank{t.narrow, t.wide} {
		for at, e := range b.entries {
			if e.rule != nil && e.rule.entries[0] == at {
				rules = append(rules, e.rule)
			}
		}
	}
	return rules
}

// sit writes a rule into the room that was found for it.
func (t *Table) sit(s *seat, found room, emit func(memory.Write)) {
	b, w := s.bank, found.chain[0]>>s.bank.IndexBits
	if b.ways[w].mask != found.mask {
		// No lookup may hash under one mask and compare under another.
		b.ways[w].mask = found.mask
		emit(t.layout.maskWord(b, w))
		emit(memory.Fence)
	}
	s.rule.seat = s
	b.shift(s, found.chain, func(moved *seat) { emit(t.layout.word(moved)) })
}

// resettle moves rules from the TCAM, where there is room. The banks are read on different clocks, so a fence comes between.
func (t *Table) resettle(seats []*seat, emit func(memory.Write)) {
	for _, s := range seats {
		if found := s.bank.roomFor(s, false); found.chain != nil {
			t.sit(s, found, emit)
			emit(memory.Fence)
			t.leaveTCAM(s.rule, emit)
			emit(memory.Fence)
		}
	}
}

func (t *Table) unseat(s *seat, emit func(memory.Write)) {
	s.bank.seats[s.at] = nil
	s.bank.ways[s.at>>s.bank.IndexBits].held--
	emit(t.layout.emptyWord(s.bank, s.at))
}
