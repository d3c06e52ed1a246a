package verify

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/table"
)

// ledger is the tables as they were asked for: table files, and the changes since. Every expected
// answer comes from it. Of the driver it takes only numbers, and checks those.
type ledger struct {
	design *hdlgen.Design
	routes *golden.Routes
	flows  map[int]*golden.Flows
	groups map[uint32]table.Group
	labels *golden.Labels
	tcam   golden.TCAM
	// fullAt is the threshold of sharing groups, in percent, or unknownThreshold.
	fullAt int

	hops, slots *numbering
	hopUsers    map[string]int
	rules       map[int]*numbering
}

const unknownThreshold = -1

// numberer is the driver, or bootNumbers.
type numberer interface {
	NextHopNumber(nextHop string) (int, bool)
	FlowNumber(flow table.Flow) (int, bool)
	GroupSlot(id uint32) (int, bool)
}

// newLedger needs a table for each block that the design has.
func newLedger(design *hdlgen.Design, tables hdlgen.Tables, numbers numberer) (*ledger, error) {
	l := &ledger{
		design: design, flows: map[int]*golden.Flows{}, groups: map[uint32]table.Group{}, fullAt: design.Config.FullAt,
		hopUsers: map[string]int{}, rules: map[int]*numbering{},
	}
	if design.TCAM != nil {
		l.tcam = make(golden.TCAM, design.TCAM.Entries)
	}
	if tables.Labels != nil {
		l.labels = golden.NewLabels(tables.Labels)
	}
	return l, cmp.Or(l.addRoutes(tables.Routes, numbers), l.addFlows(tables.Flows, numbers), l.addGroups(tables.Groups, numbers))
}

func (l *ledger) addRoutes(file *table.RouteFile, numbers numberer) error {
	if file == nil {
		l.routes = golden.NewRoutes(nil)
		return nil
	}
	l.routes, l.hops = golden.NewRoutes(file.Routes), newNumbering(1<<l.design.Routes.Pipelines[0].HopBits)
	for _, route := range file.Routes {
		if err := l.useHop(route.NextHop, numbers); err != nil {
			return err
		}
	}
	return nil
}

func (l *ledger) useHop(name string, numbers numberer) error {
	if l.hopUsers[name]++; l.hopUsers[name] > 1 {
		return nil
	}
	number, present := numbers.NextHopNumber(name)
	if !present {
		return tableFaultf("the next hop %s has no number", name)
	}
	return l.hops.assign(name, name, number)
}

func (l *ledger) addFlows(file *table.FlowFile, numbers numberer) error {
	if file == nil {
		return nil
	}
	flows := hdlgen.ByTable(file.Flows)
	for _, layout := range l.design.Flows.Layouts() {
		rules := newNumbering(min(layout.Rules(), 1<<layout.NarrowWords.Rule.Width))
		for _, number := range layout.TableNumbers() {
			l.flows[number], l.rules[number] = golden.NewFlows(flows[number]), rules
		}
	}
	for _, flow := range file.Flows {
		if l.rules[flow.Table] == nil {
			return tableFaultf("the flow on line %d is in table %d, which the design lacks", flow.Line, flow.Table)
		}
		if err := numberFlow(l.rules[flow.Table], flow, numbers.FlowNumber); err != nil {
			return err
		}
	}
	return nil
}

func numberFlow(rules *numbering, flow table.Flow, numberOf func(table.Flow) (int, bool)) error {
	name := fmt.Sprint("the rule on line ", flow.Line)
	number, present := numberOf(flow)
	if !present {
		return tableFaultf("%s has no number", name)
	}
	return rules.assign(flow.Key(), name, number)
}

func (l *ledger) addGroups(file *table.GroupFile, numbers numberer) error {
	if file == nil {
		return nil
	}
	l.slots = newNumbering(l.design.Groups.Slots)
	for _, group := range file.Groups {
		if err := l.setGroup(group, numbers); err != nil {
			return err
		}
	}
	return nil
}

func groupName(id uint32) string { return fmt.Sprint("group ", id) }

// setGroup leaves a group that is replaced in its slot, since lookups and actions name that.
func (l *ledger) setGroup(group table.Group, numbers numberer) error {
	_, replaces := l.groups[group.ID]
	if l.groups[group.ID] = group; replaces {
		return nil
	}
	slot, present := numbers.GroupSlot(group.ID)
	if !present {
		return tableFaultf("group %d has no slot", group.ID)
	}
	return l.slots.assign(groupName(group.ID), groupName(group.ID), slot)
}

