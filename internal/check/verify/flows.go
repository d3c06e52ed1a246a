package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const maxRandomFlows = 400

// flowSubject is the classifier of one flow table.
type flowSubject struct {
	port    hdlgen.Stream
	layout  *fico.Layout
	random  *rand.Rand
	maker   *stimulus.FlowMaker
	covered flowCoverage

	model   *golden.Flows
	headers *stimulus.Headers
	header  table.Header
	// size is the number of flows that updates keep the table near.
	size      int
	numbering *numbering
	won       map[int]bool
	// wide and hashed say which lines lie in those banks. They serve only to count coverage.
	wide, hashed map[int]bool
}

func (s *session) flowSubjects() (subjects []subject) {
	if s.design.Flows == nil {
		return nil
	}
	tables := hdlgen.ByTable(s.tables.Flows.Flows)
	for _, layout := range s.design.Flows.Layouts() {
		flows := tables[layout.Table]
		f := &flowSubject{layout: layout, random: fork(s.random), size: max(len(flows), layout.Narrow.Entries*2/3)}
		f.port, _ = s.design.Stream(layout.Name())
		f.maker = stimulus.NewFlowMaker(f.random, layout.Table, layout.Fields, flows)
		f.maker.Continue(flows)
		if f.maker.Masks = layout.ExactMasks(); len(layout.Hashed) > 0 {
			f.size = max(f.size, maxRandomFlows)
		}
		placed, _ := fico.Compile(layout, flows, nil)
		f.use(s.ledger.flows[layout.Table], s.ledger.rules[layout.Table], placed)
		subjects = append(subjects, f)
	}
	return subjects
}

// use makes a model the table under test. placed may be nil.
func (f *flowSubject) use(model *golden.Flows, numbers *numbering, placed *fico.Table) {
	flows := model.All()
	f.model, f.numbering, f.headers = model, numbers, stimulus.NewHeaders(f.random, f.layout.Fields, flows)
	f.won, f.wide, f.hashed = map[int]bool{}, map[int]bool{}, map[int]bool{}
	f.covered.Rules += len(flows)
	for i := 0; i < len(flows) && placed != nil; i++ {
		if own, present := placed.Number(flows[i]); present {
			_, f.wide[flows[i].Line] = placed.Flow(own)
			f.hashed[flows[i].Line] = placed.IsHashed(own)
		}
	}
}

// load makes flows the table under test, if they fit.
func (f *flowSubject) load(flows []table.Flow, scatter *rand.Rand, emit func(memory.Write)) error {
	model, numbers := golden.NewFlows(flows), newNumbering(f.numbering.limit)
	placed, err := fico.Compile(f.layout, slices.Clone(flows), scatter)
	for i := 0; i < len(flows) && err == nil; i++ {
		err = numberFlow(numbers, flows[i], placed.Number)
	}
	if err == nil {
		f.use(model, numbers, placed)
		placed.Load(emit)
	}
	return err
}

func (f *flowSubject) stream() hdlgen.Stream  { return f.port }
func (f *flowSubject) thorough() int          { return f.headers.Thorough() }
func (f *flowSubject) coverage() fmt.Stringer { return &f.covered }

func (f *flowSubject) draw(keys []byte) ([]byte, uint64) {
	f.headers.Next(&f.header)
	keys = f.layout.AppendHeader(keys, &f.header)
	flow, found := f.model.Classify(&f.header)
	if !found {
		f.covered.Misses++
		return keys, 0
	}
	number := f.numbering.numbers[flow.Key()]
	if !f.won[number] {
		f.won[number] = true
		f.covered.RulesWon++
	}
	switch {
	case f.hashed[flow.Line]:
		f.covered.HashedHits++
	case f.wide[flow.Line]:
		f.covered.WideHits++
	default:
		f.covered.NarrowHits++
	}
	return keys, f.port.Hit(number)
}

func (f *flowSubject) expect(key []byte) uint64 {
	if flow, found := f.model.Classify(f.layout.HeaderOf(key)); found {
		return f.port.Hit(f.numbering.numbers[flow.Key()])
	}
	return 0
}

// propose aims at the changing flow, and at others that may be moved to make room for it.
func (f *flowSubject) propose() (change device.Change, keys [][]byte) {
	live := f.model.All()
	flow, remove := f.maker.Change(live, f.size)
	headers := stimulus.NewHeaders(f.random, f.layout.Fields, stimulus.Neighbours(f.random, flow, live))
	for range 16 {
		headers.Next(&f.header)
		keys = append(keys, f.layout.AppendHeader(nil, &f.header))
	}
	return device.Change{Flow: &flow, Delete: remove}, keys
}

func (f *flowSubject) loadRandom(emit func(memory.Write)) error {
	return loadWhatFits(f.maker.Table(min(f.layout.Rules(), maxRandomFlows)), func(some []table.Flow) error { return f.load(some, f.random, emit) })
}

func (f *flowSubject) describeKey(key []byte) string {
	header := f.layout.HeaderOf(key)
	if len(f.layout.Fields) > 0 && f.layout.Fields[len(f.layout.Fields)-1] >= table.L4Src {
		header[table.EthType] = table.Number(0x0800) // ClassBench rules leave it unsaid
	}
	return header.String()
}

func (f *flowSubject) describeAnswer(answer uint64) string {
	number, err := f.port.Number(answer)
	switch name, known := f.numbering.names[number]; {
	case err != nil:
		return err.Error()
	case number < 0:
		return "no rule"
	case known:
		return name
	}
	return fmt.Sprintf("the unassigned rule number %d", number)
}

type flowCoverage struct {
	Rules      int `json:"rules"`
	RulesWon   int `json:"rules_won"`
	NarrowHits int `json:"narrow_hits"`
	WideHits   int `json:"wide_hits"`
	HashedHits int `json:"hashed_hits,omitempty"`
	Misses     int `json:"misses"`
}

func (c *flowCoverage) String() string {
	hashed := ""
	if c.HashedHits > 0 {
		hashed = fmt.Sprint(c.HashedHits, " hashed-bank hits, ")
	}
	return fmt.Sprintf("%d of %d rules won; %s%d narrow-bank hits, %d full-width hits, %d misses", c.RulesWon, c.Rules, hashed, c.NarrowHits, c.WideHits, c.Misses)
}
