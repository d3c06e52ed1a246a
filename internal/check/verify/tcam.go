package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// tcamSubject is a bare TCAM.
type tcamSubject struct {
	port   hdlgen.Stream
	design *hdlgen.TCAM
	random *rand.Rand
	model  golden.TCAM
	bank   *tcam.Bank
	// inUse runs ahead of the model, by the changes that have been proposed.
	inUse   map[int]bool
	covered hitCoverage
}

func (s *session) tcamSubjects() []subject {
	if s.design.TCAM == nil {
		return nil
	}
	t := &tcamSubject{design: s.design.TCAM, random: fork(s.random), inUse: map[int]bool{}}
	t.port, _ = s.design.Stream("tcam")
	t.model = s.ledger.tcam
	for index, entry := range t.model {
		t.inUse[index] = entry.Mask != nil
	}
	return []subject{t}
}

func (t *tcamSubject) empty() {
	t.model, t.bank = make(golden.TCAM, t.design.Entries), tcam.NewBank(t.design.Geometry, t.design.Rows())
}

func (t *tcamSubject) stream() hdlgen.Stream  { return t.port }
func (t *tcamSubject) thorough() int          { return 0 }
func (t *tcamSubject) coverage() fmt.Stringer { return &t.covered }

// randomBits returns a key in which each bit is set with a chance of ones in 8.
func (t *tcamSubject) randomBits(ones int) []byte {
	key := make([]byte, t.port.KeyPortBits()/8)
	for bit := range t.port.KeyBits {
		if t.random.IntN(8) < ones {
			key[bit/8] |= 1 << (bit % 8)
		}
	}
	return key
}

// near returns a key inside an entry, or one bit outside it.
func (t *tcamSubject) near(entry golden.TCAMEntry) []byte {
	key := t.randomBits(4)
	for i, mask := range entry.Mask {
		key[i] = key[i]&^mask | entry.Value[i]&mask
	}
	if bit := t.random.IntN(2 * t.port.KeyBits); bit < t.port.KeyBits {
		key[bit/8] ^= 1 << (bit % 8)
	}
	return key
}

func (t *tcamSubject) expect(key []byte) uint64 {
	if index, found := t.model.Lookup(key); found {
		return t.port.Hit(index)
	}
	return 0
}

func (t *tcamSubject) draw(keys []byte) ([]byte, uint64) {
	key := t.near(t.model[t.random.IntN(len(t.model))])
	return append(keys, key...), t.covered.count(t.expect(key))
}

// randomEntry makes an entry that, as often as not, overlaps one that is there.
func (t *tcamSubject) randomEntry() (golden.TCAMEntry, tcam.Pattern) {
	entry := golden.TCAMEntry{Value: t.near(t.model[t.random.IntN(len(t.model))]), Mask: t.randomBits(3 + t.random.IntN(6))}
	return entry, tcam.Pattern{Value: memory.WordOf(entry.Value), Mask: memory.WordOf(entry.Mask)}
}

func (t *tcamSubject) propose() (change device.Change, keys [][]byte) {
	index := t.random.IntN(len(t.model))
	entry, remove := t.model[index], t.inUse[index]
	if t.inUse[index] = !remove; !remove {
		entry, _ = t.randomEntry()
	}
	for range 8 {
		keys = append(keys, t.near(entry))
	}
	return device.Change{Entry: &device.Entry{Index: index, Value: entry.Value, Mask: entry.Mask}, Delete: remove}, keys
}

func (t *tcamSubject) loadRandom(emit func(memory.Write)) error {
	t.empty()
	for _, index := range t.random.Perm(len(t.model))[:len(t.model)-t.random.IntN(len(t.model)/4+1)] {
		entry, pattern := t.randomEntry()
		t.model[index] = entry
		t.bank.Set(index, pattern, nil)
	}
	t.bank.Load(emit)
	return nil
}

func (t *tcamSubject) describeKey(key []byte) string {
	digits := slices.Clone(key)
	slices.Reverse(digits)
	return fmt.Sprintf("%#x", digits)
}

func (t *tcamSubject) describeAnswer(answer uint64) string {
	index, err := t.port.Number(answer)
	switch {
	case err != nil:
		return err.Error()
	case index < 0:
		return "no entry"
	}
	return fmt.Sprint("entry ", index)
}

type hitCoverage struct {
	Hits   int `json:"hits"`
	Misses int `json:"misses"`
}

func (c *hitCoverage) count(answer uint64) uint64 {
	if answer == 0 {
		c.Misses++
	} else {
		c.Hits++
	}
	return answer
}

func (c *hitCoverage) String() string { return fmt.Sprintf("%d hits, %d misses", c.Hits, c.Misses) }
