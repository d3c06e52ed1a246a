package verify

import (
	"fmt"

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
	ports    []device.PortCounts
	flows    map[ruleNumber]flowCount
	verdicts [golden.FrameVerdicts]uint32
	// blurred says that frames have met changing tables, so that their flows and reasons are not known.
	blurred bool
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
	in := &c.counted.ports[0]
	if int(frame.InPort) <= c.ports {
		in = &c.counted.ports[frame.InPort]
	}
	in.RxPackets, in.RxBytes = in.RxPackets+1, in.RxBytes+uint64(min(len(frame.Data), c.design.Switch.LongestFrame()))
	for _, output := range result.Outputs {
		out := &c.counted.ports[output.Port]
		out.TxPackets, out.TxBytes = out.TxPackets+1, out.TxBytes+uint64(len(output.Frame))
	}
	for _, hit := range result.Hits {
		rule := c.counterOf(hit)
		c.counted.flows[rule] = flowCount{c.counted.flows[rule].packets + 1, c.counted.flows[rule].bytes + uint64(len(frame.Data))}
	}
	c.counted.verdicts[result.Verdict]++
	c.covered.Verdicts[result.Verdict.String()]++
	c.covered.Copies += len(result.Outputs)
}

func (c *switchCheck) checkCounters() error { return c.inTurn(c.compareCounters, c.audit) }

// readTotals reads the counters of ports and verdicts, which must add up to the same.
func (c *switchCheck) readTotals() (ports []device.PortCounts, verdicts [golden.FrameVerdicts]uint32, err error) {
	var received, judged uint32
	ports = make([]device.PortCounts, c.ports+1)
	for port := range ports {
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
	for port, got := range ports {
		c.compareCount(fmt.Sprint("port ", port), c.counted.ports[port], got)
	}
	for verdict, got := range verdicts {
		if !c.counted.blurred || golden.FrameVerdict(verdict) == golden.FrameForwarded {
			c.compareCount("the verdict "+golden.FrameVerdict(verdict).String(), c.counted.verdicts[verdict], got)
		}
	}
	if c.counted.blurred {
		return nil
	}
	return c.inTurn(c.audit, c.compareFlowCounters, func() error { return c.compareGroupCounts(c.model.GroupCounts) }, c.compareLabelCounters)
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
