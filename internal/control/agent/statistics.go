package agent

import (
	"fmt"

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
		records = append(records, openflow.NoMeters())
	case openflow.PortDescriptionPart:
		a.mu.Lock()
		defer a.mu.Unlock()
		for number := 1; number < len(a.ports); number++ {
			records = append(records, a.describePort(uint32(number)).Record())
		}
	case openflow.GroupPart:
		for _, g := range a.selectGroups(q.ID) {
			a.pollGroup(g)
			s := openflow.GroupStats{ID: g.ID, Flows: len(a.flowsNaming(g)), Age: a.now().Sub(g.added), Packets: g.counts[0], Buckets: g.counts[1:]}
			records = append(records, s.Record())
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
		records = append(records, openflow.GroupFeatures(slots))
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
		records = append(records, openflow.TableStats(number, active[number], a.matched[number]))
	}
	return records
}

func (a *Agent) portStats(wanted uint32) (records [][]byte, err error) {
	if wanted != openflow.PortAny && !a.hasPort(uint64(wanted)) {
		return nil, openflow.ErrBadPort
	}
	for number := 1; number < len(a.ports); number++ {
		if wanted == openflow.PortAny || wanted == uint32(number) {
			a.pollPort(number)
			p := a.ports[number]
			records = append(records, openflow.PortStats{
				Number: uint32(number), Age: a.now().Sub(a.started),
				RxPackets: p.rx.packets, TxPackets: p.tx.packets, RxBytes: p.rx.bytes, TxBytes: p.tx.bytes,
			}.Record())
		}
	}
	return records, nil
}
