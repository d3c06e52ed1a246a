package verify

import (
	"maps"
	"net/netip"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/internal/check/stimulus"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	// censusTries is the frames that the model tries for one entry, before that counts as out of reach.
	censusTries = 12
	// A census may take a quarter of a run, or all but so many frames of a long one.
	framesBesideCensus = 15_000
)

// census sends a frame to each label, flow and route of the boot tables, and a few to each group,
// which random traffic would not do in a large table.
type census struct {
	*switchCheck
	// scout is a model of its own, since asking the real one would use up its groups' turns.
	scout  *golden.Switch
	maker  *stimulus.Frames
	budget int
	frames []verilator.Frame
	// flowsLeft and addressesLeft are those that no frame has reached yet.
	flowsLeft     []table.Flow
	addressesLeft []netip.Addr
	// toTable and toRoutes hold ways there: the flows that some frame hit.
	toTable  map[int][][]table.Flow
	toRoutes [][]table.Flow
}

func (c *switchCheck) framesPerGroup() int { return 2 * c.design.Groups.Buckets }

// censusFrames is the most that a whole census takes.
func (c *switchCheck) censusFrames() int {
	frames := len(c.addresses) + len(c.ledger.allFlows())
	if c.labels != nil {
		frames += len(c.ledger.labels.Swaps)
	}
	if len(c.ledger.groups) > 0 {
		frames += len(c.ledger.groups) * c.framesPerGroup()
	}
	return frames
}

func (c *switchCheck) thorough() int {
	frames := c.censusFrames()
	return frames + min(3*frames, framesBesideCensus)
}

func (c *switchCheck) newCensus(frames int) (*census, error) {
	scout, err := c.newModel()
	return &census{
		switchCheck: c, scout: scout, maker: stimulus.NewFrames(fork(c.random), c.ports, nil, nil),
		budget:    min(c.censusFrames(), max(frames/4, frames-framesBesideCensus)),
		flowsLeft: c.ledger.allFlows(), addressesLeft: c.addresses, toTable: map[int][][]table.Flow{0: {nil}},
	}, err
}

// asBooted reaches what it can with no change to the tables.
func (c *census) asBooted() error {
	if c.labels != nil {
		for _, label := range slices.Sorted(maps.Keys(c.ledger.labels.Swaps)) {
			c.seek(func() (uint32, []byte) { return c.maker.WithLabel(label) }, func(golden.FrameResult, []table.Route) bool { return true })
		}
	}
	c.flowsLeft = slices.DeleteFunc(c.flowsLeft, func(flow table.Flow) bool { return c.seekFlow(flow, c.toTable[flow.Table]) })
	c.seekAddresses(c.toRoutes)
	return c.sendFound()
}

// withLentFlows leads frames straight to the rest, if the first table has room for one more flow.
func (c *census) withLentFlows() error {
	var leads []table.Instructions
	var seeks []func()
	for _, flow := range c.flowsLeft {
		lead := table.Instructions{Goto: flow.Table}
		if at := slices.IndexFunc(flow.Matches, func(m table.Match) bool { return m.Field == table.Metadata }); at >= 0 {
			lead.Metadata, lead.MetadataMask = flow.Matches[at].Value.Lo, flow.Matches[at].Mask.Lo
		}
		if flow.Table > 0 {
			leads, seeks = append(leads, lead), append(seeks, func() { c.seekFlow(flow, [][]table.Flow{nil}) })
		}
	}
	if len(c.addressesLeft) > 0 {
		leads, seeks = append(leads, outputTo(table.PortNormal)), append(seeks, func() { c.seekAddresses([][]table.Flow{nil}) })
	}
	for _, group := range c.ledger.allGroups() {
		leads = append(leads, table.Instructions{Apply: []table.Action{{Kind: table.ToGroup, Arg: uint64(group.ID)}}})
		seeks = append(seeks, func() { c.seekGroup(group.ID) })
	}
	return c.follow(leads, seeks)
}

