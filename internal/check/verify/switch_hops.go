package verify

import (
	"net/netip"
	"slices"
	"strconv"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	// framesPerHopProgram is few, since frames that are routed differ little.
	framesPerHopProgram = 16
	mostHopPrograms     = 48
)

// checkHopPrograms runs edits in the route stage, which a next hop of a route file never does but a
// host that writes the words itself may. Frames are routed to a next hop whose program is that of a
// flow, and the model runs the flow. The driver does not know of this, so nothing can follow it.
func (c *switchCheck) checkHopPrograms() error {
	programs := min(c.report.PlannedHeaders/(10*framesPerHopProgram), mostHopPrograms)
	if c.design.Switch.Layout().RouteStore == nil || !c.mayLend() || programs == 0 {
		return nil
	}
	nextHop, routing := strconv.Itoa(c.ports), catchAll(0, outputTo(table.PortNormal))
	var addrs []netip.Addr
	changes := []device.Change{{Flow: &routing}}
	for _, layout := range c.design.Routes.Layouts() {
		addrs = append(addrs, stimulus.RandomAddress(c.random, layout.AddressBits))
		changes = append(changes, device.Change{Route: &table.Route{Prefix: netip.PrefixFrom(addrs[len(addrs)-1], layout.AddressBits), NextHop: nextHop}})
	}
	for _, change := range changes {
		if fits, err := c.lend(change); !fits {
			return err
		}
	}
	frames, actions := c.framesTo(addrs, 8*framesPerHopProgram), c.changes.actions.Busy()
	for n := 0; n < programs && len(frames) >= framesPerHopProgram && c.report.Failure == nil; n++ {
		flow := catchAll(0, actions.EditsAndOutput())
		writes := c.hopProgram(flow, c.ledger.hops.numbers[nextHop])
		if writes == nil {
			continue
		}
		c.recorder.Writes = append(c.recorder.Writes, writes...)
		if err := c.model.SetFlow(flow); err != nil {
			return err
		}
		c.random.Shuffle(len(frames), func(i, j int) { frames[i], frames[j] = frames[j], frames[i] })
		if _, err := c.runSteady(c.batchWithDown(0), frames[:framesPerHopProgram]); err != nil {
			return err
		}
		c.report.UpdateHeaders += framesPerHopProgram
	}
	return nil
}

// framesTo tries so many frames, and keeps those that take a route to one of the addresses.
func (c *switchCheck) framesTo(addrs []netip.Addr, tries int) (frames []verilator.Frame) {
	maker := stimulus.NewFrames(c.random, c.ports, nil, nil)
	for n := range tries {
		addr := addrs[n%len(addrs)]
		inPort, data := maker.Through(nil, nil, addr)
		if _, routed := c.model.Trace(inPort, data, c.state); len(routed) == 1 && routed[0].Prefix.Addr() == addr {
			frames = append(frames, verilator.Frame{InPort: inPort, Data: data})
		}
	}
	return frames
}

// hopProgram returns the writes that give a next hop the steps of a flow, or nil if they do not fit.
func (c *switchCheck) hopProgram(flow table.Flow, hop int) (writes []hdlgen.BusWrite) {
	layout, file := c.design.Switch.Layout(), &table.FlowFile{}
	compiled, err := action.Compile(layout, action.Sources{Flows: file}, nil)
	if err != nil {
		return nil
	}
	pending, err := compiled.ReserveFlow(file, flow)
	if err != nil {
		return nil
	}
	store := layout.RouteStore
	steps := slices.DeleteFunc(pending.Commit(0), func(w memory.Write) bool { return w.Memory != layout.TableStores[0].Steps })
	start := store.Steps.Depth - len(steps)
	if start <= action.MissAt || len(steps) > 1<<store.More.Width {
		return nil
	}
	for i, step := range steps {
		writes = c.design.Bus.AppendWrite(writes, memory.Write{Memory: store.Steps, Index: start + i, Word: step.Word})
	}
	entry := memory.NewWord(store.Entries.Width)
	entry.Put(store.Start, uint64(start))
	entry.Put(store.More, uint64(len(steps)-1))
	return c.design.Bus.AppendWrite(writes, memory.Write{Memory: store.Entries, Index: hop, Word: entry})
}
