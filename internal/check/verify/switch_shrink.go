package verify

import (
	"encoding/hex"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	// A switch's trials each start a simulator, and its clocks are slow, so it gets fewer of both.
	switchShrinkTrials, switchShrinkClocks = 300, 5_000_000
	// framesBefore and framesAfter are the neighbours that a frame keeps, if it does not fail alone.
	framesBefore, framesAfter = 200, 16
)

// switchShrinker only ever takes things away, so that a design that held the first case holds the others.
type switchShrinker struct {
	session        *session
	trials, clocks int
	// best is the last case that failed, and steps counts those.
	best  switchCase
	steps int
	found *Shrunk
	err   error
}

// shrinkSwitch looks for the least tables and traffic that show a wrong output again, and adds them to the failure.
func (s *session) shrinkSwitch(failure *Failure) error {
	if s.wrongFrame == nil {
		if failure.Stream == "frames" {
			failure.NotShrunk = "only a wrong output for one frame is shrunk; a fault in a counter, in timing or in the framing of beats has no such frame"
		}
		return nil
	}
	k := &switchShrinker{session: s, trials: switchShrinkTrials, clocks: switchShrinkClocks}
	if s.report.Simulator == Icarus {
		k.clocks = icarusShrinkClocks
	}
	switch {
	case slices.ContainsFunc(k.starts(s.wrongFrame), k.fails):
		// One removal can free another, as dropping an action does its group.
		for before := 0; k.steps > before; {
			before = k.steps
			k.thinTraffic()
			k.thinTables()
			k.thinActions()
			k.shortenFrames()
		}
		k.found.Of, k.found.Minimal, failure.Shrunk = s.wrongFrame.ruleCount(), !k.spent(), k.found
	case k.err != nil:
		failure.NotShrunk = k.err.Error()
	case k.spent():
		failure.NotShrunk = "the search ran out of time"
	case s.wrongFrame.scripted:
		failure.NotShrunk = "the same frames come out right while the tables stand still, so the fault needs the update or fence that was under way"
	default:
		failure.NotShrunk = "the same frames come out right from tables that are loaded afresh, or those are refused, " +
			"so the fault needs the boot images, earlier traffic, an update, a reset or one place in memory"
	}
	return k.err
}

// starts lists cases to begin from, the smallest first: the frame with the flows and routes that it
// should meet, then with their rivals too, then with all of them, and then among its neighbours.
func (k *switchShrinker) starts(wrong *wrongFrame) []switchCase {
	alone, crowd := wrong.switchCase, wrong.switchCase
	alone.frames = wrong.frames[wrong.at : wrong.at+1]
	crowd.frames = wrong.frames[max(wrong.at-framesBefore, 0):min(wrong.at+1+framesAfter, len(wrong.frames))]
	model, err := switchModel(k.session.design, hdlgen.Tables{
		Flows: &table.FlowFile{Flows: wrong.flows}, Groups: &table.GroupFile{Groups: wrong.groups}, Routes: &table.RouteFile{Routes: wrong.routes},
		Labels: &table.LabelFile{Threshold: wrong.threshold, Swaps: wrong.swaps},
	})
	if err != nil {
		return []switchCase{alone, crowd}
	}
	met, frame := alone, alone.frames[0]
	result, routed := model.Trace(frame.InPort, frame.Data, golden.SwitchState{})
	met.flows, met.routes = result.Hits, golden.NewRoutes(routed).All()
	rivals, header := met, golden.ParseFrame(frame.Data)
	header[table.InPort], header[table.InPhyPort] = table.Number(uint64(frame.InPort)), table.Number(uint64(frame.InPort))
	rivals.flows = slices.DeleteFunc(slices.Clone(wrong.flows), func(flow table.Flow) bool {
		_, matches := golden.NewFlows([]table.Flow{flow}).Classify(&header)
		return !matches && !slices.ContainsFunc(result.Hits, func(hit table.Flow) bool { return hit.Key() == flow.Key() })
	})
	return []switchCase{met, rivals, alone, crowd}
}

func (k *switchShrinker) spent() bool { return k.trials <= 0 || k.clocks <= 0 || k.err != nil }

// fails says whether a case gives some frame a wrong output, and then keeps it.
func (k *switchShrinker) fails(c switchCase) bool {
	if k.spent() || len(c.frames) == 0 || table.CheckGroupUses(c.groups, c.routes, c.flows) != nil {
		return false
	}
	design := k.session.design
	files, err := c.files(design)
	if err != nil {
		return false
	}
	tables, err := parseTables(files)
	if err != nil {
		return false
	}
	failure, clocks, err := k.session.runCase(c, tables)
	k.trials, k.clocks, k.err = k.trials-1, k.clocks-int(clocks), err
	if failure == nil {
		return false
	}
	k.best, k.steps = c, k.steps+1
	k.found = &Shrunk{
		Rules: c.ruleLines(), Header: failure.Header, Want: failure.Want, Got: failure.Got,
		Cause: failure.Cause, Down: c.down, Needs: c.beyondForward(design, failure.Cause), files: files,
	}
	if k.session.report.Netlist != nil {
		k.found.Needs = append(k.found.Needs, "the netlist")
	}
	for _, frame := range c.frames {
		k.found.Frames = append(k.found.Frames, ShrunkFrame{frame.InPort, hex.EncodeToString(frame.Data)})
	}
	return true
}

