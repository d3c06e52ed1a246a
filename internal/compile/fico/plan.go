package fico

import (
	"fmt"
	"net/netip"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

// DefaultEta is near where RAM stops paying: a TCAM bit built from block RAM takes 57 bits of it.
const DefaultEta = 0.02

// Options says what a classifier is planned for.
type Options struct {
	Table int
	// SharedBy is as in Geometry. A shared classifier is planned with no flows, and with no Style it takes turns.
	SharedBy int
	// Fields are matched on even if no flow does yet.
	Fields []table.Field
	// Plain builds one bank over the fields as they are: the baseline.
	Plain bool
	// NoHashing keeps every rule in a TCAM, but for those that Exact asks for.
	NoHashing bool
	Exact     []Exact
	// SpareBlocks is the block RAM that hashed banks should keep within.
	SpareBlocks int
	// Eta is the least number of TCAM bits that a subset must save for each bit of RAM that it spends.
	Eta        float64
	Mapping    netip.Prefix
	Headroom   int
	MinEntries int
	// Style is that of every TCAM, or nil for the cheapest of each.
	Style  *memory.Style
	Target memory.Target
}

const (
	// With headroom, the full-width bank has this many spare entries, or one for so many rules.
	minSpareWide, rulesPerSpareWide = 4, 100
	minSpareNarrow                  = 4
)

// Plan chooses how to encode one table's flows, and sizes the banks.
func Plan(flows []table.Flow, options Options) (Geometry, error) {
	for _, asked := range options.Exact {
		options.Fields = slices.Concat(options.Fields, asked.Fields)
	}
	p := &planner{Options: options, g: Geometry{Table: options.Table, SharedBy: options.SharedBy, Mapping: options.Mapping, Fields: FieldsOf(flows, options.Fields)}}
	if len(p.g.Fields) == 0 {
		p.g.Fields = []table.Field{table.InPort} // a port needs at least one bit
	}
	p.g.Columns = mergeFields(p.g.Fields)
	if p.Plain {
		p.g.Columns = nil
		for _, field := range p.g.Fields {
			p.g.Columns = append(p.g.Columns, Column{field})
		}
	}
	var err error
	if p.rules, err = p.g.newRules(flows); err != nil {
		return p.g, err
	}
	if err := p.planHashed(); err != nil {
		return p.g, err
	}
	p.chooseSubsets()
	err = p.sizeBanks()
	return p.g, err
}

// FieldsOf lists, in order, the fields that flows match on, with some others.
func FieldsOf(flows []table.Flow, others []table.Field) (fields []table.Field) {
	var used [table.FieldCount]bool
	for _, field := range others {
		used[field] = true
	}
	for _, flow := range flows {
		for _, m := range flow.Matches {
			used[m.Field] = true
		}
	}
	for field, isUsed := range used {
		if isUsed {
			fields = append(fields, table.Field(field))
		}
	}
	return fields
}

type planner struct {
	Options
	g Geometry
	// rules are those for the TCAM, and allRules is about how many all banks must hold.
	rules    []*rule
	allRules int
	ruleLUTs int
}

// chooseSubsets encodes each column by itself, then joins coexisting pairs where that is cheaper.
func (p *planner) chooseSubsets() {
	alone := make([]choice, len(p.g.Columns))
	for column := range alone {
		alone[column] = p.choose([]int{column})
	}
	joined := make([]bool, len(alone))
	for a := range alone {
		if joined[a] {
			continue
		}
		best := alone[a]
		for b := a + 1; b < len(alone) && len(best.Columns) == 1; b++ {
			if joined[b] || !p.joinable(a, b) {
				continue
			}
			if pair := p.choose([]int{a, b}); pair.price < alone[a].price+alone[b].price && pair.tcamBits < alone[a].tcamBits+alone[b].tcamBits {
				best, joined[b] = pair, true
			}
		}
		p.g.Subsets = append(p.g.Subsets, best.Subset)
	}
	if p.g.codeBits() == 0 {
		p.g.Subsets[0].Parts = []Part{rawPart(table.Ones(p.g.SubsetBits(p.g.Subsets[0].Columns)))}
	}
}

// joinable says whether two columns coexist, and every rule matches both exactly or neither.
func (p *planner) joinable(a, b int) bool {
	x, y := p.g.Columns[a], p.g.Columns[b]
	if p.Plain || Relate(x[0], y[0]) != Coexisting || x.Bits()+y.Bits() > 128 {
		return false
	}
	return !slices.ContainsFunc(p.rules, func(r *rule) bool {
		both := r.conditions[a].mask == table.Ones(x.Bits()) && r.conditions[b].mask == table.Ones(y.Bits())
		return !both && (r.conditions[a] != condition{} || r.conditions[b] != condition{})
	})
}

func (p *planner) sizeBanks() error {
	// The encoder needs a layout, and a layout needs a bank.
	p.g.Narrow = p.bank(p.g.narrowBits(), 1)
	narrow, wide := newEncoder(NewLayout(p.g), p.rules).divide(p.rules)
	narrowEntries, wideEntries := max(len(narrow), p.MinEntries, 2), len(wide)
	if len(p.g.Hashed) > 0 && p.Headroom > 0 {
		// Later rules may be quite unlike the few that are left.
		if p.allRaw() {
			narrowEntries = max(narrowEntries, len(narrow)+p.spareBesideHashed())
		} else {
			wideEntries += p.spareBesideHashed()
		}
	}
	if p.Headroom > 0 {
		narrowEntries = max(narrowEntries, memory.WithHeadroom(len(narrow), p.Headroom), len(narrow)+minSpareNarrow)
		if !p.allRaw() {
			wideEntries = max(wideEntries, memory.WithHeadroom(len(wide), p.Headroom)+max(minSpareWide, len(p.rules)/rulesPerSpareWide))
		}
	}
	if most := max(narrowEntries, wideEntries); most > tcam.MaxEntries {
		return &TooLargeError{p.Table, most}
	}
	p.g.Narrow = p.bank(p.g.narrowBits(), narrowEntries)
	if wideEntries > 0 {
		p.g.Wide = p.bank(p.g.columnBits(), wideEntries)
	}
	p.widenRanks()
	l := NewLayout(p.g)
	p.g.Narrow.Results, _ = p.Target.Cheapest(l.NarrowWords.Results.Width, l.NarrowWords.Results.Depth)
	if wideEntries > 0 {
		p.g.Wide.Results, _ = p.Target.Cheapest(l.WideWords.Results.Width, l.WideWords.Results.Depth)
	}
	return nil
}

// allRaw says whether the narrow key is the columns themselves, so that every rule encodes.
func (p *planner) allRaw() bool {
	return p.g.codeBits() == p.g.columnBits() && !slices.ContainsFunc(p.g.Subsets, func(s Subset) bool {
		return len(s.Columns) != 1 || len(s.Parts) != 1 || s.Parts[0].Method != Raw
	})
}

func (p *planner) bank(keyBits, entries int) Bank {
	if p.SharedBy > 0 && p.Style == nil {
		return Bank{Geometry: tcam.PlanInTurns(keyBits, entries, p.Target)}
	}
	return Bank{Geometry: tcam.Plan(keyBits, entries, p.Style, p.Target)}
}

// TooLargeError says that a table is past what any design can hold.
type TooLargeError struct{ Table, Entries int }

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("table %d needs %d TCAM entries, and the limit is %d; split it, or lower --headroom", e.Table, e.Entries, tcam.MaxEntries)
}
