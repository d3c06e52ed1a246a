package verify

import (
	"encoding/json"
	"math/rand/v2"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
)

const (
	// shrinkClocks and icarusShrinkClocks bound a search to some seconds of simulation.
	shrinkClocks, icarusShrinkClocks = 10_000_000, 100_000
	// shrinkTrials bounds the tables compiled.
	shrinkTrials = 2000
	// placements is how many ways a table is laid out in memory before the fault is taken to be gone.
	placements = 4
	// otherTables are tried, with otherHeaders each, if the failing lookup does not fail again.
	otherTables, otherHeaders = 3, 4000
)

// Shrunk is a small table in which a header, alone in the pipeline, gets a wrong answer.
type Shrunk struct {
	Rules []string `json:"rules"`
	// Of is the size of the table that it came from.
	Of     int    `json:"of"`
	Header string `json:"header"`
	Want   string `json:"want"`
	Got    string `json:"got"`
	// Minimal says that no rule can be left out. Otherwise the search ran out of time.
	Minimal bool `json:"minimal"`

	// The rest is for a switch, where Header is the one of Frames that comes out wrong.
	Cause  string        `json:"cause,omitempty"`
	Frames []ShrunkFrame `json:"frames,omitempty"`
	Down   []int         `json:"ports_down,omitempty"`
	// Needs lists what else the fault takes, which fsngen forward cannot give.
	Needs []string `json:"needs,omitempty"`
	// Dir and Replay are set by Save.
	Dir    string `json:"dir,omitempty"`
	Replay string `json:"replay,omitempty"`
	files  map[string][]byte
}

// ShrunkFrame is a frame, in hexadecimal, and the port that it arrives on.
type ShrunkFrame struct {
	InPort uint32 `json:"in_port"`
	Frame  string `json:"frame"`
}

// ruleList is a table as it stood at a failure.
type ruleList struct {
	count int
	text  func(rule int) string
	// matches says whether a rule takes the failing header.
	matches func(rule int) bool
	// load makes some rules the table under test, at random addresses if scatter is set. It is false if they do not fit.
	load func(rules []int, scatter *rand.Rand, emit func(memory.Write)) bool
}

// shrinkable is a subject whose table can be loaded in part.
type shrinkable interface {
	subject
	rules(key []byte) ruleList
}

type shrinker struct {
	session *session
	subject shrinkable
	key     []byte
	list    ruleList
	// stored spares the bus the words that an earlier trial has written; writes is those yet to be made.
	stored         map[storedWord]memory.Word
	writes         []hdlgen.BusWrite
	trials, clocks int
	found          *Shrunk
	err            error
}

type storedWord struct {
	memory *memory.Spec
	index  int
}

// shrink looks for the fewest rules that show the failure again, and adds them to it.
func (s *session) shrink(failure *Failure) error {
	if s.design.Switch != nil {
		return s.shrinkSwitch(failure)
	}
	subject, ok := s.wrongSubject.(shrinkable)
	if !ok {
		return nil
	}
	if err := s.freezeCoverage(); err != nil {
		return err
	}
	k := &shrinker{session: s, subject: subject, stored: map[storedWord]memory.Word{}, trials: shrinkTrials, clocks: shrinkClocks}
	if s.report.Simulator == Icarus {
		k.clocks = icarusShrinkClocks
	}
	// A table under updates has moved on, and a fabric can blame the wrong descriptor, so other headers and tables get a try.
	shrunk := k.shrinkAround(s.wrongKey)
	for n := 0; n <= otherTables && !shrunk && !k.spent(); n++ {
		if n > 0 {
			if k.err = subject.loadRandom(k.store); k.err != nil {
				break
			}
		}
		if key := k.findWrongKey(); key != nil {
			shrunk = k.shrinkAround(key)
		}
	}
	switch {
	case shrunk:
		k.found.Minimal, failure.Shrunk = !k.spent(), k.found
	case k.err != nil:
		failure.NotShrunk = k.err.Error()
	case k.spent():
		failure.NotShrunk = "the search ran out of time"
	default:
		failure.NotShrunk = "a header alone gets the right answer from a table that is loaded afresh, " +
			"so the fault needs the boot images, other traffic, an update or one place in memory"
	}
	return k.err
}

