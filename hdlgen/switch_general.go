package hdlgen

import (
	"cmp"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/emit"
	"fsngen/table"
)

// generalShape is what a switch with no flows is built for.
type generalShape struct {
	tables int
	// entries is those of each table, or of all if they are shared.
	entries int
	shared  bool
	fields  []table.Field
	abilities
	routes, groups bool
	// hosts is room in block RAM for flows that match the same few fields exactly, as a controller's learned hosts do.
	hosts int
	// frameClocks is the least between frames, or 0 to keep up with the bus.
	frameClocks int
}

const (
	// The shares of a part, in percent, that a general switch may take and still be sure to route. It has more flip-flops than LUTs.
	mostLUTShare, mostRAMShare = 55, 90
	// The largest part takes a larger share, so that its switch has all that controllers ask for. It is very slow to route.
	largestPartLUTs, largestPartShare = 80_000, 65
	// A shape is worth having if it holds leastEntries. Beyond mostEntries, loading it whole would take too long.
	leastEntries, mostEntries = 100, 512
	// hostFlows, with the TCAM's entries, is just under a power of two.
	hostFlows = 1500
)

// hostFields is those by which controllers know a host.
var hostFields = []table.Field{table.InPort, table.EthDst, table.EthSrc, table.EthType, table.VLANVID, table.IPv4Dst}

// generalShapes lists shapes from the richest to the smallest, with no entries yet.
func generalShapes() []generalShape {
	var every []table.Field
	for field := range table.L4Src {
		every = append(every, field)
	}
	ethernet := []table.Field{table.InPort, table.EthDst, table.EthSrc, table.EthType}
	ipv4 := append(slices.Clip(ethernet), table.VLANVID, table.VLANPCP, table.IPDSCP, table.IPProto, table.IPv4Src, table.IPv4Dst,
		table.TCPSrc, table.TCPDst, table.UDPSrc, table.UDPDst, table.ICMPv4Type, table.ICMPv6Type, table.ARPSPA, table.ARPTPA)
	ipv6 := append(slices.Clip(ipv4), table.Metadata, table.IPv6Src, table.IPv6Dst, table.IPECN, table.ICMPv4Code, table.ICMPv6Code, table.ARPOp)
	unlabelled := withEdits(action.BasicEdits &^ action.LabelEdits)
	withSet, basic, unchained := unlabelled, withEdits(action.BasicEdits), everyAbility
	withSet.actionSet, basic.actionSet, unchained.groupDepth = true, true, 0
	return []generalShape{
		{tables: 8, fields: every, abilities: everyAbility, routes: true, groups: true, hosts: hostFlows, frameClocks: emit.VisitClocks},
		{tables: 8, fields: every, abilities: unchained, routes: true, groups: true, hosts: hostFlows, frameClocks: emit.VisitClocks},
		{tables: 8, fields: every, abilities: basic, routes: true, groups: true, frameClocks: emit.VisitClocks},
		{tables: 8, fields: ipv6, abilities: withSet, routes: true, groups: true, frameClocks: gigabitClocks},
		{tables: 8, fields: ipv4, abilities: withSet, routes: true, groups: true, frameClocks: gigabitClocks},
		{tables: 8, fields: ipv4, abilities: unlabelled, groups: true, frameClocks: gigabitClocks},
		{tables: 4, fields: ipv4, abilities: unlabelled, frameClocks: gigabitClocks},
		{tables: 4, fields: ethernet, frameClocks: gigabitClocks},
	}
}

// chooseGeneralShape finds the richest switch that the board holds and the flags allow. If it holds
// none, the result can still be simulated.
func (b *build) chooseGeneralShape() (*generalShape, error) {
	c, shapes := b.asked, generalShapes()
	for i := range shapes {
		s := &shapes[i]
		if s.shared, s.tables = true, max(cmp.Or(c.Tables, s.tables), c.exactTables()); len(c.Fields) > 0 {
			s.fields = c.Fields
		}
		if len(c.Actions) > 0 {
			s.abilities = abilities{}
		}
		if len(c.Fields)+len(c.Exact)+c.Entries > 0 || c.NoFICO || c.NoHashing {
			s.hosts = 0
		}
	}
	// Tables that the flags shape have a classifier each, and so the bus's full rate, unless only sharing fits.
	const usualTables = 2
	unshared := shapes[0]
	unshared.shared, unshared.tables, unshared.entries, unshared.frameClocks = false, max(cmp.Or(c.Tables, usualTables), c.exactTables()), cmp.Or(c.Entries, defaultEntries), 0
	if c.Entries > 0 || len(c.Fields) > 0 {
		if fits, err := b.holds(unshared, 100, 100); fits || err != nil {
			return &unshared, err
		}
		for i := range shapes {
			shapes[i].tables = unshared.tables
		}
	}
	for _, shape := range shapes {
		if filled, err := b.filled(shape); filled != nil || err != nil {
			return filled, err
		}
	}
	return &unshared, nil
}

// filled gives a shape the entries that were asked for, or else as many as fit. It returns nil if too few do.
func (b *build) filled(shape generalShape) (best *generalShape, err error) {
	// A block RAM holds a row for so many entries.
	step := max(b.target.Shapes[0].Width, defaultEntries)
	least, most := (leastEntries+step-1)/step*step, mostEntries
	if b.asked.Entries > 0 {
		least, most = b.asked.Entries*shape.tables, b.asked.Entries*shape.tables
	}
	lutShare := mostLUTShare
	if b.board.LUTs >= largestPartLUTs {
		lutShare = largestPartShare
	}
	for entries := least; entries <= most; entries += step {
		shape.entries = entries
		if fits, err := b.holds(shape, lutShare, mostRAMShare); !fits {
			return best, err
		}
		best = new(shape)
	}
	return best, nil
}

// holds says whether a switch of that shape keeps within shares of the board, in percent.
func (b *build) holds(shape generalShape, lutShare, ramShare int) (bool, error) {
	trial := newBuild(b.asked, b.tables)
	trial.general, trial.sizesOnly, trial.trial = &shape, true, true
	err := trial.run(plan, connect, estimate)
	d := trial.design
	return err == nil && 100*d.PredictedLUTs <= lutShare*b.board.LUTs && 100*d.PredictedBlockRAMs <= ramShare*b.board.BlockRAMs, err
}
