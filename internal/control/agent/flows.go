package agent

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"fsngen/device"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
	"fsngen/internal/control/openflow"
	"fsngen/table"
)

// flow is a flow that the device holds.
type flow struct {
	openflow.Flow
	key  string
	rule rule
	traffic
	added, used time.Time
}

func (a *Agent) flowMod(m openflow.FlowMod) error {
	if _, exists := a.features[m.Table]; !exists && m.Table != openflow.AllTables {
		return openflow.ErrFlowTable
	}
	if m.Command >= openflow.DeleteFlows {
		return a.removeFlows(a.selectFlows(m.Flow.Flow, m.Filter, m.Command == openflow.DeleteFlowStrict), openflow.Deleted)
	}
	if err := a.checkInstructions(m.Table, m.Instructions); err != nil {
		return err
	}
	if m.Command == openflow.AddFlow {
		return a.addFlow(m.Flow)
	}
	return a.modifyFlows(a.selectFlows(m.Flow.Flow, m.Filter, m.Command == openflow.ModifyFlowStrict), m.Flow)
}

// selectFlows returns the flows that a request is about, by table and winners first.
func (a *Agent) selectFlows(like table.Flow, filter openflow.Filter, strict bool) (chosen []*flow) {
	if strict {
		numbers := []int{like.Table}
		if like.Table == openflow.AllTables {
			numbers = slices.Collect(maps.Keys(a.features))
		}
		for _, number := range numbers {
			exact := like
			exact.Table = number
			chosen = append(chosen, a.flows[exact.Key()])
		}
	} else {
		chosen = slices.Collect(maps.Values(a.flows))
	}
	chosen = slices.DeleteFunc(chosen, func(f *flow) bool {
		return f == nil || like.Table != openflow.AllTables && f.Table != like.Table || (f.Cookie^like.Cookie)&filter.CookieMask != 0 ||
			filter.OutPort != openflow.PortAny && !f.Instructions.Has(table.Action{Kind: table.Output, Arg: uint64(filter.OutPort)}) ||
			filter.OutGroup != openflow.AnyGroup && !f.Instructions.Has(toGroup(filter.OutGroup)) ||
			!openflow.Covers(like.Matches, f.Matches)
	})
	slices.SortFunc(chosen, byPlace)
	return chosen
}

// flowsWhere returns some flows, by table and winners first.
func (a *Agent) flowsWhere(wanted func(*flow) bool) (chosen []*flow) {
	for _, f := range a.flows {
		if wanted(f) {
			chosen = append(chosen, f)
		}
	}
	slices.SortFunc(chosen, byPlace)
	return chosen
}

func byPlace(f, g *flow) int {
	return cmp.Or(f.Table-g.Table, g.Priority-f.Priority, f.added.Compare(g.added), strings.Compare(f.key, g.key))
}

func toGroup(id uint32) table.Action { return table.Action{Kind: table.ToGroup, Arg: uint64(id)} }

func (a *Agent) checkInstructions(inTable int, in openflow.Instructions) error {
	if in.Goto != 0 && !slices.Contains(a.features[inTable].Next, uint8(in.Goto)) {
		return openflow.ErrGotoTable
	} else if len(in.Write) > 0 && !a.design.Switch.ActionSet {
		return openflow.ErrUnsupportedInstruction
	} else if in.Meter != 0 && a.meters[in.Meter] == nil {
		return openflow.ErrUnknownMeter
	}
	all := slices.Concat(in.Apply, in.Write)
	return cmp.Or(a.checkActions(all), checkEdits(all, a.design.Switch.FlowEdits()))
}

func checkEdits(list openflow.Actions, possible action.Edits) error {
	for _, act := range list {
		if missing := action.EditsOf(act.Action) &^ possible; missing != 0 {
			return because(openflow.ErrorForLacking(act.Kind), fmt.Errorf("generate the switch with --actions %s", missing.Names()[0]))
		}
	}
	return nil
}

// checkActions refuses ports and groups that this switch lacks.
func (a *Agent) checkActions(list openflow.Actions) error {
	for _, act := range list {
		switch {
		case act.Kind == table.ToGroup && a.groups[uint32(act.Arg)] == nil:
			return openflow.ErrOutGroup
		case act.Kind != table.Output:
		case (act.Arg < table.PortIngress || act.Arg == table.PortLocal) && a.links[uint32(act.Arg)] == nil:
			return openflow.ErrOutPort
		case act.Arg == table.PortNormal && a.design.Switch.Routes == nil && !a.design.Switch.Bridges:
			return because(openflow.ErrOutPort, errors.New("for NORMAL, generate the switch with --actions port_mod to bridge, or --routes to route"))
		}
	}
	return nil
}

