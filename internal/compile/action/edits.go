package action

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/table"
)

// Edits is a set of the actions that change a frame: bit n is table.ActionKind n.
type Edits uint16

// Some sets of edits.
const (
	AllEdits   = Edits(1<<table.EditKinds - 1)
	TagEdits   = Edits(1<<table.PopVLAN | 1<<table.PushVLAN | 1<<table.SetVLANVID | 1<<table.SetVLANPCP)
	LabelEdits = Edits(1<<table.PopMPLS | 1<<table.PushMPLS | 1<<table.DecMPLSTTL | 1<<table.SetMPLSLabel | 1<<table.SetMPLSTC | 1<<table.SetMPLSTTL)
	TTLEdits   = Edits(1<<table.DecTTL | 1<<table.SetIPTTL)
)

// EditsOf is the set of the edits among some actions.
func EditsOf(actions ...table.Action) (e Edits) {
	for _, a := range actions {
		e |= 1 << a.Kind & AllEdits
	}
	return e
}

// Has says whether an action is in the set.
func (e Edits) Has(kind table.ActionKind) bool { return e>>kind&1 != 0 }

// Kinds lists the set in order.
func (e Edits) Kinds() (kinds []table.ActionKind) {
	for kind := range table.ActionKind(table.EditKinds) {
		if e.Has(kind) {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// Names lists the set as --actions takes it.
func (e Edits) Names() (names []string) {
	for _, kind := range e.Kinds() {
		names = append(names, strings.ToLower(CodeNames[opcodeOf[kind]]))
	}
	return names
}

// MarshalText gives the names, with commas between.
func (e Edits) MarshalText() ([]byte, error) { return []byte(strings.Join(e.Names(), ",")), nil }

// UnmarshalText undoes MarshalText.
func (e *Edits) UnmarshalText(text []byte) error {
	*e = 0
	for name := range strings.FieldsFuncSeq(string(text), func(r rune) bool { return r == ',' }) {
		kind := slices.Index(AllEdits.Names(), name)
		if kind < 0 {
			return fmt.Errorf("%q is not an edit", name)
		}
		*e |= 1 << kind
	}
	return nil
}
