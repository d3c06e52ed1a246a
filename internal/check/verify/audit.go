package verify

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"fsngen/device"
	"fsngen/table"
)

// audit compares what the driver says that the tables hold, and the meaning that it gives to each
// number, with what was asked for.
func (l *ledger) audit(driver *device.Device) error {
	return cmp.Or(l.auditRoutes(driver), l.auditFlows(driver), l.auditGroups(driver), l.auditLabels(driver), l.auditEntries(driver))
}

// compareLists names the first place where two lists in the same order differ.
func compareLists[T comparable](what string, want, got []T) error {
	at := 0
	for at < min(len(want), len(got)) && want[at] == got[at] {
		at++
	}
	switch {
	case at == len(want) && at == len(got):
		return nil
	case at < len(want) && !slices.Contains(got, want[at]):
		return tableFaultf("the driver lacks the %s %v; it lists %d, and %d were asked for", what, want[at], len(got), len(want))
	case at < len(want) && len(got) == len(want):
		return tableFaultf("the driver lists the %s %v where %v belongs", what, got[at], want[at])
	}
	return tableFaultf("the driver lists the %s %v, which was not asked for", what, got[min(at, len(got)-1)])
}

func texts[T any](items []T, text func(T) string) []string {
	all := make([]string, len(items))
	for i, item := range items {
		all[i] = text(item)
	}
	return all
}

func (l *ledger) auditRoutes(driver *device.Device) error {
	if l.hops == nil {
		return nil
	}
	held := slices.SortedFunc(slices.Values(driver.Routes()), func(a, b table.Route) int {
		return cmp.Or(a.Prefix.Addr().Compare(b.Prefix.Addr()), a.Prefix.Bits()-b.Prefix.Bits())
	})
	if err := compareLists("route", l.routes.All(), held); err != nil {
		return err
	}
	for number := range l.hops.limit {
		name, used := l.hops.names[number]
		if got := driver.NextHop(number); got != name {
			return tableFaultf("the driver says that next hop number %d is %q, and it is %q", number, got, name)
		}
		if got, present := driver.NextHopNumber(name); used && (!present || got != number) {
			return tableFaultf("the driver does not give the next hop %s its number, %d", name, number)
		}
	}
	return nil
}

func flowText(flow table.Flow) string { return fmt.Sprintf("%s (line %d)", flow, flow.Line) }

func (l *ledger) auditFlows(driver *device.Device) error {
	flows := l.allFlows()
	if err := compareLists("flow", texts(flows, flowText), texts(driver.Flows().Flows, flowText)); err != nil {
		return err
	}
	for _, flow := range flows {
		number := l.rules[flow.Table].numbers[flow.Key()]
		got, present := driver.FlowNumber(flow)
		if named, _ := driver.Flow(flow.Table, number); !present || got != number || flowText(named) != flowText(flow) {
			return tableFaultf("the driver does not pair the flow %s with its number, %d", flowText(flow), number)
		}
	}
	for _, tableNumber := range slices.Sorted(maps.Keys(l.rules)) {
		for number := range l.rules[tableNumber].limit {
			if flow, present := driver.Flow(tableNumber, number); present && l.rules[tableNumber].names[number] == "" {
				return tableFaultf("the driver says that the free rule number %d is the flow %s", number, flowText(flow))
			}
		}
	}
	return nil
}

func (l *ledger) auditGroups(driver *device.Device) error {
	if l.slots == nil {
		return nil
	}
	groups := l.allGroups()
	held := slices.SortedFunc(slices.Values(driver.Groups()), func(a, b table.Group) int { return cmp.Compare(a.ID, b.ID) })
	if err := compareLists("group", texts(groups, table.Group.String), texts(held, table.Group.String)); err != nil {
		return err
	}
	for _, group := range groups {
		if slot, present := driver.GroupSlot(group.ID); !present || uint32(slot) != l.slot(group.ID) {
			return tableFaultf("the driver does not give group %d its slot, %d", group.ID, l.slot(group.ID))
		}
	}
	if full := driver.Full(); full != l.full(full) {
		return tableFaultf("at a threshold of %d%%, the driver is wrong about whether the flow tables are full", l.fullAt)
	}
	return nil
}

func pushText(push table.Push) string { return fmt.Sprintf("%+v", push) }

func (l *ledger) auditLabels(driver *device.Device) error {
	if l.labels == nil {
		return nil
	}
	want, held := labelFile(l.labels), cmp.Or(driver.Labels(), &table.LabelFile{})
	return cmp.Or(
		compareLists("label threshold", []int{want.Threshold}, []int{held.Threshold}),
		compareLists("label swap", want.Swaps, held.Swaps),
		compareLists("label stack", texts(want.Pushes, pushText), texts(held.Pushes, pushText)),
	)
}

func (l *ledger) auditEntries(driver *device.Device) error {
	var want []device.Entry
	for index, entry := range l.tcam {
		if entry.Mask != nil {
			want = append(want, device.Entry{Index: index, Value: entry.Value, Mask: entry.Mask})
		}
	}
	text := func(e device.Entry) string { return fmt.Sprintf("%d: %x/%x", e.Index, e.Value, e.Mask) }
	return compareLists("TCAM entry", texts(want, text), texts(driver.Entries(), text))
}
