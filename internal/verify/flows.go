package verify

import (
	"fmt"
	"math/rand/v2"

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
	// numbers holds each rule's number by its line, and lines the reverse.
	numbers, lines map[int]int
	won            map[int]bool
	// placed is nil if the design's copy of its table does not fit.
	placed *fico.Table
}

func flowSubjects(design *hdlgen.Design, random *rand.Rand) (subjects []subject, err error) {
	if design.Flows == nil {
		return nil, nil
	}
	file, err := design.BootFlows()
	if err != nil {
		return nil, err
	}
	tables := hdlgen.ByTable(file.Flows)
	for _, layout := range design.Flows.Layouts() {
		flows := tables[layout.Table]
		f := &flowSubject{layout: layout, random: fork(random)}
		f.port, _ = design.Stream(layout.Name())
		f.maker = stimulus.NewFlowMaker(f.random, layout.Table, layout.Fields, flows)
		f.placed, _ = fico.Compile(layout, flows, nil)
		f.use(flows)
		for number, flow := range flows {
			f.numbers[flow.Line], f.lines[number] = number, flow.Line
		}
		subjects = append(subjects, f)
	}
	return subjects, nil
}

func (f *flowSubject) use(flows []table.Flow) {
	f.model, f.headers = golden.NewFlows(flows), stimulus.NewHeaders(f.random, f.layout.Fields, flows)
	f.numbers, f.lines, f.won = map[int]int{}, map[int]int{}, map[int]bool{}
	f.covered.Rules += len(flows)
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
	if f.placed != nil {
		if _, wide := f.placed.Flow(number); wide {
			f.covered.WideHits++
		} else {
			f.covered.NarrowHits++
		}
	}
	return keys, f.port.Hit(number)
}

func (f *flowSubject) loadRandom(emit func(memory.Write)) {
	flows := f.maker.Table(min(f.layout.Rules(), maxRandomFlows))
	for {
		var err error
		if f.placed, err = fico.Compile(f.layout, flows, f.random); err == nil {
			break
		}
		flows = flows[:len(flows)*4/5]
	}
	f.use(flows)
	for number := range f.layout.Rules() {
		if flow, _ := f.placed.Flow(number); flow != nil {
			f.numbers[flow.Line], f.lines[number] = number, flow.Line
		}
	}
	f.placed.Load(emit)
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
