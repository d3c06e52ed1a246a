package table

import (
	"fmt"
	"strconv"
)

// String gives the flow as a line of an add-flows file, which reads back the same. ovs-ofctl takes it unless it
// has a field that Open vSwitch lacks. A ClassBench rule has no such line, and its text is only for people.
func (f Flow) String() string {
	text := fmt.Appendf(nil, "table=%d,priority=%d", f.Table, f.Priority)
	if f.Cookie != 0 {
		text = fmt.Appendf(text, ",cookie=%#x", f.Cookie)
	}
	if f.IdleTimeout != 0 {
		text = fmt.Appendf(text, ",idle_timeout=%d", f.IdleTimeout)
	}
	if f.HardTimeout != 0 {
		text = fmt.Appendf(text, ",hard_timeout=%d", f.HardTimeout)
	}
	var tci, tciMask uint64
	for _, m := range f.Matches {
		switch m.Field {
		case VLANVID:
			tci, tciMask = tci|m.Value.Lo, tciMask|m.Mask.Lo
		case VLANPCP:
			tci, tciMask = tci|m.Value.Lo<<pcpShift, tciMask|m.Mask.Lo<<pcpShift
		default:
			text = appendMatch(append(text, ','), m)
		}
	}
	if tciMask == vidMask && tci&VLANPresent != 0 {
		text = fmt.Appendf(text, ",dl_vlan=%d", tci&vidBits)
	} else if tciMask != 0 {
		text = fmt.Appendf(text, ",vlan_tci=0x%04x/0x%04x", tci, tciMask)
	}
	return string(text) + " actions=" + f.Actions
}

func appendMatch(text []byte, m Match) []byte {
	if m.Field == EthType {
		return append(text, ethTypeTerm(m.Value.Lo)...)
	}
	text = append(append(text, ovsName(m.Field)...), '=')
	width, how := m.Field.Bits(), notations[m.Field]
	switch length := m.Mask.OnesCount(); {
	case m.IsRange():
		return fmt.Appendf(text, "%d-%d", m.Value.Lo, m.Last.Lo)
	case length == width:
		return appendValue(text, m.Field, m.Value)
	case how == inDecimal:
		return fmt.Appendf(text, "%v/%v", m.Value, m.Mask)
	case (how == asIPv4 || how == asIPv6) && m.Mask.And(Ones(width-length)).IsZero():
		return strconv.AppendInt(append(appendValue(text, m.Field, m.Value), '/'), int64(length), 10)
	}
	return appendValue(append(appendValue(text, m.Field, m.Value), '/'), m.Field, m.Mask)
}
