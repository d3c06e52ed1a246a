package fico

import (
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// mostSearched bounds the words that a change looks through for room, whatever its key.
const mostSearched = 2048

// hashedBank is the contents of a hashed bank.
type hashedBank struct {
	Hashed
	// number is its place in the layout.
	number int
	ways   []way
	seats  []*seat
	// firstWay is where the search for an unused way begins.
	firstWay int
	// cameFrom is a search's note for each word: 0 if it has not been there, or else 2 + the word before, which is -1 at the start.
	cameFrom []int32 `frozen:"-"`
}

// way has no use for its mask while it holds nothing.
type way struct {
	rows []key
	mask key
	held int
}

// seat is a rule as a hashed bank sees it.
type seat struct {
	rule *rule
	bank *hashedBank
	// fixed is the bits that are the same in every key that matches, and value has them.
	value, fixed key
	at           int
}

func newHashedBank(h Hashed, number int) *hashedBank {
	b := &hashedBank{Hashed: h, number: number, seats: make([]*seat, h.Ways<<h.IndexBits)}
	for w := range h.Ways {
		b.ways = append(b.ways, way{rows: h.hashRows(w)})
	}
	return b
}

// needs lists the bits of each column that decide whether a rule matches. It leaves out those
// that only place a field in its column, since the rule's prerequisites imply them.
func (g *Geometry) needs(r *rule) []table.Value {
	needs := make([]table.Value, len(g.Columns))
	for _, m := range r.flow.Matches {
		i := slices.IndexFunc(g.Columns, func(c Column) bool { return slices.Contains(c, m.Field) })
		if needs[i] = g.Columns[i].Embed(m.Field, g.Mapping).Place; !m.IsRange() {
			needs[i] = needs[i].And(r.conditions[i].mask)
		}
	}
	return needs
}

// ask is a rule's condition on a slice: its value, the bits that it fixes, and its bound. A form that cannot hold it gives false.
func (s Slice) ask(r *rule) (value, fixed, bound table.Value, ok bool) {
	c, width := condition{value: table.Number(uint64(r.flow.Table)), mask: s.Mask}, s.Bits()
	if s.Column != TableColumn {
		c = r.conditions[s.Column]
	}
	if c.isRange() {
		return c.value, s.Mask.AndNot(table.Ones(bitLength(c.value.Xor(c.last)))), c.last, s.Form == Range
	}
	c = condition{value: extract(c.value, s.Mask), mask: extract(c.mask, s.Mask)}
	length := c.mask.OnesCount()
	switch s.Form {
	case Whole:
		return c.value, c.mask, table.Number(uint64(min(length, 1))), length == 0 || length == width
	case Prefix:
		return c.value, c.mask, table.Number(uint64(length)), c.isInterval(width)
	case Range:
		return c.value, c.mask, c.end(width), c.isInterval(width)
	}
	return c.value, c.mask, c.mask, true
}

// seatFor is nil for a rule that the bank cannot hold.
func (b *hashedBank) seatFor(r *rule, needs []table.Value) *seat {
	reached := 0
	for _, slice := range b.Slices {
		if slice.Column != TableColumn {
			reached += needs[slice.Column].And(slice.Mask).OnesCount()
		}
	}
	for _, need := range needs {
		reached -= need.OnesCount()
	}
	if reached != 0 {
		return nil
	}
	s, lsb := &seat{rule: r, bank: b}, 0
	for _, slice := range b.Slices {
		value, fixed, _, ok := slice.ask(r)
		if !ok {
			return nil
		}
		s.value.put(lsb, value)
		s.fixed.put(lsb, fixed)
		lsb += slice.Bits()
	}
	return s
}

func (b *hashedBank) admits(mask key, s *seat) bool {
	return s.fixed == mask || !b.IsExact() && s.fixed.covers(mask)
}

// wordFor is where a way with some mask keeps a rule.
func (b *hashedBank) wordFor(w int, mask key, s *seat) int {
	sums, masked, rows := 0, s.value.and(mask), b.ways[w].rows
	for n := range rows {
		sums |= masked.parity(&rows[n]) << n
	}
	return w<<b.IndexBits | (sums^int(Stirs[sums>>b.IndexBits]))&(1<<b.IndexBits-1)
}

// search finds the fewest moves that make room: words, of which the first is empty, each to be filled from the next, and the
// last with the new rule. If it gives up with keep set, its notes stay, so that later searches pass over what leads nowhere.
func (b *hashedBank) search(s *seat, most int, keep bool) (chain []int) {
	if b.cameFrom == nil {
		b.cameFrom = make([]int32, len(b.seats))
	}
	var queue []int
	for next, from := 0, -1; chain == nil; next++ {
		for w := range b.ways {
			if b.ways[w].held == 0 || !b.admits(b.ways[w].mask, s) {
				continue
			}
			at := b.wordFor(w, b.ways[w].mask, s)
			if b.seats[at] == nil {
				for chain = []int{at}; from >= 0; from = int(b.cameFrom[from]) - 2 {
					chain = append(chain, from)
				}
				break
			} else if b.cameFrom[at] == 0 {
				b.cameFrom[at], queue = int32(from+2), append(queue, at)
			}
		}
		if next == min(len(queue), most) {
			break
		}
		from = queue[next]
		s = b.seats[from]
	}
	if chain != nil || !keep {
		for _, at := range queue {
			b.cameFrom[at] = 0
		}
	}
	return chain
}

// shift carries out what search found. Each rule is copied before its old word is written over.
func (b *hashedBank) shift(s *seat, chain []int, changed func(*seat)) {
	b.ways[chain[0]>>b.IndexBits].held++
	for i, at := range chain {
		moved := s
		if i+1 < len(chain) {
			moved = b.seats[chain[i+1]]
		}
		if b.seats[at], moved.at = moved, at; changed != nil {
			changed(moved)
		}
	}
}

func (b *hashedBank) held() (sum int) {
	for _, w := range b.ways {
		sum += w.held
	}
	return sum
}

// unusedWay is -1 if every way holds something.
func (b *hashedBank) unusedWay() int {
	for i := range b.ways {
		if w := (b.firstWay + i) % len(b.ways); b.ways[w].held == 0 {
			return w
		}
	}
	return -1
}

// room is how a rule can be seated: by a chain of moves, after which the way of its first word has a mask.
type room struct {
	chain []int
	mask  key
}

func (b *hashedBank) inWay(w int, mask key, s *seat) room {
	return room{[]int{b.wordFor(w, mask, s)}, mask}
}

// roomFor has no chain if there is none. An exact bank gives a mask a further way before those that it has
// are so full that most rules would move others. Only the bank's own mask, or one that mayBegin, gets a first way.
func (b *hashedBank) roomFor(s *seat, mayBegin bool) room {
	const crowdedPercent = 75
	held, words, unused := 0, 0, b.unusedWay()
	for _, w := range b.ways {
		if w.held > 0 && w.mask == s.fixed {
			held, words = held+w.held, words+1<<b.IndexBits
		}
	}
	mayTake := unused >= 0 && b.IsExact() && (held > 0 || mayBegin || s.fixed == onesKey(b.KeyBits()))
	if !mayTake || 100*held < crowdedPercent*words {
		if chain := b.search(s, mostSearched, false); chain != nil {
			return room{chain, b.ways[chain[0]>>b.IndexBits].mask}
		}
	}
	if mayTake {
		return b.inWay(unused, s.fixed, s)
	}
	return room{}
}

// word is what the hardware holds for a seated rule.
func (l *Layout) word(s *seat) memory.Write {
	w := &l.HashedWords[s.bank.number]
	word := memory.NewWord(w.Words.Width)
	word.Put(w.Rule, uint64(s.rule.number))
	word.Put(w.Strength, uint64(l.ranks()-s.rule.rank))
	s.value.putInto(word, w.Value, w.ImpliedBits())
	for i, slice := range w.Slices {
		if slice.Form != Shared {
			_, _, bound, _ := slice.ask(s.rule)
			word.PutValue(w.Bounds[i], bound)
		}
	}
	return memory.Write{Memory: w.Words, Index: s.at, Word: word}
}

func (l *Layout) emptyWord(b *hashedBank, at int) memory.Write {
	words := l.HashedWords[b.number].Words
	return memory.Write{Memory: words, Index: at, Word: memory.NewWord(words.Width)}
}

func (l *Layout) maskWord(b *hashedBank, w int) memory.Write {
	masks := l.HashedWords[b.number].Masks
	word := memory.NewWord(masks.Width)
	b.ways[w].mask.putInto(word, memory.Field{Width: masks.Width}, 0)
	return memory.Write{Memory: masks, Index: w, Word: word}
}

func (b *hashedBank) load(l *Layout, emit func(memory.Write)) {
	for w := range b.ways {
		emit(l.maskWord(b, w))
	}
	for at, s := range b.seats {
		if s == nil {
			emit(l.emptyWord(b, at))
		} else {
			emit(l.word(s))
		}
	}
}