// shrinkAround reduces the table that the subject holds. It is false if the key alone shows no fault there.
func (k *shrinker) shrinkAround(key []byte) bool {
	k.key, k.list = key, k.subject.rules(key)
	var all, matching []int
	for rule := range k.list.count {
		if all = append(all, rule); k.list.matches(rule) {
			matching = append(matching, rule)
		}
	}
	for _, rules := range [][]int{matching, all} {
		if k.fails(rules) {
			reduce(rules, k.fails)
			return true
		}
	}
	return false
}

// findWrongKey returns a key that the subject's table gets wrong, or nil.
func (k *shrinker) findWrongKey() []byte {
	var keys []byte
	want := make([]uint64, otherHeaders)
	for i := range want {
		keys, want[i] = k.subject.draw(keys)
	}
	size := len(keys) / len(want)
	for i, answer := range k.ask(keys) {
		if i < len(want) && answerOf(answer) != want[i] {
			return keys[i*size : (i+1)*size]
		}
	}
	return nil
}

// reduce drops ever smaller runs of items for as long as what is left still fails.
func reduce(items []int, fails func([]int) bool) []int {
	for size := len(items); size > 0; {
		before := len(items)
		for start := 0; start < len(items); {
			if rest := slices.Concat(items[:start], items[min(start+size, len(items)):]); fails(rest) {
				items = rest
			} else {
				start += size
			}
		}
		if size > 1 || len(items) == before {
			size /= 2
		}
	}
	return items
}

func (k *shrinker) spent() bool { return k.trials <= 0 || k.clocks <= 0 || k.err != nil }

// fails says whether some placement of the rules gives the header a wrong answer.
func (k *shrinker) fails(rules []int) bool {
	for n := 0; n < placements && !k.spent(); n++ {
		var scatter *rand.Rand
		if n > 0 {
			scatter = rand.New(rand.NewPCG(uint64(n), 0))
		}
		k.trials--
		if !k.list.load(rules, scatter, k.store) {
			continue
		}
		answers, want := k.ask(k.key), k.subject.expect(k.key)
		if len(answers) != 1 || answerOf(answers[0]) == want {
			continue
		}
		k.found = &Shrunk{Rules: []string{}, Of: k.list.count, Header: k.subject.describeKey(k.key)}
		k.found.Want, k.found.Got = describe(k.subject, k.key, want, answers[0])
		for _, rule := range rules {
			k.found.Rules = append(k.found.Rules, k.list.text(rule))
		}
		return true
	}
	return false
}

func (k *shrinker) store(w memory.Write) {
	if at := (storedWord{w.Memory, w.Index}); w.Memory == nil || !slices.Equal(k.stored[at], w.Word) {
		k.stored[at], k.writes = slices.Clone(w.Word), k.session.design.Bus.AppendWrite(k.writes, w)
	}
}

// ask makes the writes that are due and then the lookups. A broken handshake ends the search.
func (k *shrinker) ask(keys []byte) (answers [][]byte) {
	var loading verilator.Batch
	for _, w := range k.writes {
		loading.Script = append(loading.Script, verilator.Write(w.Address, w.Data))
	}
	k.writes = nil
	var outcome *verilator.Outcome
	if outcome, k.err = k.session.sim.Run(loading); k.err != nil || outcome.Fault != "" {
		k.trials = 0
		return nil
	}
	stream := k.subject.stream()
	answers, k.err = k.session.sim.Exchange(stream, keys)
	k.clocks -= int(outcome.Clocks) + len(answers)*max(stream.LookupClocks, 1) + stream.DrainClocks()
	return answers
}

// frozenCoverage is counters as they stood, which the search's own lookups must not add to.
type frozenCoverage struct {
	json.RawMessage
	text string
}

func (c frozenCoverage) String() string { return c.text }

func (s *session) freezeCoverage() error {
	for stream, counters := range s.report.Coverage {
		encoded, err := json.Marshal(counters)
		if err != nil {
			return err
		}
		s.report.Coverage[stream] = frozenCoverage{encoded, counters.String()}
	}
	return nil
}