func (c *census) follow(leads []table.Instructions, seeks []func()) error {
	lent := catchAll(0, table.Instructions{})
	if _, taken := c.ledger.rules[0].numbers[lent.Key()]; taken || len(leads) == 0 {
		return nil
	}
	for n := 0; n < len(leads) && c.budget > 0 && c.report.Failure == nil; n++ {
		if flow := catchAll(0, leads[n]); n == 0 || flow.Actions != lent.Actions {
			if err := c.sendFound(); err != nil {
				return err
			}
			if fits, err := c.lend(device.Change{Flow: &flow}); err != nil {
				return err
			} else if !fits {
				continue
			}
			if lent = flow; c.scout.SetFlow(flow) != nil {
				continue
			}
		}
		seeks[n]()
	}
	if err := c.sendFound(); err != nil {
		return err
	}
	_, err := c.lend(device.Change{Flow: &lent, Delete: true})
	return err
}

// seek keeps the first frame that the model says is wanted.
func (c *census) seek(draw func() (uint32, []byte), wanted func(golden.FrameResult, []table.Route) bool) (found bool) {
	for try := 0; try < censusTries && c.budget > 0 && !found; try++ {
		inPort, data := draw()
		if found = wanted(c.scout.Trace(inPort, data, golden.SwitchState{})); found {
			c.frames, c.budget = append(c.frames, verilator.Frame{InPort: inPort, Data: data}), c.budget-1
		}
	}
	return found
}

func (c *census) seekFlow(flow table.Flow, ways [][]table.Flow) bool {
	draw := func() (uint32, []byte) {
		return c.maker.Through(append(slices.Clip(ways[c.random.IntN(len(ways))]), flow), c.ledger.flows[flow.Table], netip.Addr{})
	}
	return len(ways) > 0 && c.seek(draw, func(result golden.FrameResult, routed []table.Route) bool {
		at := slices.IndexFunc(result.Hits, func(hit table.Flow) bool { return hit.Key() == flow.Key() })
		if at < 0 {
			return false
		}
		way := result.Hits[:at+1]
		if in, _ := c.tables.Flows.Instructions(flow); in.Goto > 0 {
			c.toTable[in.Goto] = append(c.toTable[in.Goto], way)
		}
		if len(routed) > 0 {
			c.toRoutes = append(c.toRoutes, result.Hits)
		}
		c.covered.Reached.Flows++
		return true
	})
}

func (c *census) seekAddresses(ways [][]table.Flow) {
	if len(ways) == 0 {
		return
	}
	c.addressesLeft = slices.DeleteFunc(slices.Clone(c.addressesLeft), func(addr netip.Addr) bool {
		draw := func() (uint32, []byte) { return c.maker.Through(ways[c.random.IntN(len(ways))], nil, addr) }
		route, _ := c.ledger.routes.Lookup(addr)
		return c.seek(draw, func(result golden.FrameResult, routed []table.Route) bool {
			// A frame that would be dropped anyway shows little.
			return slices.Contains(routed, route) && (result.Verdict == golden.FrameForwarded || result.Verdict == golden.NoBucket)
		})
	})
	c.covered.Reached.Routes = len(c.addresses) - len(c.addressesLeft)
}

func (c *census) seekGroup(id uint32) {
	reached := false
	for range c.framesPerGroup() {
		draw := func() (uint32, []byte) { return c.maker.Through(nil, nil, stimulus.RandomAddress(c.random, 32)) }
		reached = c.seek(draw, func(result golden.FrameResult, _ []table.Route) bool {
			return len(result.Hits) > 0 && slices.Contains(result.Hits[0].Groups(), id)
		}) || reached
	}
	if reached {
		c.covered.Reached.Groups++
	}
}

// sendFound runs the frames with every port up.
func (c *census) sendFound() error {
	for frames := range slices.Chunk(c.frames, 8*frameBatch) {
		if _, err := c.runSteady(c.batchWithDown(0), frames); err != nil || c.report.Failure != nil {
			return err
		}
		c.report.Headers += len(frames)
		c.bar.Add(len(frames))
	}
	c.frames = nil
	return nil
}
