package verify

import (
	"fmt"
	"math/rand/v2"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/internal/stimulus"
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
	driver  *device.Device
	// size is the number of flows that updates keep the table near.
	size int
	// numbers holds each rule's number by its line, and lines the reverse.
	numbers, lines map[int]int
	won            map[int]bool
	// wide says which lines lie in the full-width bank.
	wide map[int]bool
}

func (s *session) flowSubjects() (subjects []subject) {
	if s.design.Flows == nil {
		return nil
	}
	tables := hdlgen.ByTable(s.tables.Flows.Flows)
	for _, layout := range s.design.Flows.Layouts() {
		flows := tables[layout.Table]
		f := &flowSubject{layout: layout, random: fork(s.random), driver: s.driver, size: max(len(flows), layout.Narrow.Entries*2/3)}
		f.port, _ = s.design.Stream(layout.Name())
		f.maker = stimulus.NewFlowMaker(f.random, layout.Table, layout.Fields, flows)
		f.maker.Continue(flows)
		placed, _ := fico.Compile(layout, flows, nil)
		f.use(flows, placed, s.driver.FlowNumber)
		subjects = append(subjects, f)
	}
	return subjects
}

// use makes flows the table under test. placed, if not nil, serves only to count coverage.
func (f *flowSubject) use(flows []table.Flow, placed *fico.Table, numberOf func(table.Flow) (int, bool)) {
	f.model, f.headers = golden.NewFlows(flows), stimulus.NewHeaders(f.random, f.layout.Fields, flows)
	f.numbers, f.lines, f.won, f.wide = map[int]int{}, map[int]int{}, map[int]bool{}, map[int]bool{}
	f.covered.Rules += len(flows)
	for _, flow := range flows {
		number, _ := numberOf(flow)
		f.numbers[flow.Line], f.lines[number] = number, flow.Line
		if placed != nil {
			own, _ := placed.Number(flow)
			_, f.wide[flow.Line] = placed.Flow(own)
		}
	}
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
	number := f.numbers[flow.Line]
	if !f.won[number] {
		f.won[number] = true
		f.covered.RulesWon++
	}
	if f.wide[flow.Line] {
		f.covered.WideHits++
	} else {
		f.covered.NarrowHits++
	}
	return keys, f.port.Hit(number)
}

func (f *flowSubject) expect(key []byte) uint64 {
	if flow, found := f.model.Classify(f.layout.HeaderOf(key)); found {
		return f.port.Hit(f.numbers[flow.Line])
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

func (f *flowSubject) changed(change device.Change) bool {
	if change.Delete {
		return f.model.Delete(*change.Flow)
	}
	f.model.Set(*change.Flow)
	number, _ := f.driver.FlowNumber(*change.Flow)
	f.numbers[change.Flow.Line], f.lines[number] = number, change.Flow.Line
	return true
}

func (f *flowSubject) loadRandom(emit func(memory.Write)) {
	for flows := f.maker.Table(min(f.layout.Rules(), maxRandomFlows)); ; flows = flows[:len(flows)*4/5] {
		if placed, err := fico.Compile(f.layout, flows, f.random); err == nil {
			f.use(flows, placed, placed.Number)
			placed.Load(emit)
			return
		}
	}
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
	switch line, known := f.lines[number]; {
	case err != nil:
		return err.Error()
	case number < 0:
		return "no rule"
	case known:
		return fmt.Sprintf("the rule on line %d", line)
	}
	return fmt.Sprintf("the unassigned rule number %d", number)
}

type flowCoverage struct {
	Rules      int `json:"rules"`
	RulesWon   int `json:"rules_won"`
	NarrowHits int `json:"narrow_hits"`
	WideHits   int `json:"wide_hits"`
	Misses     int `json:"misses"`
}

func (c *flowCoverage) String() string {
	return fmt.Sprintf("%d of %d rules won; %d narrow-bank hits, %d full-width hits, %d misses", c.RulesWon, c.Rules, c.NarrowHits, c.WideHits, c.Misses)
}
