package openflow

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"fsngen/table"
)

// MaxActions is the longest list of actions that is decoded.
const MaxActions = 128

// Action is a table.Action with what only a controller cares about.
type Action struct {
	table.Action
	// MaxLength belongs to an output to the controller. It is only read back, as a switch without buffers sends whole frames.
	MaxLength uint16
	// Bare says that a VID was set without the tag bit. It too is only read back.
	Bare bool
}

// Actions is a list of actions.
type Actions []Action

// ToController is the output that makes a packet-in.
var ToController = table.Action{Kind: table.Output, Arg: table.PortController}

const actionSetField = 25

// Nicira's reg_load2 is the one form in which Open vSwitch reads a bare VID: a set-field of one makes it give up on the whole dump.
const (
	nicira   uint32 = 0x2320
	regLoad2 uint16 = 33
)

// encoding is an action's type and the width of its argument, or else the field that it sets.
type encoding struct {
	code  uint16
	bytes int
	field table.Field
}

// encodings is by kind. CheckRoute has none.
var encodings = func() map[table.ActionKind]encoding {
	all := map[table.ActionKind]encoding{
		table.Output: {code: 0, bytes: 4}, table.SetMPLSTTL: {code: 15, bytes: 1}, table.DecMPLSTTL: {code: 16},
		table.PushVLAN: {code: 17, bytes: 2}, table.PopVLAN: {code: 18}, table.PushMPLS: {code: 19, bytes: 2},
		table.PopMPLS: {code: 20, bytes: 2}, table.SetQueue: {code: 21, bytes: 4}, table.ToGroup: {code: 22, bytes: 4},
		table.SetIPTTL: {code: 23, bytes: 1}, table.DecTTL: {code: 24},
	}
	for kind := range table.ActionKind(table.ActionKinds) {
		if field, sets := kind.Field(); sets {
			all[kind] = encoding{code: actionSetField, field: field}
		}
	}
	return all
}()

// encodedKinds lists them in order, and kindOf is those of the codes other than set-field.
var encodedKinds, kindOf = func() ([]table.ActionKind, map[uint16]table.ActionKind) {
	kinds := map[uint16]table.ActionKind{}
	for kind, e := range encodings {
		if e.code != actionSetField {
			kinds[e.code] = kind
		}
	}
	return slices.Sorted(maps.Keys(encodings)), kinds
}()

func (c *cursor) actions() (list Actions, err error) {
	for len(c.rest) > 0 {
		code, body, ok := c.element()
		if !ok {
			return nil, ErrActionLength
		} else if len(list) >= MaxActions {
			return nil, ErrTooManyActions
		}
		actions, err := body.action(code)
		if err != nil {
			return nil, err
		}
		list = append(list, actions...)
	}
	return list, nil
}

// action gives two for an IPv6 address, and otherwise one.
func (c *cursor) action(code uint16) (_ Actions, err error) {
	kind, known := kindOf[code]
	switch {
	case code == actionSetField:
		return c.setField()
	case code == experiments:
		if c.u32() == nicira && c.u16() == regLoad2 {
			if set, err := c.setField(); err == nil && set[0].Bare {
				return set, nil
			}
		}
		return nil, ErrActionExperimenter
	case !known:
		return nil, ErrActionType
	}
	var a Action
	a.Kind, a.Arg = kind, c.number(encodings[kind].bytes)
	if a.Kind != table.Output {
		c.take(4 - encodings[kind].bytes)
	} else if length := (&cursor{rest: c.take(8)}).u16(); a.Action == ToController {
		a.MaxLength = length
	}
	switch {
	case !c.spent():
		err = ErrActionLength
	case a.Kind == table.PushVLAN && a.Arg != 0x8100 && a.Arg != 0x88a8, a.Kind == table.PushMPLS && a.Arg != 0x8847 && a.Arg != 0x8848:
		err = ErrActionArgument
	case a.Kind == table.ToGroup && a.Arg > LastGroup:
		err = ErrOutGroup
	case a.Kind == table.SetQueue && a.Arg > math.MaxUint8:
		err = ErrActionQueue
	case a.Kind == table.Output && (a.Arg == 0 || a.Arg > lastPort && a.Arg < table.PortIngress || a.Arg > table.PortLocal):
		err = ErrOutPort
	}
	return Actions{a}, err
}