// try keeps an edit to the best case if that still fails.
func (k *switchShrinker) try(edit func(*switchCase)) bool {
	c := k.best
	edit(&c)
	return k.fails(c)
}

// thin drops what it can of some items, which put places in a case.
func thin[T any](k *switchShrinker, items []T, put func(*switchCase, []T)) {
	indices := make([]int, len(items))
	for i := range indices {
		indices[i] = i
	}
	reduce(indices, func(kept []int) bool {
		return !k.spent() && k.try(func(c *switchCase) { put(c, chosen(items, kept)) })
	})
}

// edited returns a copy of items in which one is changed.
func edited[T any](items []T, at int, edit func(*T)) []T {
	items = slices.Clone(items)
	edit(&items[at])
	return items
}

// thinTraffic also moves the case towards what fsngen forward can replay.
func (k *switchShrinker) thinTraffic() {
	if k.best.pace != (verilator.Pace{}) {
		k.try(func(c *switchCase) { c.pace = verilator.Pace{} })
	}
	if k.best.nullBeats {
		k.try(func(c *switchCase) { c.nullBeats = false })
	}
	if k.best.settings != (device.SwitchSettings{}) {
		k.try(func(c *switchCase) { c.settings = device.SwitchSettings{} })
	}
	if k.best.full {
		k.try(func(c *switchCase) { c.full = false })
	}
	thin(k, k.best.frames, func(c *switchCase, frames []verilator.Frame) { c.frames = frames })
	thin(k, k.best.down, func(c *switchCase, down []int) { c.down = down })
	k.shareIngress()
}

// shareIngress seeks one port of the switch that all frames can come from.
func (k *switchShrinker) shareIngress() {
	for _, model := range append(slices.Clone(k.best.frames), verilator.Frame{InPort: 1}, verilator.Frame{InPort: 2}) {
		port, frames, moved := model.InPort, slices.Clone(k.best.frames), false
		if port < 1 || int(port) > k.session.design.Switch.Ports {
			continue
		}
		for i := range frames {
			moved, frames[i].InPort = moved || frames[i].InPort != port, port
		}
		if !moved || k.try(func(c *switchCase) { c.frames = frames }) {
			return
		}
	}
}

// thinTables takes groups last, since flows and routes name them.
func (k *switchShrinker) thinTables() {
	thin(k, k.best.flows, func(c *switchCase, flows []table.Flow) { c.flows = flows })
	thin(k, k.best.routes, func(c *switchCase, routes []table.Route) { c.routes = routes })
	thin(k, k.best.swaps, func(c *switchCase, swaps []table.Swap) { c.swaps = swaps })
	thin(k, k.best.groups, func(c *switchCase, groups []table.Group) { c.groups = groups })
}

func (k *switchShrinker) thinActions() {
	for n := range k.best.flows {
		k.thinFlow(n)
	}
	for n := range k.best.groups {
		k.thinGroup(n)
	}
}

func (k *switchShrinker) thinFlow(n int) {
	// The case's flows have been read once, and name nothing.
	read := func() table.Instructions {
		in, _ := new(table.FlowFile).Instructions(k.best.flows[n])
		return in
	}
	put := func(c *switchCase, edit func(*table.Instructions)) {
		in := read()
		edit(&in)
		c.flows = edited(c.flows, n, func(flow *table.Flow) { flow.Actions = in.String() })
	}
	for _, drop := range []func(*table.Instructions){
		func(in *table.Instructions) { in.Goto = 0 },
		func(in *table.Instructions) { in.Clear = false },
		func(in *table.Instructions) { in.Metadata, in.MetadataMask = 0, 0 },
	} {
		c := k.best
		if put(&c, drop); c.flows[n].Actions != k.best.flows[n].Actions {
			k.fails(c)
		}
	}
	thin(k, read().Write, func(c *switchCase, kept []table.Action) { put(c, func(in *table.Instructions) { in.Write = kept }) })
	thin(k, read().Apply, func(c *switchCase, kept []table.Action) { put(c, func(in *table.Instructions) { in.Apply = kept }) })
}

func (k *switchShrinker) thinGroup(n int) {
	put := func(c *switchCase, buckets []table.Bucket) {
		c.groups = edited(c.groups, n, func(group *table.Group) { group.Buckets = buckets })
	}
	thin(k, k.best.groups[n].Buckets, put)
	for b, bucket := range k.best.groups[n].Buckets {
		actions, _ := table.ParseActions(bucket.Actions, nil) // those that cannot be read stay
		thin(k, actions, func(c *switchCase, kept []table.Action) {
			put(c, edited(c.groups[n].Buckets, b, func(bucket *table.Bucket) { bucket.Actions = table.Instructions{Apply: kept}.String() }))
		})
	}
}

// shortenFrames cuts ever smaller pieces from the end of each frame.
func (k *switchShrinker) shortenFrames() {
	for n := range k.best.frames {
		length := func() int { return len(k.best.frames[n].Data) }
		for cut := length() / 2; cut > 0; cut = min(cut, length()/2) {
			shorten := func(frame *verilator.Frame) { frame.Data = frame.Data[:length()-cut] }
			if !k.try(func(c *switchCase) { c.frames = edited(c.frames, n, shorten) }) {
				cut /= 2
			}
		}
	}
}
