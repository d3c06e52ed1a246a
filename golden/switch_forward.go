package golden

import (
	"maps"
	"slices"
	"strconv"

	"fsngen/table"
)

// MaxFrameBytes is the length of the longest frame that any switch forwards.
const MaxFrameBytes = 10240

// passage is one frame's way through a switch.
type passage struct {
	*Switch
	arrived []byte
	inPort  uint32
	state   SwitchState
	result  FrameResult
	routed  []table.Route
}

// Forward returns what the switch does with a frame, which it does not change. Round-robin groups take their turn.
func (s *Switch) Forward(inPort uint32, frame []byte, state SwitchState) FrameResult {
	result, _ := s.Trace(inPort, frame, state)
	return result
}

// Trace is Forward, and also gives the winner of each route lookup, or the zero Route for none.
func (s *Switch) Trace(inPort uint32, frame []byte, state SwitchState) (FrameResult, []table.Route) {
	switch {
	case len(frame) < ethernetBytes:
		return FrameResult{Verdict: Runt}, nil
	case len(frame) > s.maxFrame:
		return FrameResult{Verdict: Oversize}, nil
	}
	if state.NoReceive[inPort] {
		return FrameResult{Verdict: NoOutput}, nil
	}
	p := parsePacket(frame, s.features)
	matched := table.Number(uint64(inPort))
	if reserved, is := map[uint32]uint64{0: table.PortController, LocalPort: table.PortLocal}[inPort]; is && !s.features.FirstFormat {
		matched = table.Number(reserved)
	}
	p.fields[table.InPort], p.fields[table.InPhyPort] = matched, matched
	way := passage{Switch: s, arrived: frame, inPort: inPort, state: state, result: FrameResult{Verdict: NoOutput}}
	if way.passLabels(&p) {
		way.passTables(&p)
	}
	if len(way.result.Outputs) > 0 {
		way.result.Verdict = FrameForwarded
	}
	return way.result, way.routed
}

func (w *passage) passTables(p *packet) {
	set := actionSet{}
	for id := 0; ; {
		header := p.header()
		flow, matched := w.table(id).Classify(&header)
		if !matched && w.passesOn(id, nil) {
			id = w.portTable
			continue
		} else if !matched {
			w.result.Missed = append(w.result.Missed, id)
			w.missed(p, TableMiss)
			return
		}
		w.result.Hits = append(w.result.Hits, *flow)
		in := w.instructions[flow.Key()]
		if w.passesOn(id, &in) {
			in = table.Instructions{Goto: w.portTable}
		}
		if w.state.OverRate[in.Meter] {
			w.result.Verdict = NoOutput
			return
		}
		if !w.apply(in.Apply, p) {
			return
		}
		if in.Clear {
			clear(set)
		}
		for _, action := range in.Write {
			set[action.Kind] = action
		}
		p.fields[table.Metadata].Lo = p.fields[table.Metadata].Lo&^in.MetadataMask | in.Metadata
		if id = in.Goto; id == 0 {
			w.apply(set.inOrder(), p)
			return
		}
	}
}

// actionSet holds the last action written of each kind.
type actionSet map[table.ActionKind]table.Action

func (s actionSet) inOrder() (actions []table.Action) {
	for _, kind := range slices.Sorted(maps.Keys(s)) {
		if kind.IsEdit() {
			actions = append(actions, s[kind])
		}
	}
	// A group takes the place of the output.
	for _, kind := range []table.ActionKind{table.ToGroup, table.Output} {
		if action, has := s[kind]; has {
			return append(actions, action)
		}
	}
	return actions
}

// asBucket gives a bucket's actions, which are a set, in the order in which they are run. A check comes before all.
func asBucket(written []table.Action) []table.Action {
	set := actionSet{}
	for _, action := range written {
		set[action.Kind] = action
	}
	if check, checks := set[table.CheckRoute]; checks {
		delete(set, table.CheckRoute)
		return append([]table.Action{check}, set.inOrder()...)
	}
	return set.inOrder()
}

// apply runs actions on the packet, and says whether it is still alive.
func (w *passage) apply(actions []table.Action, p *packet) bool {
	for _, action := range actions {
		switch action.Kind {
		case table.Output:
			w.output(uint32(action.Arg), p)
		case table.ToGroup:
			w.toGroup(uint32(action.Arg), p)
		case table.CheckRoute:
			if !w.checkRoute(action, p) {
				return false
			}
		default:
			if reason := p.edit(action); reason != alive {
				w.dies(p, reason)
				return false
			}
		}
	}
	return true
}

func (w *passage) dies(p *packet, reason FrameVerdict) {
	if w.result.Verdict = reason; reason == TTLExpired && w.state.ReportExpired {
		w.leave(0, p).Expired = true
	}
}

// leave adds an output, and returns it.
func (w *passage) leave(port uint32, p *packet) *FrameOutput {
	out := FrameOutput{Port: port, Frame: p.frame(), Queue: p.queue}
	if port == 0 && w.features.Managed {
		out.Metadata = p.fields[table.Metadata].Lo
	}
	w.result.Outputs = append(w.result.Outputs, out)
	return &w.result.Outputs[len(w.result.Outputs)-1]
}

func (w *passage) output(port uint32, p *packet) {
	switch port {
	case table.PortController:
		w.leave(0, p)
	case table.PortLocal:
		w.output(LocalPort, p)
	case table.PortIngress:
		w.send(w.inPort, p)
	case table.PortAll, table.PortFlood:
		for index := range w.ports {
			w.output(index+1, p)
		}
	case table.PortNormal:
		w.normal(p)
	default:
		if port != w.inPort {
			w.send(port, p)
		}
	}
}

func (w *passage) send(port uint32, p *packet) {
	exists := port >= 1 && port <= w.ports || port == LocalPort && w.features.Managed
	if exists && !w.state.Down[port] && !w.state.NoForward[port] {
		w.leave(port, p)
	}
}

func (w *passage) normal(p *packet) {
	switch {
	case w.features.Routes || w.isRouter:
		w.route(p)
	case w.state.HostBridges:
		w.leave(0, p).Bridged = true
	default:
		w.output(table.PortFlood, p)
	}
}

func (w *passage) route(p *packet) {
	var route table.Route
	if p.isIP() {
		route, _ = w.routes.Lookup(p.destination())
	}
	w.routed = append(w.routed, route)
	if id, isGroup := table.GroupOf(route.NextHop); isGroup {
		w.toGroup(id, p)
	} else if port, err := strconv.ParseUint(route.NextHop, 10, 16); err == nil && port != 0 {
		w.output(uint32(port), p)
	} else {
		w.missed(p, NoRoute)
	}
}

func (w *passage) toGroup(id uint32, p *packet) {
	picked := w.groups.Pick(GroupPacket{Group: id, InPort: w.inPort, Hash: p.hash, Diverted: p.marked}, w.state)
	if w.result.Groups = append(w.result.Groups, GroupUse{id, picked}); len(picked) == 0 {
		w.result.Verdict = NoBucket
	}
	group := w.groups.groups[id]
	for _, index := range picked {
		actions, own := w.buckets[id][index], p.clone()
		if !w.features.MarksDiverted || !group.Shares() || group.Buckets[index].Controller || len(actions) == 0 {
			w.apply(actions, own)
		} else if output := len(actions) - 1; !w.apply(actions[:output], own) {
			continue
		} else if reason := own.markDiverted(); reason != alive {
			w.dies(own, reason)
		} else {
			w.apply(actions[output:], own)
		}
	}
}