func (a *Agent) addFlow(wanted openflow.Flow) error {
	for _, m := range wanted.Matches {
		if !slices.Contains(a.features[wanted.Table].Fields, m.Field) {
			return openflow.ErrField
		}
	}
	if wanted.Flags&openflow.CheckOverlap != 0 {
		for _, f := range a.flows {
			if f.Table == wanted.Table && f.Priority == wanted.Priority && openflow.Overlap(f.Matches, wanted.Matches) {
				return openflow.ErrOverlap
			}
		}
	}
	if err := a.apply(device.Change{Flow: &wanted.Flow}); err != nil {
		return flowRefusal(err)
	}
	if old := a.flows[wanted.Key()]; old != nil {
		a.rewriteFlow(old, wanted, wanted.Flags)
		old.added, old.used = a.now(), a.now()
	} else {
		a.enterFlow(wanted)
	}
	return nil
}

// modifyFlows changes only instructions: each flow keeps its cookie, timeouts, flags and age.
func (a *Agent) modifyFlows(chosen []*flow, like openflow.Flow) error {
	wanted, changes := make([]openflow.Flow, len(chosen)), make([]device.Change, len(chosen))
	for i, f := range chosen {
		wanted[i] = f.Flow
		wanted[i].Instructions, wanted[i].Actions = like.Instructions, like.Actions
		changes[i].Flow = &wanted[i].Flow
	}
	if err := a.apply(changes...); err != nil {
		return flowRefusal(err)
	}
	for i, f := range chosen {
		a.rewriteFlow(f, wanted[i], like.Flags)
	}
	return nil
}

// removeFlows deletes flows and, in the same step, makes any other changes that waited for them to go.
func (a *Agent) removeFlows(chosen []*flow, reason openflow.Removal, then ...device.Change) error {
	var changes []device.Change
	for _, f := range chosen {
		a.pollFlow(f)
		changes = append(changes, device.Change{Flow: &f.Flow.Flow, Delete: true})
	}
	if err := a.apply(append(changes, then...)...); err != nil {
		return flowRefusal(err)
	}
	for _, f := range chosen {
		delete(a.flows, f.key)
		a.mu.Lock()
		if delete(a.origins, f.rule); f.Flags&openflow.SendFlowRemoved != 0 {
			a.announce(a.statsOf(f).Removed(reason))
		}
		a.mu.Unlock()
	}
	return nil
}

func flowRefusal(err error) error {
	switch {
	case isLongList(err):
		return because(openflow.ErrTooManyActions, err)
	case errors.Is(err, device.ErrNoRoom):
		return because(openflow.ErrTableFull, err)
	}
	return because(openflow.ErrFlowFailed, err)
}

// isLongList says that one list of actions is too long, which no deletion would mend.
func isLongList(err error) bool {
	full, is := errors.AsType[*memory.FullError](err)
	return is && full.What == "a list of actions" && full.Have == action.MaxSteps
}

// enterFlow records a flow that the device has just taken.
func (a *Agent) enterFlow(held openflow.Flow) {
	f := &flow{Flow: held, key: held.Key(), added: a.now(), used: a.now()}
	if a.flows[f.key] = f; !a.warnedOfNormal && f.Instructions.Has(toNormal) {
		if a.warnedOfNormal = true; a.dev.Routing() && len(a.dev.Routes()) == 0 {
			a.options.Log("NORMAL routes in this switch, and drops everything until it has routes; give it some with --routes")
		}
	}
	f.rule.table = f.Table
	f.rule.number, _ = a.dev.FlowNumber(f.Flow.Flow)
	a.noteOrigin(f)
	a.pollFlow(f) // counts start from whatever earlier holders of its number left
}

// rewriteFlow records a change that the device has made in place.
func (a *Agent) rewriteFlow(f *flow, held openflow.Flow, flags uint16) {
	f.Flow = held
	a.noteOrigin(f)
	if flags&openflow.ResetCounts != 0 {
		a.pollFlow(f)
		f.packets, f.bytes = 0, 0
	}
}

func (a *Agent) noteOrigin(f *flow) {
	a.mu.Lock()
	defer a.mu.Unlock()
	// A managed switch names the flow also when a bucket or a TTL sends the frame.
	outputs := f.Instructions.Has(openflow.ToController)
	if delete(a.origins, f.rule); outputs || a.design.Switch.Managed {
		a.origins[f.rule] = origin{cookie: f.Cookie, miss: outputs && f.Priority == 0 && len(f.Matches) == 0}
	}
}

func (a *Agent) statsOf(f *flow) openflow.FlowStats {
	return openflow.FlowStats{Flow: f.Flow, Age: a.now().Sub(f.added), Packets: f.packets, Bytes: f.bytes}
}
