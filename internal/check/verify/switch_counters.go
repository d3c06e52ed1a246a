package verify

import (
	"fmt"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// ruleNumber names a flow's counters, which outlast the flow.
type ruleNumber struct{ table, number int }

type flowCount struct {
	packets uint32
	bytes   uint64
}

// switchCounts is what the counters should hold.
type switchCounts struct {
	ports  map[int]device.PortCounts
	flows  map[ruleNumber]flowCount
	misses map[int]uint32
	meters map[uint32]device.MeterCounts
	// groupBytes has a group's own at the bucket wholeGroup.
	groupBytes map[bucketNumber]uint64
	verdicts   [golden.FrameVerdicts]uint32
	// blurred says that frames have met changing tables, so that their flows and reasons are not known.
	blurred bool
}

type bucketNumber struct {
	group  uint32
	bucket int
}

const wholeGroup = -1

func newSwitchCounts() switchCounts {
	return switchCounts{
		ports: map[int]device.PortCounts{}, flows: map[ruleNumber]flowCount{}, misses: map[int]uint32{},
		meters: map[uint32]device.MeterCounts{}, groupBytes: map[bucketNumber]uint64{},
	}
}

// countedPorts lists those that have counters.
func (c *switchCheck) countedPorts() (ports []int) {
	for port := range c.ports + 1 {
		ports = append(ports, port)
	}
	if c.design.Switch.Managed {
		ports = append(ports, golden.LocalPort)
	}
	return ports
}

func (c *switchCheck) numberOf(flow table.Flow) ruleNumber {
	return ruleNumber{flow.Table, c.ledger.rules[flow.Table].numbers[flow.Key()]}
}

// counterOf is numberOf, but the same for every table that shares the number.
func (c *switchCheck) counterOf(flow table.Flow) ruleNumber {
	rule := c.numberOf(flow)
	if c.design.Switch.SharedTables {
		rule.table = 0
	}
	return rule
}

func (c *switchCheck) count(frame verilator.Frame, result golden.FrameResult) {
	inPort, bytes := int(frame.InPort), uint64(len(frame.Data))
	if !slices.Contains(c.countedPorts(), inPort) {
		inPort = 0
	}
	in := c.counted.ports[inPort]
	in.RxPackets, in.RxBytes = in.RxPackets+1, in.RxBytes+min(bytes, uint64(c.design.Switch.LongestFrame()))
	c.counted.ports[inPort] = in
	for _, output := range result.Outputs {
		out := c.counted.ports[int(output.Port)]
		out.TxPackets, out.TxBytes = out.TxPackets+1, out.TxBytes+uint64(len(output.Frame))
		c.counted.ports[int(output.Port)] = out
	}
	for _, hit := range result.Hits {
		rule, m := c.counterOf(hit), c.counted.meters[hit.Meter()]
		c.counted.flows[rule] = flowCount{c.counted.flows[rule].packets + 1, c.counted.flows[rule].bytes + bytes}
		if c.state.OverRate[hit.Meter()] {
			m.DroppedPackets, m.DroppedBytes = m.DroppedPackets+1, m.DroppedBytes+bytes
		} else {
			m.PassedPackets, m.PassedBytes = m.PassedPackets+1, m.PassedBytes+bytes
		}
		c.counted.meters[hit.Meter()] = m
	}
	for _, number := range result.Missed {
		c.counted.misses[number]++
	}
	for _, use := range result.Groups {
		for _, bucket := range append([]int{wholeGroup}, use.Buckets...) {
			c.counted.groupBytes[bucketNumber{use.Group, bucket}] += bytes
		}
	}
	c.counted.verdicts[result.Verdict]++
	c.covered.Verdicts[result.Verdict.String()]++
	c.covered.Copies += len(result.Outputs)
}

func (c *switchCheck) checkCounters() error { return c.inTurn(c.compareCounters, c.audit) }

// readTotals reads the counters of ports and verdicts, which must add up to the same.
func (c *switchCheck) readTotals() (ports map[int]device.PortCounts, verdicts [golden.FrameVerdicts]uint32, err error) {
	var received, judged uint32
	ports = map[int]device.PortCounts{}
	for _, port := range c.countedPorts() {
		if ports[port], err = c.driver.PortCounts(port); err != nil {
			return nil, verdicts, err
		}
		received += ports[port].RxPackets
	}
	if verdicts, err = c.driver.Verdicts(); err != nil {
		return nil, verdicts, err
	}
	for _, count := range verdicts {
		judged += count
	}
	c.compareCount("frames forwarded and dropped, against frames in", received, judged)
	return ports, verdicts, nil
}

func (c *switchCheck) compareCounters() error {
	ports, verdicts, err := c.readTotals()
	if err != nil {
		return err
	}
	for _, port := range c.countedPorts() {
		c.compareCount(fmt.Sprint("port ", port), c.counted.ports[port], ports[port])
	}
	for verdict, got := range verdicts {
		if !c.counted.blurred || golden.FrameVerdict(verdict) == golden.FrameForwarded {
			c.compareCount("the verdict "+golden.FrameVerdict(verdict).String(), c.counted.verdicts[verdict], got)
		}
	}
	if c.counted.blurred {
		return nil
	}
	return c.inTurn(c.audit, c.compareFlowCounters, func() error { return c.compareGroupCounts(c.model.GroupCounts) }, c.compareLabelCounters,
		c.compareMisses, c.compareMeterCounters, c.compareGroupBytes)
}

func (c *switchCheck) compareMisses() error {
	if !c.design.Switch.Managed {
		return nil
	}
	for _, t := range c.design.Flows.Tables {
		misses, err := c.driver.TableMisses(t.Table)
		if err != nil {
			return err
		}
		c.compareCount(fmt.Sprint("the misses of table ", t.Table), c.counted.misses[t.Table], misses)
	}
	return nil
}

func (c *switchCheck) compareMeterCounters() error {
	for _, m := range c.driver.Meters() {
		counts, err := c.driver.MeterCounts(m.ID)
		if err != nil {
			return err
		}
		c.compareCount(fmt.Sprint("meter ", m.ID), c.counted.meters[m.ID], counts)
	}
	return nil
}

func (c *switchCheck) compareGroupBytes() error {
	if c.design.Switch.GroupDepth == 0 {
		return nil
	}
	for _, group := range c.ledger.allGroups() {
		bytes, buckets, err := c.driver.GroupBytes(group.ID)
		if err != nil {
			return err
		}
		for n, got := range append([]uint64{bytes}, buckets...) {
			c.compareCount(fmt.Sprintf("the bytes of group %d, bucket %d", group.ID, n), c.counted.groupBytes[bucketNumber{group.ID, wholeGroup + n}], got)
		}
	}
	return nil
}

func (c *switchCheck) compareFlowCounters() error {
	for _, flow := range c.ledger.allFlows() {
		packets, bytes, err := c.driver.FlowCounts(flow)
		if err != nil {
			return err
		}
		c.compareCount(flow.String(), c.counted.flows[c.counterOf(flow)], flowCount{packets, bytes})
	}
	return nil
}

func (c *switchCheck) compareLabelCounters() error {
	if c.labels == nil {
		return nil
	}
	for verdict, count := range c.model.LabelCounts() {
		c.labels.covered.Verdicts[verdict] = uint32(count)
	}
	return c.labels.compareCounts(c.driver)
}

func (c *switchCheck) compareCount(what string, want, got any) {
	if want != got {
		c.fail(Failure{Cause: "wrong count for " + what, Stream: "frames", Want: fmt.Sprintf("%+v", want), Got: fmt.Sprintf("%+v", got), Clock: c.report.Clocks})
	}
}
