package agent

import (
	"slices"

	"fsngen/golden"
	"fsngen/internal/control/openflow"
	"fsngen/table"
)

const ethernetHeaderBytes = 14

var (
	toTables = table.Action{Kind: table.Output, Arg: openflow.PortTable}
	toNormal = table.Action{Kind: table.Output, Arg: table.PortNormal}
)

// packetOut runs the actions in software, since the hardware runs only those of its tables.
func (a *Agent) packetOut(p openflow.PacketOut) error {
	inPort := hardwarePort(p.InPort)
	switch {
	case a.options.Datapath == nil:
		return openflow.ErrNotPermitted
	case len(p.Frame) < ethernetHeaderBytes || len(p.Frame) > golden.MaxFrameBytes:
		return openflow.ErrBadPacket
	case p.InPort == table.PortController || p.InPort == openflow.PortAny:
		inPort = 0
	case a.links[p.InPort] == nil:
		return openflow.ErrBadPort
	}
	a.options.Lock.Lock()
	err := a.checkActions(p.Actions)
	a.options.Lock.Unlock()
	if err != nil {
		return err
	}
	// Each output is run by itself, after the edits before it, so that only its own copies are in memory at once.
	var edits openflow.Actions
	for _, act := range p.Actions {
		if act.Kind.IsEdit() {
			edits = append(edits, act)
			continue
		}
		inject := act.Action == toTables
		if inject {
			act.Action = openflow.ToController // the model has no such port, and this one always gives a copy
		}
		copies, err := a.runInModel(inPort, p.Frame, append(slices.Clip(edits), act))
		if err != nil {
			return err
		}
		for _, out := range copies {
			switch {
			case inject:
				a.options.Datapath.Inject(inPort, out.Frame)
			case out.Port == 0:
				a.PacketIn(Arrival{InPort: inPort, Table: openflow.AllTables, Expired: out.Expired, Bridged: out.Bridged, Frame: out.Frame})
			default:
				a.send(a.wirePort(int(out.Port)), out.Frame)
			}
		}
	}
	return nil
}

// runInModel makes the actions the model's only flow, and sends the frame through it.
func (a *Agent) runInModel(inPort int, frame []byte, actions openflow.Actions) ([]golden.FrameOutput, error) {
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	if err := a.model.SetFlow(table.Flow{Actions: actions.String()}); err != nil {
		return nil, because(openflow.ErrActionArgument, err)
	}
	state := golden.SwitchState{Down: map[uint32]bool{}, NoForward: map[uint32]bool{}, Full: a.dev.Full(), HostBridges: a.dev.Settings().HostBridges}
	a.mu.Lock()
	for number, l := range a.links {
		port := uint32(hardwarePort(number))
		state.Down[port], state.NoForward[port] = l.isDown(), !l.forwards()
	}
	a.mu.Unlock()
	return a.model.Forward(uint32(inPort), frame, state).Outputs, nil
}
