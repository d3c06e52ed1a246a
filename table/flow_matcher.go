package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"fsngen/internal/format"
	"fsngen/internal/format/flows"
	"fsngen/internal/format/ofctl"
)

// flowMatcher is the flows.Matcher that gives the readers of flow files the fields and their values.
type flowMatcher struct {
	terms  matchSet
	filter []Match
}

func (m *flowMatcher) Knows(word string) bool {
	_, short := shorthands[word]
	_, field := spellings[word]
	return short || field
}

func (m *flowMatcher) IsMaskedNumber(text string, bits int) bool {
	_, _, ok := parseMasked(text, inHex, bits)
	return ok
}

func (m *flowMatcher) AddTerm(key, value string) error {
	if known, err := m.terms.setTerm(key, value); known {
		return err
	}
	if what := unmatchable(key); what != "" {
		return fmt.Errorf("%s is %s, which the hardware cannot match; take the flow out, or rewrite it with OpenFlow 1.3 fields such as metadata", format.Quote(key), what)
	}
	return unknownField(key)
}

func (m *flowMatcher) EndTerms() (match flows.Match, warning string, err error) {
	set := &m.terms
	defer func() { *set = matchSet{} }()
	if err := set.resolve(); err != nil {
		return nil, "", err
	}
	if set.has(L4Src) || set.has(L4Dst) {
		return nil, "", errors.New("l4_src and l4_dst are for headers only; write tcp, udp or sctp with tp_src or tp_dst")
	}
	if set.wantsVLANWithoutTag() {
		warning = fmt.Sprintf("the flow matches no frame, as %s lacks the tag bit 0x1000; add that bit, or use dl_vlan", set.written[VLANVID])
	}
	return &flowMatch{set.matches(), set.portName}, warning, nil
}

func (m *flowMatcher) AddMasked(name, text string) error {
	field := spellings[name].field
	value, mask, ok := parseMasked(text, notations[field], field.Bits())
	if !ok {
		return fmt.Errorf("%s cannot be %s; write %s", field, format.Quote(text), expectedValue(notations[field], field.Bits()))
	}
	if !mask.IsZero() {
		m.filter = append(m.filter, Match{Field: field, Value: value, Mask: mask})
	}
	return nil
}

func (m *flowMatcher) AddRange(name string, first, last uint64) {
	field := spellings[name].field
	switch span, all := last-first, Ones(field.Bits()).Lo; {
	case span == all:
	case span&(span+1) == 0 && first&span == 0:
		m.filter = append(m.filter, Match{Field: field, Value: Number(first), Mask: Number(all &^ span)})
	default:
		m.filter = append(m.filter, Match{Field: field, Value: Number(first), Last: Number(last)})
	}
}

func (m *flowMatcher) EndFilter() flows.Match {
	matches := append([]Match{}, m.filter...)
	slices.SortFunc(matches, func(a, b Match) int { return cmp.Compare(a.Field, b.Field) })
	m.filter = m.filter[:0]
	return &flowMatch{matches: matches}
}

// flowMatch is the flows.Match that a flowMatcher makes.
type flowMatch struct {
	matches  []Match
	portName string // in_port's name, if it was given one
}

func (m *flowMatch) Key(table, priority int) string {
	return Flow{Table: table, Priority: priority, Matches: m.matches}.Key()
}

func (m *flowMatch) NotePorts(ports ofctl.Ports) {
	if m.portName != "" {
		ports.Names[m.portName] = true
	}
	for _, match := range m.matches {
		if notations[match.Field] == asPort {
			ports.Numbers[uint32(match.Value.Lo)] = true
		}
	}
}

func (m *flowMatch) NumberPorts(numbers map[string]uint32) {
	if m.portName != "" {
		m.matches[0].Value = Number(uint64(numbers[m.portName])) // InPort sorts first
	}
}
