package verify

import (
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/stimulus"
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
func (c *switchCheck) sweep(changes *switchChanges, frames int) (err error) {
	end, w := c.report.Headers+frames, &sweeper{switchCheck: c, changes: changes}
	if frames >= framesPerProbe && !slices.ContainsFunc(c.ledger.allFlows(), func(f table.Flow) bool { return f.Priority >= catchAllPriority }) {
		err = w.run(end)
	}
	if err != nil {
		return err
	}
	return c.runFrames(end - c.report.Headers)
}

type sweeper struct {
	*switchCheck
	changes *switchChanges
}

// run stops before the report has counted more than end frames. Programs go first, since they take few writes.
func (w *sweeper) run(end int) error {
	var probes []table.Flow
	for _, layout := range w.design.Flows.Layouts() {
		for _, matches := range stimulus.Probes(w.random, w.ports, layout.Fields, golden.ParseFrame) {
			probes = append(probes, table.Flow{
				Line: 1, Table: layout.Table, Priority: probePriority, Matches: matches, Actions: outputTo(table.PortController).String(),
			})
		}
	}
	probes = probes[:min(len(probes), (end-w.report.Headers)/2/framesPerProbe)]
	for w.report.Headers+framesPerProgram+len(probes)*framesPerProbe <= end && w.report.Failure == nil {
		if err := w.changePrograms(); err != nil {
			return err
		}
		if err := w.runFrames(framesPerProgram); err != nil {
			return err
		}
	}
	for _, probe := range probes {
		if err := w.runProbe(probe); err != nil || w.report.Failure != nil {
			return err
		}
	}
	for _, number := range w.changes.numbers {
		flow := catchAll(number, table.Instructions{})
		if _, err := w.lend(device.Change{Flow: &flow, Delete: true}); err != nil {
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
func (w *sweeper) changePrograms() error {
	var changes []device.Change
	actions := w.changes.actions.Busy()
	for n, number := range w.changes.numbers {
		flow := catchAll(number, actions.Instructions(w.changes.numbers[n+1:], nil))
		changes = append(changes, device.Change{Flow: &flow})
	}
	if w.design.Groups != nil {
		changes = append(changes, w.changes.group(actions))
	}
	if len(w.changes.routes) > 0 {
		changes = append(changes, w.changes.route())
	}
	if w.labels != nil {
		change, _ := w.labels.propose()
		changes = append(changes, change)
	}
	for _, change := range changes {
		if _, err := w.lend(change); err != nil {
			return err
		}
	}
	w.changes.noteGroups()
	// The switch is empty, and fences would take longer than the frames do.
	isFence := func(write hdlgen.BusWrite) bool { return write.Address == hdlgen.RegFence }
	return w.sim.WriteAll(slices.DeleteFunc(w.recorder.Take(), isFence))
}

// runProbe leads all frames to a flow's table, and aims them at it. Those that miss it go another way.
func (w *sweeper) runProbe(probe table.Flow) error {
	flows := []table.Flow{catchAll(probe.Table, outputTo(table.PortIngress))}
	if first := w.changes.numbers[0]; probe.Table != first {
		lead := table.Instructions{Goto: probe.Table}
		// No frame sets metadata, so the way there does.
		if at := slices.IndexFunc(probe.Matches, func(m table.Match) bool { return m.Field == table.Metadata }); at >= 0 {
			lead.Metadata, lead.MetadataMask = w.random.Uint64(), ^uint64(0)
			probe.Matches[at].Value = table.Number(lead.Metadata)
		}
		flows = append(flows, catchAll(first, lead))
	}
	for _, flow := range append(flows, probe) {
		if made, err := w.lend(device.Change{Flow: &flow}); !made {
			return err
		}
	}
	frames := drawFrames(stimulus.NewFrames(w.random, w.ports, []table.Flow{probe}, nil), framesPerProbe)
	if _, err := w.runSteady(w.drawBatch(), frames); err != nil {
		return err
	}
	w.report.Headers += len(frames)
	w.bar.Add(len(frames))
	_, err := w.lend(device.Change{Flow: &probe, Delete: true})
	return err
}
