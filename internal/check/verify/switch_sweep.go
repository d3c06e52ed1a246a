package verify

import (
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/table"
)

const (
	// Lent flows outrank a table's own: a probe first, and then one that takes every frame.
	probePriority, catchAllPriority = 0xffff, 0xfffe
	// A program shows its faults in a few frames, so many programs are worth more than many frames.
	framesPerProgram = 48
	framesPerProbe   = 80
)

// sweep spends frames on what random updates reach too seldom: every field, and many programs of
// actions. It lends flows for that, and takes them back. A table with no room for them is left out.
func (c *switchCheck) sweep(frames int) (err error) {
	end := c.report.Headers + frames
	if frames >= framesPerProbe && c.mayLend() {
		err = c.runSweep(end)
	}
	if err != nil {
		return err
	}
	return c.runFrames(end - c.report.Headers)
}

// mayLend says whether lent flows outrank all of the tables' own.
func (c *switchCheck) mayLend() bool {
	return !slices.ContainsFunc(c.tables.Flows.Flows, func(f table.Flow) bool { return f.Priority >= catchAllPriority })
}

// runSweep stops before the report has counted more than end frames. Programs go first, since they take few writes.
func (c *switchCheck) runSweep(end int) error {
	var probes []table.Flow
	for _, layout := range c.design.Flows.Layouts() {
		for _, matches := range stimulus.Probes(c.random, c.ports, layout.Fields, golden.ParseFrame) {
			numbers := layout.TableNumbers()
			probes = append(probes, table.Flow{
				Line: 1, Table: numbers[c.random.IntN(len(numbers))], Priority: probePriority, Matches: matches, Actions: outputTo(table.PortController).String(),
			})
		}
	}
	probes = probes[:min(len(probes), (end-c.report.Headers)/2/framesPerProbe)]
	for c.report.Headers+framesPerProgram+len(probes)*framesPerProbe <= end && c.report.Failure == nil {
		if err := c.changePrograms(); err != nil {
			return err
		}
		if err := c.runFrames(framesPerProgram); err != nil {
			return err
		}
	}
	for _, probe := range probes {
		if err := c.runProbe(probe); err != nil || c.report.Failure != nil {
			return err
		}
	}
	for _, number := range c.changes.numbers {
		flow := catchAll(number, table.Instructions{})
		if _, err := c.lend(device.Change{Flow: &flow, Delete: true}); err != nil {
			return err
		}
	}
	return nil
}

func catchAll(number int, in table.Instructions) table.Flow {
	return table.Flow{Line: 1, Table: number, Priority: catchAllPriority, Actions: in.String()}
}

func outputTo(port uint64) table.Instructions {
	return table.Instructions{Apply: []table.Action{{Kind: table.Output, Arg: port}}}
}

// changePrograms gives new actions to the flow that takes every frame in each table, and changes what those can lead to.
func (c *switchCheck) changePrograms() error {
	var changes []device.Change
	actions := c.changes.actions.Busy()
	for n, number := range c.changes.numbers {
		flow := catchAll(number, actions.Instructions(c.changes.numbers[n+1:], nil))
		changes = append(changes, device.Change{Flow: &flow})
	}
	if c.design.Groups != nil {
		// Only sharing groups heed whether the tables are full, so half of the programs meet them so.
		fullAt := &device.Threshold{Percent: c.random.IntN(2) * neverFull}
		changes = append(changes, c.changes.group(actions), device.Change{FullAt: fullAt})
	}
	if len(c.changes.routes) > 0 {
		changes = append(changes, c.changes.route())
	}
	if c.labels != nil {
		change, _ := c.labels.propose()
		changes = append(changes, change)
	}
	for _, change := range changes {
		if _, err := c.lend(change); err != nil {
			return err
		}
	}
	c.changes.noteGroups()
	return c.flushUnfenced()
}

// flushUnfenced makes the driver's writes in an empty switch, where fences would take longer than the frames do.
func (c *switchCheck) flushUnfenced() error {
	isFence := func(write hdlgen.BusWrite) bool { return write.Address == hdlgen.RegFence }
	return c.sim.WriteAll(slices.DeleteFunc(c.recorder.Take(), isFence))
}

// runProbe leads all frames to a flow's table, and aims them at it. Those that miss it go another way.
func (c *switchCheck) runProbe(probe table.Flow) error {
	flows := []table.Flow{catchAll(probe.Table, outputTo(table.PortIngress))}
	if first := c.changes.numbers[0]; probe.Table != first {
		lead := table.Instructions{Goto: probe.Table}
		// No frame sets metadata, so the way there does.
		if at := slices.IndexFunc(probe.Matches, func(m table.Match) bool { return m.Field == table.Metadata }); at >= 0 {
			lead.Metadata, lead.MetadataMask = c.random.Uint64(), ^uint64(0)
			probe.Matches[at].Value = table.Number(lead.Metadata)
		}
		flows = append(flows, catchAll(first, lead))
	}
	for _, flow := range append(flows, probe) {
		if made, err := c.lend(device.Change{Flow: &flow}); !made {
			return err
		}
	}
	frames := drawFrames(stimulus.NewFrames(c.random, c.ports, []table.Flow{probe}, nil), framesPerProbe)
	if _, err := c.runSteady(c.drawBatch(), frames); err != nil {
		return err
	}
	c.report.Headers += len(frames)
	c.bar.Add(len(frames))
	_, err := c.lend(device.Change{Flow: &probe, Delete: true})
	return err
}
