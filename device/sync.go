package device

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"sort"

	"fsngen/hdlgen"
	"fsngen/table"
)

// Summary counts what Sync did.
type Summary struct {
	Added    int `json:"added"`
	Replaced int `json:"replaced"`
	Deleted  int `json:"deleted"`
}

// difference is the changes that lead from the device's tables to others.
type difference struct {
	Summary
	sets, deletes []Change
	// Groups and meters come first and go last, since routes and flows lead to them.
	first, last []Change
	lines       *table.FlowFile
}

// Sync brings the device in line with the tables that are given, by the least changes, each of
// them hitless. It adds before it deletes, so that no traffic loses its route meanwhile, unless
// there is room only the other way. If the tables do not fit, nothing changes.
func (d *Device) Sync(tables hdlgen.Tables) (Summary, error) {
	if !d.Known() {
		return Summary{}, d.lost
	}
	if err := checkBlocks(d.design, tables); err != nil {
		return Summary{}, err
	}
	var diff difference
	if tables.Routes != nil {
		diff.addRoutes(d.Routes(), tables.Routes.Routes)
	}
	if tables.Flows != nil {
		diff.addFlows(d.Flows(), tables.Flows)
	}
	if tables.Flows != nil && d.design.Switch != nil {
		diff.addMeters(d.Meters(), tables.Flows.Meters)
	}
	if tables.Labels != nil {
		diff.addLabels(d.Labels(), tables.Labels)
	}
	groups, err := wantedGroups(d.Groups(), tables)
	if err != nil {
		return Summary{}, err
	}
	diff.addGroups(d.Groups(), groups)
	if diff.Summary == (Summary{}) && diff.lines == nil {
		return Summary{}, d.Check()
	}
	err = d.commit(step{Lines: diff.lines, Changes: slices.Concat(diff.first, diff.sets, diff.deletes, diff.last)})
	if errors.Is(err, ErrNoRoom) {
		err = d.commit(step{Lines: diff.lines, Changes: slices.Concat(diff.first, diff.deletes, diff.sets, diff.last), MayHold: !d.options.NeverHold})
	}
	if errors.Is(err, ErrNoRoom) {
		// What the whole table lacks says more than which change came up short.
		whole := d.contents.snapshot()
		_ = whole.replace(d.design, tables)
		if _, short := newContents(d.design, &whole); short != nil {
			return Summary{}, refusal("the table", short)
		}
		return Summary{}, fmt.Errorf("%w (the table does fit if it is loaded whole, with --reload)", err)
	}
	return diff.Summary, err
}

func (diff *difference) addRoutes(held, wanted []table.Route) {
	hops := make(map[netip.Prefix]string, len(held))
	for _, route := range held {
		hops[route.Prefix] = route.NextHop
	}
	for i, route := range wanted {
		hop, present := hops[route.Prefix]
		delete(hops, route.Prefix)
		if hop != route.NextHop {
			diff.set(Change{Route: &wanted[i]}, present)
		}
	}
	for i, route := range held {
		if hops[route.Prefix] != "" {
			diff.remove(Change{Route: &held[i]})
		}
	}
}

func (diff *difference) set(change Change, replaces bool) {
	diff.sets = append(diff.sets, change)
	diff.count(replaces)
}

func (diff *difference) count(replaces bool) {
	if replaces {
		diff.Replaced++
	} else {
		diff.Added++
	}
}

func (diff *difference) remove(change Change) {
	change.Delete = true
	diff.deletes = append(diff.deletes, change)
	diff.Deleted++
}

// addFlows keeps as many flows as it can. Equal priorities are decided by line, so a flow that the
// new file has in another order must be placed again.
func (diff *difference) addFlows(heldFile, file *table.FlowFile) {
	held, renamed := heldFile.Flows, !sameNames(heldFile, file)
	position := make(map[string]int, len(held))
	for i, flow := range held {
		position[flow.Key()] = i
	}
	wanted := slices.SortedStableFunc(slices.Values(file.Flows), func(a, b table.Flow) int {
		return cmp.Or(a.Table-b.Table, cmp.Compare(b.Priority, a.Priority), a.Line-b.Line)
	})
	var positions []int
	for _, flow := range wanted {
		if at, present := position[flow.Key()]; present {
			positions = append(positions, at)
		}
	}
	inOrder, relined := longestRising(positions), false
	kept := &table.FlowFile{Ports: file.Ports, TableNames: file.TableNames}
	for i, flow := range wanted {
		at, present := position[flow.Key()]
		delete(position, flow.Key())
		if present && inOrder[at] {
			old := held[at]
			relined, old.Line = relined || old.Line != flow.Line, flow.Line
			kept.Flows = append(kept.Flows, old)
			if reflect.DeepEqual(old, flow) && (!renamed || meansTheSame(flow, heldFile, file)) {
				continue
			}
		}
		diff.set(Change{Flow: &wanted[i]}, present)
	}
	for i, flow := range held {
		if _, unwanted := position[flow.Key()]; unwanted {
			diff.remove(Change{Flow: &held[i]})
		}
	}
	if relined || renamed || len(kept.Flows) < max(len(held), len(wanted)) {
		diff.lines = kept
	}
}

// meansTheSame says whether two files give the same numbers to the names in a flow's actions.
func meansTheSame(flow table.Flow, a, b *table.FlowFile) bool {
	// Actions that cannot be read are only text, as no switch takes them.
	inA, _ := a.Instructions(flow)
	inB, _ := b.Instructions(flow)
	return reflect.DeepEqual(inA, inB)
}

// longestRising picks the most of some distinct numbers that are already in order.
func longestRising(numbers []int) map[int]bool {
	var tails []int // the least last number of a rising run of each length
	before := map[int]int{}
	for _, number := range numbers {
		length := sort.SearchInts(tails, number)
		if before[number] = -1; length > 0 {
			before[number] = tails[length-1]
		}
		if length == len(tails) {
			tails = append(tails, 0)
		}
		tails[length] = number
	}
	picked := map[int]bool{}
	if len(tails) > 0 {
		for number := tails[len(tails)-1]; number >= 0; number = before[number] {
			picked[number] = true
		}
	}
	return picked
}

// Tables returns what the device holds, in the form that Sync and Reload take.
func (d *Device) Tables() (tables hdlgen.Tables) {
	if d.design.Routes != nil {
		tables.Routes = &table.RouteFile{Routes: d.Routes()}
	}
	if d.design.Flows != nil {
		tables.Flows = d.Flows()
	}
	if d.design.Groups != nil {
		tables.Groups = &table.GroupFile{Groups: d.Groups()}
	}
	tables.Labels = d.Labels()
	return tables
}