// apply notes a change that the driver has taken. It is false if that deleted what was not there.
func (l *ledger) apply(change device.Change, numbers numberer) (bool, error) {
	switch {
	case change.Route != nil:
		return l.applyRoute(*change.Route, change.Delete, numbers)
	case change.Flow != nil && change.Delete:
		l.rules[change.Flow.Table].release(change.Flow.Key())
		return l.flows[change.Flow.Table].Delete(*change.Flow), nil
	case change.Flow != nil:
		l.flows[change.Flow.Table].Set(*change.Flow)
		return true, numberFlow(l.rules[change.Flow.Table], *change.Flow, numbers.FlowNumber)
	case change.Group != nil && change.Delete:
		l.slots.release(groupName(change.Group.ID))
		return remove(l.groups, change.Group.ID), nil
	case change.Group != nil:
		return true, l.setGroup(*change.Group, numbers)
	case change.Label != nil:
		return l.applyLabel(*change.Label, change.Delete), nil
	case change.FullAt != nil:
		l.fullAt = change.FullAt.Percent
	case change.Delete:
		l.tcam[change.Entry.Index] = golden.TCAMEntry{}
	default:
		l.tcam[change.Entry.Index] = golden.TCAMEntry{Value: change.Entry.Value, Mask: change.Entry.Mask}
	}
	return true, nil
}

func remove[K comparable, V any](from map[K]V, key K) (present bool) {
	_, present = from[key]
	delete(from, key)
	return present
}

// applyRoute frees the old next hop's number last, since lookups under way may still give it.
func (l *ledger) applyRoute(route table.Route, deleting bool, numbers numberer) (changed bool, err error) {
	old, present := l.routes.Get(route.Prefix)
	if deleting {
		l.routes.Delete(route.Prefix)
	} else {
		l.routes.Set(route)
		err = l.useHop(route.NextHop, numbers)
	}
	if present {
		if l.hopUsers[old.NextHop]--; l.hopUsers[old.NextHop] == 0 {
			delete(l.hopUsers, old.NextHop)
			l.hops.release(old.NextHop)
		}
	}
	return present || !deleting, err
}

func (l *ledger) applyLabel(change device.LabelChange, deleting bool) bool {
	switch {
	case change.Swap != nil && deleting:
		return remove(l.labels.Swaps, change.Swap.In)
	case change.Swap != nil:
		l.labels.Swaps[change.Swap.In] = *change.Swap
	case change.Push != nil && deleting:
		return remove(l.labels.Pushes, change.Push.Route)
	case change.Push != nil:
		l.labels.Pushes[change.Push.Route] = change.Push.Stack
	default:
		l.labels.Threshold = change.Threshold
	}
	return true
}

// allFlows lists the flows by table, winners first.
func (l *ledger) allFlows() (flows []table.Flow) {
	for _, number := range slices.Sorted(maps.Keys(l.flows)) {
		flows = append(flows, l.flows[number].All()...)
	}
	return flows
}

func (l *ledger) allGroups() []table.Group { return sortedValues(l.groups) }

func sortedValues[V any](of map[uint32]V) (values []V) {
	for _, key := range slices.Sorted(maps.Keys(of)) {
		values = append(values, of[key])
	}
	return values
}

func (l *ledger) slot(id uint32) uint32 { return uint32(l.slots.numbers[groupName(id)]) }

// leadsTo says whether a route or a flow names a group.
func (l *ledger) leadsTo(id uint32) bool {
	return l.hopUsers[fmt.Sprint("group:", id)] > 0 ||
		slices.ContainsFunc(l.allFlows(), func(flow table.Flow) bool { return slices.Contains(flow.Groups(), id) })
}

// full says whether sharing groups divert packets. A flow takes one entry or more, as the compiler
// sees fit, so the driver's word is taken only where that decides it.
func (l *ledger) full(reported bool) bool {
	if l.fullAt == unknownThreshold {
		return reported
	}
	must, may := l.fullAt == 0, false
	for number, rules := range l.rules {
		at := slices.IndexFunc(l.design.Flows.Tables, func(t hdlgen.FlowTable) bool { return t.Table == number })
		geometry, flows := l.design.Flows.Tables[at], len(rules.numbers)
		must = must || 100*flows >= l.fullAt*geometry.Room()
		may = may || flows > 0 && 100*geometry.Geometry.Rules() >= l.fullAt*geometry.Room()
	}
	return must || may && reported
}
