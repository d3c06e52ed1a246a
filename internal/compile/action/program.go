package action

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/table"
)

// MaxSteps is the longest program.
const MaxSteps = 128

// The bits of a rule's number that tell the controller why a managed switch sent a frame, if not by an output.
const ExpiredFlag, BridgedFlag = 1 << 23, 1 << 22

// NoTable stands in place of a flow's table on a frame that a bucket sends to the controller, unless the switch is managed.
const NoTable = 255

var (
	toController = table.Action{Kind: table.Output, Arg: table.PortController}
	toRoutes     = table.Action{Kind: table.Output, Arg: table.PortNormal}
)

func isCheck(a table.Action) bool { return a.Kind == table.CheckRoute }

type step struct {
	code     opcode
	deferred bool
	arg      table.Value
}

func (s step) sends() bool { return !s.deferred && (s.code == output || s.code == toGroup) }

// program is steps, the last of which sends the packet on.
type program []step

// HostTable stands in place of a flow's table on a frame that a router could not route.
const HostTable = 254

// UnsupportedError says that a design has no hardware for something that a switch can do.
type UnsupportedError struct{ What, Remedy string }

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("this switch has no %s; generate it again with %s", e.What, e.Remedy)
}

// compiler turns actions into steps for one geometry.
type compiler struct {
	Geometry
	slotOf func(group uint32) (int, bool) `frozen:"-"`
}

// mayReachController says whether a frame may go there by an action, and should then name the action's flow.
func (c compiler) mayReachController(a table.Action) bool {
	return a == toController || c.Managed && (a == toRoutes || a.Kind == table.ToGroup || a.Kind == table.DecTTL || a.Kind == table.DecMPLSTTL)
}

// flow continues a program, which holds the step of the flow's meter if it has one.
func (c compiler) flow(p program, flow table.Flow, in table.Instructions) (_ program, err error) {
	all := slices.Concat(in.Apply, in.Write)
	if err := lacking(c.FlowEdits(), "flows", all); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(all, isCheck) {
		return nil, errors.New("check_route belongs in a bucket of a router")
	}
	if c.Router && flow.Table < c.PortTable() && slices.Contains(in.Apply, toRoutes) {
		if in.String() != toRoutes.String() {
			return nil, &UnsupportedError{"way to mix NORMAL with other actions in an access list", "NORMAL alone, to let a frame through"}
		}
		in = table.Instructions{Goto: c.PortTable()}
	}
	// The note's rule number is filled in once the flow has one.
	if slices.ContainsFunc(all, c.mayReachController) {
		p = append(p, step{code: note, arg: table.Number(uint64(flow.Table))})
	}
	if p, err = c.appendActions(p, in.Apply, false); err != nil {
		return nil, err
	}
	if len(in.Write) > 0 && !c.ActionSet {
		return nil, &UnsupportedError{"action set", "these flows, or --actions write_actions"}
	}
	if in.Clear && c.ActionSet {
		p = append(p, step{code: clearSet})
	}
	if p, err = c.appendActions(p, in.Write, true); err != nil {
		return nil, err
	}
	// Metadata that no table can match has no effect.
	for half, code := range []opcode{metadataLow, metadataHigh} {
		if mask := in.MetadataMask >> (32 * half) << 32; mask != 0 && slices.Contains(c.Fields, table.Metadata) {
			p = append(p, step{code: code, arg: table.Number(mask | uint64(uint32(in.Metadata>>(32*half))))})
		}
	}
	if _, exists := c.Tables[in.Goto]; in.Goto != 0 && !exists {
		return nil, &UnsupportedError{fmt.Sprint("table ", in.Goto), fmt.Sprint("these flows, or --tables ", in.Goto+1)}
	} else if in.Goto != 0 {
		return append(p, step{code: goTo, arg: table.Number(uint64(in.Goto))}), nil
	} else if c.ActionSet {
		return append(p, step{code: finish}), nil
	}
	return p.finished(), nil
}

func dropFor(verdict uint64) step { return step{code: drop, arg: table.Number(verdict)} }

// miss is the step for a packet that a lookup has no answer for.
func (c compiler) miss(verdict uint64) step {
	if c.Router {
		return step{code: toHost}
	}
	return dropFor(verdict)
}

func (c compiler) tableMiss(number int) step {
	if c.Router && number < c.PortTable() {
		return step{code: goTo, arg: table.Number(uint64(c.PortTable()))}
	}
	return c.miss(tableMiss)
}

// lacking refuses the edits among some actions that a stage cannot make.
func lacking(has Edits, where string, actions []table.Action) error {
	lacks := EditsOf(actions...) &^ has
	if lacks == 0 {
		return nil
	}
	missing := strings.Join(lacks.Names(), ",")
	return &UnsupportedError{fmt.Sprintf("logic for %s in %s", missing, where), "these tables, or --actions " + missing}
}

// finished adds a last step, unless the program ends by sending the packet on already.
func (p program) finished() program {
	if len(p) > 0 && p[len(p)-1].sends() {
		return p
	}
	return append(p, step{code: finish})
}

func (c compiler) bucket(group table.Group, n int) (program, error) {
	actions, err := table.ParseActions(group.Buckets[n].Actions, nil)
	if err == nil && slices.Contains(actions, toRoutes) {
		err = errors.New("a bucket cannot lead to NORMAL; output to a port")
	}
	if actions = asSet(actions); err == nil {
		err = lacking(c.BucketEdits(), "buckets", actions)
	}
	var p program
	if !c.Managed && slices.Contains(actions, toController) {
		p = append(p, step{code: note, arg: table.Number(NoTable)})
	}
	if err == nil {
		p, err = c.appendActions(p, actions, false)
	}
	if c.MarksDiverted() && group.Shares() && !group.Buckets[n].Controller && len(p) > 0 {
		p = slices.Insert(p, len(p)-1, step{code: markDiverted})
	}
	if err != nil {
		return nil, fmt.Errorf("group %d (line %d), bucket %d: %w", group.ID, group.Line, n, err)
	}
	return p.finished(), nil
}

