package action

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/table"
)

// Edits is a set of the actions that change a frame: bit n is table.ActionKind n.
type Edits uint64

// Some sets of edits.
const (
	// BasicEdits is those that a stage has unless it says that it lacks them.
	BasicEdits = Edits(1<<table.EditKinds - 1)
	// Rewrites is those that set a field of an IP, transport or ARP header.
	Rewrites   = Edits(1<<table.SetTunnelID - 1<<table.SetDSCP)
	AllEdits   = BasicEdits | Rewrites | 1<<table.SetTunnelID | 1<<table.SetQueue
	TagEdits   = Edits(1<<table.PopVLAN | 1<<table.PushVLAN | 1<<table.SetVLANVID | 1<<table.SetVLANPCP)
	LabelEdits = Edits(1<<table.PopMPLS | 1<<table.PushMPLS | 1<<table.DecMPLSTTL | 1<<table.SetMPLSLabel | 1<<table.SetMPLSTC | 1<<table.SetMPLSTTL)
	TTLEdits   = Edits(1<<table.DecTTL | 1<<table.SetIPTTL)
)

// EditsOf is the set of the edits among some actions.
func EditsOf(actions ...table.Action) (e Edits) {
	for _, a := range actions {
		e |= 1 << a.Kind & AllEdits
	}
	for _, halves := range []Edits{0b11 << table.SetIPv6SrcHigh, 0b11 << table.SetIPv6DstHigh} {
		if e&halves != 0 {
			e |= halves
		}
	}
	return e
}

// Has says whether an action is in the set.
func (e Edits) Has(kind table.ActionKind) bool { return e>>kind&1 != 0 }

// Kinds lists the set in order.
func (e Edits) Kinds() (kinds []table.ActionKind) {
	for kind := range table.ActionKind(table.ActionKinds) {
		if e.Has(kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// nameOf is an edit's name in --actions. The halves of an IPv6 address have one name.
func nameOf(kind table.ActionKind) string {
	return strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(CodeNames[opcodeOf[kind]]), "_high"), "_low")
}

// Names lists the set as --actions takes it.
func (e Edits) Names() (names []string) {
	for _, kind := range e.Kinds() {
		names = append(names, nameOf(kind))
	}
	return slices.Compact(names)
}

func editsNamed(name string) (e Edits) {
	for _, kind := range AllEdits.Kinds() {
		if nameOf(kind) == name {
			e |= 1 << kind
		}
	}
	return e
}

// MarshalText gives the names, with commas between.
func (e Edits) MarshalText() ([]byte, error) { return []byte(strings.Join(e.Names(), ",")), nil }

// UnmarshalText undoes MarshalText.
func (e *Edits) UnmarshalText(text []byte) error {
	*e = 0
	for name := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' }) {
		if editsNamed(name) == 0 {
			return fmt.Errorf("%q is not an edit", name)
		}
		*e |= editsNamed(name)
	}
	return nil
}
