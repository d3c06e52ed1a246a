package openflow

import (
	"slices"

	"fsngen/table"
)

const (
	matchTypeOXM = 1
	basicClass   = 0x8000
	oxmMasked    = 1 << 8
)

// maskable is the specification's list, and the transport ports and neighbour discovery fields as in Open vSwitch.
var maskable = []table.Field{
	table.Metadata, table.EthDst, table.EthSrc, table.VLANVID, table.IPv4Src, table.IPv4Dst, table.ARPSPA, table.ARPTPA,
	table.ARPSHA, table.ARPTHA, table.IPv6Src, table.IPv6Dst, table.IPv6FLabel, table.PBBISID, table.TunnelID, table.IPv6ExtHdr,
	table.TCPSrc, table.TCPDst, table.UDPSrc, table.UDPDst, table.SCTPSrc, table.SCTPDst,
	table.IPv6NDTarget, table.IPv6NDSLL, table.IPv6NDTLL,
}

// HasField says whether OpenFlow has a number for a field.
func HasField(field table.Field) bool { return field <= table.IPv6ExtHdr }

func fieldBytes(field table.Field) int {
	if field == table.IPv6FLabel || field == table.MPLSLabel {
		return 4
	}
	return (field.Bits() + 7) / 8
}

func oxmHeader(field table.Field, masked bool) uint32 {
	header := basicClass<<16 | uint32(field)<<9
	if masked {
		return header | oxmMasked | uint32(2*fieldBytes(field))
	}
	return header | uint32(fieldBytes(field))
}

// oxmField returns the field that a header names, if it is one of the specification's.
func oxmField(header uint32) (table.Field, bool) {
	field := table.Field(header >> 9 & 0x7f)
	return field, header>>16 == basicClass && HasField(field)
}

func (c *cursor) value(field table.Field) table.Value {
	size := fieldBytes(field)
	return table.Value{Hi: c.number(max(size-8, 0)), Lo: c.number(min(size, 8))}
}

func putValue(b []byte, field table.Field, v table.Value) []byte {
	return append(b, put(nil, v.Hi, v.Lo)[16-fieldBytes(field):]...)
}

// match reads an ofp_match into the form that a table.Flow holds.
func (c *cursor) match() (matches []table.Match, err error) {
	kind, length := c.u16(), int(c.u16())
	list := cursor{rest: c.take(length - 4)}
	if c.take(padding(length)); c.short {
		return nil, ErrMatchLength
	} else if kind != matchTypeOXM {
		return nil, ErrMatchType
	}
	var seen [table.FieldCount]bool
	for len(list.rest) > 0 {
		m, err := list.oxm()
		if err != nil {
			return nil, err
		} else if seen[m.Field] {
			return nil, ErrDuplicateField
		}
		if seen[m.Field] = true; !m.Mask.IsZero() {
			matches = append(matches, m)
		}
	}
	slices.SortFunc(matches, func(a, b table.Match) int { return int(a.Field) - int(b.Field) })
	for _, m := range matches {
		if !meetsPrerequisites(matches, m.Field) {
			return nil, ErrPrerequisite
		}
	}
	return matches, nil
}

func (c *cursor) oxm() (m table.Match, err error) {
	header := c.u32()
	field, known := oxmField(header)
	masked := header&oxmMasked != 0
	switch {
	case c.short:
		return m, ErrMatchLength
	case !known:
		return m, ErrField
	}
	all := table.Ones(field.Bits())
	m = table.Match{Field: field, Value: c.value(field), Mask: all}
	if masked {
		m.Mask = c.value(field).And(all)
	}
	switch {
	case c.short || header != oxmHeader(field, masked):
		err = ErrMatchLength
	case !m.Value.AndNot(all).IsZero():
		err = ErrValue
	case m.Mask != all && !slices.Contains(maskable, field):
		err = ErrMask
	case !m.Value.AndNot(m.Mask).IsZero():
		err = ErrWildcards
	}
	return m, err
}

// matchOn returns the condition on a field, which has no mask if there is none.
func matchOn(matches []table.Match, field table.Field) table.Match {
	for _, m := range matches {
		if m.Field == field {
			return m
		}
	}
	return table.Match{}
}

func meetsPrerequisites(matches []table.Match, field table.Field) bool {
	switch field {
	case table.VLANPCP:
		return matchOn(matches, table.VLANVID).Value.Lo&table.VLANPresent != 0
	case table.InPhyPort:
		return !matchOn(matches, table.InPort).Mask.IsZero()
	}
	for _, need := range field.Prerequisites() {
		if !slices.Contains(need.Values, matchOn(matches, need.Field).Value.Lo) {
			return false
		}
	}
	return true
}

func encodeMatch(matches []table.Match) []byte {
	var list []byte
	for _, m := range matches {
		masked := m.Mask != table.Ones(m.Field.Bits())
		if list = putValue(put(list, oxmHeader(m.Field, masked)), m.Field, m.Value); masked {
			list = putValue(list, m.Field, m.Mask)
		}
	}
	return putProperty(nil, matchTypeOXM, list)
}

// Covers says whether every header that meets narrow also meets wide.
func Covers(wide, narrow []table.Match) bool {
	return !slices.ContainsFunc(wide, func(w table.Match) bool {
		n := matchOn(narrow, w.Field)
		return !w.Mask.AndNot(n.Mask).IsZero() || n.Value.And(w.Mask) != w.Value
	})
}

// Overlap says whether some header meets both.
func Overlap(a, b []table.Match) bool {
	return !slices.ContainsFunc(a, func(m table.Match) bool {
		n := matchOn(b, m.Field)
		return !m.Value.Xor(n.Value).And(m.Mask).And(n.Mask).IsZero()
	})
}