// asSet keeps the last action of each kind: the check, then the edits in their order, then the group or else the output.
func asSet(actions []table.Action) []table.Action {
	place := func(a table.Action) int {
		if isCheck(a) {
			return -1
		} else if !a.Kind.IsEdit() {
			return table.ActionKinds
		}
		return int(a.Kind)
	}
	if slices.ContainsFunc(actions, func(a table.Action) bool { return a.Kind == table.ToGroup }) {
		actions = slices.DeleteFunc(actions, func(a table.Action) bool { return a.Kind == table.Output })
	}
	// Ethernet addresses can be set at any point before the output. Such a list stays as it is, as saved states have it.
	inOrder := true
	for i, a := range actions {
		for _, later := range actions[i+1:] {
			commute := (setsAddress(a) || setsAddress(later)) && a.Kind.IsEdit() && later.Kind.IsEdit()
			inOrder = inOrder && a.Kind != later.Kind && (commute || place(a) < place(later))
		}
	}
	if inOrder {
		return actions
	}
	slices.Reverse(actions)
	slices.SortStableFunc(actions, func(a, b table.Action) int { return place(a) - place(b) })
	return slices.CompactFunc(actions, func(a, b table.Action) bool { return a.Kind == b.Kind })
}

func setsAddress(a table.Action) bool { return a.Kind == table.SetEthDst || a.Kind == table.SetEthSrc }

// NextHopAction reads a next hop as a switch takes it.
func NextHopAction(nextHop string) (table.Action, error) {
	if id, isGroup := table.GroupOf(nextHop); isGroup {
		return table.Action{Kind: table.ToGroup, Arg: uint64(id)}, nil
	}
	port, err := strconv.ParseUint(nextHop, 10, 8)
	if err != nil || port == 0 {
		return table.Action{}, fmt.Errorf("the next hop %q means nothing to a switch; give a port's number or group:N", nextHop)
	}
	return table.Action{Kind: table.Output, Arg: port}, nil
}

func (c compiler) nextHop(nextHop string) (program, error) {
	a, err := NextHopAction(nextHop)
	if err != nil {
		return nil, err
	}
	return c.appendActions(nil, []table.Action{a}, false)
}

func (c compiler) appendActions(p program, actions []table.Action, deferred bool) (program, error) {
	for _, a := range actions {
		arg, err := c.argOf(a)
		if err != nil {
			return nil, err
		}
		// A run of outputs to distinct ports is one step.
		ports := table.Ones(c.Outlets())
		if last := len(p) - 1; a.Kind == table.Output && !deferred && last >= 0 && p[last].code == output &&
			arg.Or(p[last].arg).AndNot(ports).IsZero() && arg.And(p[last].arg).IsZero() {
			p[last].arg = p[last].arg.Or(arg)
		} else {
			p = append(p, step{opcodeOf[a.Kind], deferred, arg})
		}
	}
	return p, nil
}

func (c compiler) argOf(a table.Action) (table.Value, error) {
	bit := table.Number(1).Shl
	switch {
	case a.Kind == table.PopMPLS:
		// Comparing the new type here saves the hardware from doing so.
		kinds := map[uint64]uint64{0x0800: 1, 0x86dd: 2, 0x8847: 4, 0x8848: 4}
		return table.Number(kinds[a.Arg]<<16 | a.Arg), nil
	case a.Kind == table.ToGroup && c.Groups == nil:
		return table.Value{}, &UnsupportedError{"group table", "--blocks switch,groups"}
	case a.Kind == table.ToGroup:
		slot, present := c.slotOf(uint32(a.Arg))
		if !present {
			return table.Value{}, fmt.Errorf("there is no group %d; add it first, or with --groups", a.Arg)
		}
		return table.Number(uint64(slot)), nil
	case isCheck(a) && !c.Router:
		return table.Value{}, &UnsupportedError{"logic for check_route", "--blocks router"}
	case a.Kind != table.Output:
		return table.Number(a.Arg), nil
	case a.Arg == table.PortNormal && c.Bridges:
		// These are the ports to flood, unless the route lookup decides otherwise.
		return bit(c.Outlets() + 1).Or(table.Ones(c.Ports).Shl(1)), nil
	case a.Arg == table.PortNormal && c.Routes == nil:
		return table.Value{}, &UnsupportedError{"logic for NORMAL", "these flows to bridge, or --routes to route"}
	case a.Arg == table.PortNormal:
		return bit(c.Outlets() + 1), nil
	case a.Arg == table.PortLocal && !c.Managed:
		return table.Value{}, &UnsupportedError{"LOCAL port", "these flows, or --actions port_mod"}
	case a.Arg == table.PortLocal:
		return bit(c.Ports + 1), nil
	case a.Arg == table.PortIngress:
		return bit(c.Outlets()), nil
	case a.Arg == table.PortController:
		return bit(0), nil
	case a.Arg == table.PortAll || a.Arg == table.PortFlood:
		return table.Ones(c.Ports).Shl(1), nil
	case a.Arg < 1 || a.Arg > MaxPorts:
		return table.Value{}, fmt.Errorf("output to port %d: a switch has ports 1 to %d; renumber it", a.Arg, MaxPorts)
	case a.Arg > uint64(c.Ports):
		return table.Value{}, &UnsupportedError{fmt.Sprint("port ", a.Arg), fmt.Sprint("--ports ", a.Arg)}
	}
	return bit(int(a.Arg)), nil
}
