package action

import (
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// Sources is the tables whose actions a switch runs, numbered as their blocks number them when
// they are loaded whole: flows in order within their table, and next hops and groups by index.
type Sources struct {
	Flows    *table.FlowFile
	NextHops []string
	Groups   []table.Group
	// BucketBits is the width of a bucket's number within its group.
	BucketBits int
	// Routed says that the switch has had a route, even if it has none now.
	Routed   bool
	Settings Settings
}

// Table is the programs of every stage.
type Table struct {
	compiler
	tables         map[int]*store
	layout         *Layout
	routes, groups *store
	bucketBits     int
	// meters is by slot. A free one has the id 0.
	meters   []table.Meter
	settings Settings
}

// Compile places the programs of some tables. slotOf gives the number of a group, now and later.
func Compile(l *Layout, from Sources, slotOf func(group uint32) (int, bool)) (*Table, error) {
	t := &Table{compiler: compiler{l.Geometry, slotOf}, tables: map[int]*store{}, bucketBits: from.BucketBits}
	t.layout, t.meters, t.settings = l, make([]table.Meter, l.Meters), from.Settings
	for _, m := range from.Flows.Meters {
		if _, err := t.SetMeter(m); err != nil {
			return nil, err
		}
	}
	for _, number := range l.flowStores() {
		t.tables[number] = newStore(l, l.TableStores[number], t.tableMiss(number))
	}
	if l.RouteStore != nil {
		t.routes = newStore(l, l.RouteStore, step{code: pass})
		if !l.Bridges || from.Routed {
			t.StartRouting()
		}
	}
	if l.GroupStore != nil {
		t.groups = newStore(l, l.GroupStore, dropFor(noBucket))
	}
	numbers := map[*store]int{}
	for _, flow := range from.Flows.Flows {
		pending, err := t.ReserveFlow(from.Flows, flow)
		if err != nil {
			return nil, err
		}
		pending.Commit(numbers[pending.store])
		numbers[pending.store]++
	}
	for number, nextHop := range from.NextHops {
		if nextHop == "" {
			continue
		}
		pending, err := t.ReserveNextHop(nextHop)
		if err != nil {
			return nil, err
		}
		pending.Commit(number)
	}
	if err := l.CheckChains(from.Groups); err != nil {
		return nil, err
	}
	for slot, group := range from.Groups {
		pending, err := t.ReserveGroup(group)
		if err != nil {
			return nil, err
		}
		pending.Commit(t.GroupIndex(slot, false))
	}
	return t, nil
}

// Routing says whether NORMAL routes. If not, it floods.
func (t *Table) Routing() bool { return t.routes != nil && t.routes.miss.code != pass }

// StartRouting makes NORMAL route from now on, and returns the writes that this takes.
func (t *Table) StartRouting() []memory.Write {
	if t.Routing() {
		return nil
	}
	t.routes.miss = t.miss(noRoute)
	return []memory.Write{t.routes.writeStep(MissAt, t.routes.miss), memory.Fence}
}

// storeOf returns a flow table's programs, or nil.
func (t *Table) storeOf(tableNumber int) *store {
	if _, exists := t.Tables[tableNumber]; exists && t.SharedTables {
		return t.tables[0]
	}
	return t.tables[tableNumber]
}

// UseGroups gives a thawed table what Compile was given.
func (t *Table) UseGroups(slotOf func(group uint32) (int, bool)) { t.slotOf = slotOf }

// Pending is programs that have room, and wait for the lookup block to take their owner.
type Pending struct {
	store    *store
	programs []placement
}

func (s *store) pend(programs ...program) (Pending, error) {
	pending := Pending{store: s}
	for _, p := range programs {
		placed, err := s.reserve(p)
		if err != nil {
			pending.Cancel()
			return Pending{}, err
		}
		pending.programs = append(pending.programs, placed)
	}
	return pending, nil
}

// Cancel gives the room back.
func (p Pending) Cancel() {
	for _, placed := range p.programs {
		p.store.cancel(placed)
	}
}

// Commit returns the writes that put the programs at an index and those after it. They go before
// the lookup block's own, and a fence after those.
func (p Pending) Commit(index int) (writes []memory.Write) {
	for i, placed := range p.programs {
		p.store.commit(index+i, placed, func(w memory.Write) { writes = append(writes, w) })
	}
	return writes
}

// ReserveFlow compiles a flow of a file.
func (t *Table) ReserveFlow(file *table.FlowFile, flow table.Flow) (Pending, error) {
	in, err := file.Instructions(flow)
	if err != nil {
		return Pending{}, err
	}
	var p program
	if slot, present := t.MeterSlot(in.Meter); present {
		p = program{{code: meter, arg: table.Number(uint64(slot))}}
	} else if in.Meter != 0 {
		return Pending{}, fmt.Errorf("line %d: there is no meter %d; add it first, or as a line such as meter=%[2]d,kbps,band=type=drop,rate=1000", flow.Line, in.Meter)
	}
	p, err = t.flow(p, flow, in)
	if err == nil && t.storeOf(flow.Table) == nil {
		err = &UnsupportedError{fmt.Sprint("table ", flow.Table), fmt.Sprint("these flows, or --tables ", flow.Table+1)}
	}
	if err != nil {
		return Pending{}, fmt.Errorf("line %d: %w", flow.Line, err)
	}
	return t.storeOf(flow.Table).pend(p)
}

// FreeFlow releases the program of a rule that has gone.
func (t *Table) FreeFlow(tableNumber, rule int) { t.storeOf(tableNumber).free(rule) }

// ReserveNextHop compiles a next hop. Its step is freed when its number is next used.
func (t *Table) ReserveNextHop(nextHop string) (Pending, error) {
	p, err := t.nextHop(nextHop)
	if err != nil {
		return Pending{}, err
	}
	return t.routes.pend(p)
}

// ReserveGroup compiles each bucket of a group.
func (t *Table) ReserveGroup(group table.Group) (Pending, error) {
	programs := make([]program, len(group.Buckets))
	for n := range programs {
		var err error
		if programs[n], err = t.bucket(group, n); err != nil {
			return Pending{}, err
		}
	}
	return t.groups.pend(programs...)
}

// GroupIndex is where one version of a group's programs begins.
func (t *Table) GroupIndex(slot int, second bool) int {
	if second {
		return 1<<(t.Groups.IndexBits-1) | slot<<t.bucketBits
	}
	return slot << t.bucketBits
}

// FreeGroup releases the programs from an index that GroupIndex gave.
func (t *Table) FreeGroup(index int) {
	for n := range 1 << t.bucketBits {
		t.groups.free(index + n)
	}
}

// Load emits the writes that put the programs into hardware, whatever that held before.
func (t *Table) Load(emit func(memory.Write)) {
	for _, number := range slices.Sorted(maps.Keys(t.tables)) {
		t.tables[number].load(emit)
	}
	for _, s := range []*store{t.routes, t.groups} {
		if s != nil {
			s.load(emit)
		}
	}
	if t.Managed {
		emit(t.writeSettings())
	}
	for slot := range t.meters {
		emit(t.writeMeter(slot, wholeDebt))
	}
}

// Plan gives each store of a geometry, whose index widths are set, room for the sources' steps,
// for a few more for each free entry, and for a copy of a long program.
func Plan(g Geometry, from Sources, headroom int, target memory.Target, slotOf func(uint32) (int, bool)) (Geometry, error) {
	const stepsPerFreeEntry, mostFreeEntries, leastStepsPerFreeFlow, longProgram = 4, 64, 2, 32
	// A neighbour takes five steps, and a router has about two groups for each.
	const stepsPerRouterGroup = 4
	each := func(size func(*StoreSize, func(*Table) *store)) {
		for number, own := range g.Tables {
			size(&own, func(t *Table) *store { return t.storeOf(number) })
			g.Tables[number] = own
		}
		if g.Routes != nil {
			size(g.Routes, func(t *Table) *store { return t.routes })
		}
		if g.Groups != nil {
			size(g.Groups, func(t *Table) *store { return t.groups })
		}
	}
	each(func(size *StoreSize, _ func(*Table) *store) { size.Steps = MaxSteps << min(size.IndexBits, 14) })
	trial, err := Compile(NewLayout(g), from, slotOf)
	if err != nil {
		return g, err
	}
	each(func(size *StoreSize, of func(*Table) *store) {
		s := of(trial)
		free := 1<<size.IndexBits - len(s.placed)
		spare := stepsPerFreeEntry * min(free, mostFreeEntries)
		if s == trial.routes {
			spare = free
		} else if size.HashedFlows > 0 {
			spare += leastStepsPerFreeFlow * (size.HashedFlows - len(s.placed))
		} else if s != trial.groups && g.SharedTables {
			spare = stepsPerFreeEntry*free - 2*longProgram
		} else if s != trial.groups {
			spare = max(spare, leastStepsPerFreeFlow*free)
		}
		size.Steps = memory.WithHeadroom(s.pool.Used(), headroom) + max(spare, 0) + longProgram
		if g.Router && s == trial.groups {
			size.Steps = stepsPerRouterGroup << (size.IndexBits - 1 - from.BucketBits)
		}
		if size.StepStyle, _ = target.Cheapest(s.Steps.Width, size.Steps); size.StepStyle == memory.BlockRAM {
			_, size.Steps = target.Fit(s.Steps.Width, size.Steps)
		}
		// The depth fills the RAM that whole words would take, so the register map does not depend on the edits.
		size.StepStyle, _ = target.Cheapest(s.Steps.StoredBits(), size.Steps)
		size.EntryStyle, _ = target.Cheapest(memory.IndexBits(size.Steps)+s.More.Width+s.Copies.Width, 1<<size.IndexBits)
	})
	return g, nil
}
