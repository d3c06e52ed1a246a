package agent

import (
	"fmt"

	"fsngen/internal/compile/action"
	"fsngen/internal/control/openflow"
)

func (a *Agent) flowStats(xid uint32, q openflow.FlowQuery) ([]openflow.Message, error) {
	if _, exists := a.features[q.Table]; !exists && q.Table != openflow.AllTables {
		return nil, openflow.ErrBadTable
	}
	var records [][]byte
	var packets, bytes uint64
	chosen := a.selectFlows(q.Flow, q.Filter, false)
	for _, f := range chosen {
		a.pollFlow(f)
		if packets, bytes = packets+f.packets, bytes+f.bytes; !q.Aggregate {
			records = append(records, a.statsOf(f).Record())
		}
	}
	if q.Aggregate {
		return openflow.AggregatePart.Reply(xid, openflow.Aggregate(packets, bytes, len(chosen))), nil
	}
	return openflow.FlowPart.Reply(xid, records...), nil
}

func (a *Agent) records(q openflow.Query) (records [][]byte, err error) {
	switch q.Part {
	case openflow.DescriptionPart:
		d := a.design
		records = append(records, openflow.Description("fsngen", d.Top, d.Generator, fmt.Sprintf("%08x", d.Bus.Identity), d.Name))
	case openflow.TablePart:
		return a.tableStats(), nil
	case openflow.TableFeaturesPart:
		for _, number := range a.tableNumbers() {
			records = append(records, a.features[number].Record())
		}
	case openflow.PortPart:
		return a.portStats(q.ID)
	case openflow.QueuePart:
		return nil, a.checkQueuePort(q.ID)
	case openflow.MeterFeaturesPart:
		records = append(records, openflow.MeterFeatures(a.design.Switch.Meters))
	case openflow.MeterPart:
		for _, m := range a.selectMeters(q.ID) {
			records = append(records, a.meterStats(m))
		}
	case openflow.MeterConfigPart:
		for _, m := range a.selectMeters(q.ID) {
			records = append(records, m.Record())
		}
	case openflow.PortDescriptionPart:
		a.mu.Lock()
		defer a.mu.Unlock()
		for _, number := range a.portNumbers() {
			records = append(records, a.describePort(number).Record())
		}
	case openflow.GroupPart:
		for _, g := range a.selectGroups(q.ID) {
			records = append(records, a.groupStats(g))
		}
	case openflow.GroupDescriptionPart:
		for _, g := range a.selectGroups(openflow.AllGroups) {
			records = append(records, g.Record())
		}
	case openflow.GroupFeaturesPart:
		slots := 0
		if a.design.Groups != nil {
			slots = a.design.Groups.Slots
		}
		records = append(records, openflow.GroupFeatures(slots, a.design.Switch.GroupDepth > 1, (action.AllEdits&^a.design.Switch.BucketEdits()).Kinds()))
	}
	return records, nil
}

func (a *Agent) tableStats() (records [][]byte) {
	active := map[int]int{}
	for _, f := range a.flows {
		a.pollFlow(f)
		active[f.Table]++
	}
	for _, number := range a.tableNumbers() {
		t, lookups := a.tables[number], uint64(openflow.NotCounted)
		if a.pollTable(number); a.design.Switch.Managed {
			lookups = t.matched + t.missed.packets
		}
		records = append(records, openflow.TableStats(number, active[number], lookups, t.matched))
	}
	return records
}

func (a *Agent) portStats(wanted uint32) (records [][]byte, err error) {
	if wanted != openflow.PortAny && a.links[wanted] == nil {
		return nil, openflow.ErrBadPort
	}
	for _, number := range a.portNumbers() {
		if wanted == openflow.PortAny || wanted == number {
			a.pollPort(number)
			a.mu.Lock()
			p, l := a.ports[number], *a.links[number]
			a.mu.Unlock()
			records = append(records, openflow.PortStats{
				Number: number, Age: a.now().Sub(a.started),
				RxPackets: p.rx.packets, TxPackets: p.tx.packets + l.sentPackets, RxBytes: p.rx.bytes, TxBytes: p.tx.bytes + l.sentBytes,
			}.Record())
		}
	}
	return records, nil
}