func (c *cursor) setField() (list Actions, err error) {
	header := c.u32()
	field, known := oxmField(header)
	if !known {
		return nil, ErrSetType
	}
	value := c.value(field)
	for _, action := range table.SetField(field, value) {
		list = append(list, Action{Action: action})
	}
	switch {
	case len(list) == 0:
		err = ErrSetType
	case header&oxmMasked != 0 || !value.AndNot(table.Ones(field.Bits())).IsZero():
		err = ErrSetArgument
	case c.short || header != oxmHeader(field, false) || len(c.rest) >= 8:
		err = ErrSetLength
	case field == table.VLANVID:
		list[0].Bare, list[0].Arg = value.Lo&table.VLANPresent == 0, value.Lo&^table.VLANPresent
	}
	return list, err
}

// putIPv6 encodes the one or two halves of an address that begin a list, and says how many they were. Only Nicira's action can set one alone.
func (list Actions) putIPv6(b []byte) (_ []byte, halves int) {
	a, field := list[0], encodings[list[0].Kind].field
	value, mask := table.Number(a.Arg), table.Ones(64)
	if a.Kind == table.SetIPv6SrcHigh || a.Kind == table.SetIPv6DstHigh {
		if value, mask = value.Shl(64), mask.Shl(64); len(list) > 1 && list[1].Kind == a.Kind+1 {
			return putElement(b, actionSetField, oxmHeader(field, false), a.Arg, list[1].Arg), 2
		}
	}
	return putElement(b, experiments, nicira, regLoad2, oxmHeader(field, true), putValue(putValue(nil, field, value), field, mask)), 1
}

func (list Actions) encode() (b []byte) {
	for halves := 1; len(list) > 0; list, halves = list[halves:], 1 {
		a, e := list[0], encodings[list[0].Kind]
		switch {
		case e.field == table.IPv6Src || e.field == table.IPv6Dst:
			b, halves = list.putIPv6(b)
		case a.Kind == table.Output:
			b = putElement(b, e.code, uint32(a.Arg), a.MaxLength)
		case a.Bare:
			b = putElement(b, experiments, nicira, regLoad2, oxmHeader(e.field, false), uint16(a.Arg))
		case a.Kind == table.SetVLANVID:
			b = putElement(b, e.code, oxmHeader(e.field, false), uint16(a.Arg|table.VLANPresent))
		case e.code == actionSetField:
			b = putElement(b, e.code, oxmHeader(e.field, false), putValue(nil, e.field, table.Number(a.Arg)))
		default:
			b = putElement(b, e.code, put(nil, a.Arg)[8-e.bytes:])
		}
	}
	return b
}

// Has says whether an action is in the list.
func (list Actions) Has(action table.Action) bool {
	return slices.ContainsFunc(list, func(a Action) bool { return a.Action == action })
}

// String gives the list as package table reads it.
func (list Actions) String() string {
	if len(list) == 0 {
		return "drop"
	}
	terms := make([]string, len(list))
	for i, a := range list {
		if terms[i] = a.String(); a.Action == ToController {
			terms[i] = fmt.Sprint("CONTROLLER:", a.MaxLength)
		} else if a.Bare {
			terms[i] = fmt.Sprintf("set_field:%d->vlan_vid", a.Arg)
		}
	}
	return strings.Join(terms, ",")
}

// details is what a text says of its actions that package table's actions leave out.
type details struct {
	lengths []uint16
	bare    []bool
}

func detailsOf(text string) *details {
	return &details{table.ControllerLengths(text), table.BareVIDs(text)}
}

// restore adds the details to the text's next actions.
func (d *details) restore(actions []table.Action) (list Actions) {
	for _, action := range actions {
		a := Action{Action: action}
		if action == ToController && len(d.lengths) > 0 {
			a.MaxLength, d.lengths = d.lengths[0], d.lengths[1:]
		} else if action.Kind == table.SetVLANVID && len(d.bare) > 0 {
			a.Bare, d.bare = d.bare[0], d.bare[1:]
		}
		list = append(list, a)
	}
	return list
}
