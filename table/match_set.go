package table

import (
	"fmt"
	"math/bits"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

const (
	pcpShift = 13
	vidBits  = VLANPresent - 1
	vidMask  = VLANPresent | vidBits
	noVLAN   = 0xffff // as dl_vlan says it
)

// matchSet gathers the terms of one flow or header. As in ovs-ofctl, a later term overrides an earlier one.
type matchSet struct {
	value    Header
	mask     [FieldCount]Value
	written  [FieldCount]string // the name that set each field, for messages
	named    uint64             // a bit for each field whose mask is not zero
	masked   bool               // some term had a mask
	portName string             // in_port's name, while it has no number
}

func (s *matchSet) has(field Field) bool { return s.named>>field&1 != 0 }

func (s *matchSet) put(field Field, name string, value, mask Value) {
	s.value[field], s.mask[field], s.written[field] = value.And(mask), mask, name
	s.named &^= 1 << field
	if !mask.IsZero() {
		s.named |= 1 << field
	}
}

// setTerm takes one term, whose key is in lower case, and says whether it is a field or a shorthand.
func (s *matchSet) setTerm(key, text string) (known bool, err error) {
	if text == "" {
		if short, ok := shorthands[key]; ok {
			s.put(EthType, key, Number(short.ethType), Ones(16))
			if short.protocol != 0 {
				s.put(IPProto, key, Number(short.protocol), Ones(8))
			}
			return true, nil
		}
	}
	spelled, ok := spellings[key]
	if !ok {
		if spelled, ok = spellings[bareName(key)]; !ok {
			// Both of these say that the packet is Ethernet, which every packet here is.
			return key == "eth" && text == "" || key == "packet_type" && text == "(0,0)", nil
		}
	}
	return true, s.setField(spelled, key, text)
}

func (s *matchSet) setField(spelled spelling, name, text string) error {
	field, width := spelled.field, spelled.bits()
	if field == InPort {
		s.portName = ""
	}
	if text == "*" {
		s.masked = true
		s.store(spelled, name, Value{}, Value{})
		return nil
	}
	if notations[field] == asPort {
		return s.setPort(field, name, text)
	}
	value, mask, ok := parseMasked(text, notations[field], width)
	if !ok {
		return fmt.Errorf("%s cannot be %s; write %s", name, format.Quote(text), expectedValue(notations[field], width))
	}
	if mask != Ones(width) {
		if !mask.IsZero() && (!takesMask(field) || spelled.packing == asDLVLAN) {
			return takesNoMask(name)
		}
		s.masked = true
	}
	s.store(spelled, name, value, mask)
	return nil
}

func takesNoMask(name string) error {
	return fmt.Errorf("%s takes no mask; write a flow for each value", name)
}

func (s *matchSet) setPort(field Field, name, text string) error {
	number, portName, err := ofctl.ParsePort(text)
	if err != nil {
		return err
	}
	if field == InPort {
		s.portName = portName
	} else if portName != "" {
		return fmt.Errorf("%s takes no port name; give the number of %s", name, format.Quote(portName))
	}
	s.put(field, name, Number(uint64(number)), Ones(32))
	return nil
}

// store unpacks a written number into its fields, as Open vSwitch does.
func (s *matchSet) store(spelled spelling, name string, value, mask Value) {
	switch spelled.packing {
	case asWritten:
		s.put(spelled.field, name, value, mask)
	case asTOS:
		s.put(IPDSCP, name, value.Shr(2), mask.Shr(2))
	case asTCI:
		s.put(VLANVID, name, value, mask.And(Number(vidMask)))
		s.put(VLANPCP, name, value.Shr(pcpShift), mask.Shr(pcpShift))
	case asVID:
		s.put(VLANVID, name, value, mask.And(Number(vidMask)))
	case asDLVLAN:
		if value.Lo == noVLAN {
			s.store(spelling{VLANVID, asTCI}, name, Value{}, mask)
		} else {
			s.put(VLANVID, name, value.Or(Number(VLANPresent)), mask.And(Number(vidMask)))
		}
	case asPCP:
		s.put(VLANPCP, name, value, mask)
		if !mask.IsZero() {
			s.put(VLANVID, name, s.value[VLANVID].Or(Number(VLANPresent)), s.mask[VLANVID].Or(Number(VLANPresent)))
		}
	}
}

// sharedNames are the fields that Open vSwitch keeps in one place, so that each one's name stands for
// whichever the protocol has. Those that others depend on come first.
var sharedNames = [][]Field{
	{IPProto, ARPOp},
	{IPv4Src, ARPSPA},
	{IPv4Dst, ARPTPA},
	{TCPSrc, UDPSrc, SCTPSrc, ICMPv4Type, ICMPv6Type},
	{TCPDst, UDPDst, SCTPDst, ICMPv4Code, ICMPv6Code},
}

// resolve gives each term the field that the protocol calls for, and checks every prerequisite.
func (s *matchSet) resolve() error {
	for _, family := range sharedNames {
		for _, field := range family {
			if s.has(field) && !s.value.Has(field) {
				if err := s.moveWithin(family, field); err != nil {
					return err
				}
			}
		}
	}
	for left := s.named &^ (1 << VLANPCP); left != 0; left &= left - 1 {
		if field := Field(bits.TrailingZeros64(left)); !s.value.Has(field) {
			return s.unmetPrerequisite(field)
		}
	}
	// A frame without a tag has priority zero, so that condition adds nothing.
	if s.mask[VLANVID].Lo&^s.value[VLANVID].Lo&VLANPresent != 0 && s.value[VLANPCP].IsZero() {
		s.put(VLANPCP, "", Value{}, Value{})
	}
	return nil
}

// moveWithin moves a field's term to the member of its family that the protocol has, if there is one.
func (s *matchSet) moveWithin(family []Field, from Field) error {
	name, value, mask := s.written[from], s.value[from], s.mask[from]
	for _, to := range family {
		if !s.value.Has(to) {
			continue
		}
		full := Ones(to.Bits())
		if mask == Ones(from.Bits()) {
			mask = full
		}
		switch {
		case mask != full && !takesMask(to):
			return takesNoMask(name + ", which here means " + to.String() + ",")
		case !value.AndNot(full).IsZero():
			return fmt.Errorf("%s here means %s; write %s", name, to, expectedValue(inDecimal, to.Bits()))
		case s.has(to) && (s.value[to] != value || s.mask[to] != mask):
			return fmt.Errorf("%s and %s here both mean %s; keep one", name, s.written[to], to)
		}
		s.put(from, "", Value{}, Value{})
		s.put(to, name, value, mask)
		break
	}
	return nil
}

func (s *matchSet) unmetPrerequisite(field Field) error {
	name := s.written[field]
	if s.value[EthType].Lo == rarpEthType {
		return fmt.Errorf("OpenFlow 1.3 cannot match %s in rarp; take it out", name)
	}
	return fmt.Errorf("%s needs its protocol named, or ovs-ofctl would ignore it; add %s, or take %[1]s out", name, protocolsWith(field, name))
}

// protocolsWith names the terms that would meet a field's prerequisites.
func protocolsWith(field Field, written string) string {
	switch {
	case strings.HasPrefix(written, "tp_"):
		return "tcp, udp or sctp (tcp6, udp6 or sctp6 for IPv6)"
	case field >= TCPSrc && field <= SCTPDst:
		protocol, _, _ := strings.Cut(field.String(), "_")
		return protocol + " or " + protocol + "6"
	case field == ICMPv4Type, field == ICMPv4Code, field == ICMPv6Type, field == ICMPv6Code:
		return "icmp or icmp6"
	case field == IPv6NDTarget:
		return "icmp6,icmp_type=135 or 136"
	case field == IPv6NDSLL:
		return "icmp6,icmp_type=135"
	case field == IPv6NDTLL:
		return "icmp6,icmp_type=136"
	}
	var choices []string
	for _, ethType := range field.Prerequisites()[0].Values {
		choices = append(choices, ethTypeTerm(ethType))
	}
	return strings.Join(choices, " or ")
}

func ethTypeTerm(ethType uint64) string {
	for _, name := range [...]string{"ip", "ipv6", "arp", "mpls", "mplsm"} {
		if shorthands[name].ethType == ethType {
			return name
		}
	}
	return fmt.Sprintf("eth_type=0x%04x", ethType)
}

// matches lists the conditions in field order.
func (s *matchSet) matches() []Match {
	if s.named == 0 {
		return nil
	}
	list := make([]Match, 0, bits.OnesCount64(s.named))
	for left := s.named; left != 0; left &= left - 1 {
		field := Field(bits.TrailingZeros64(left))
		list = append(list, Match{Field: field, Value: s.value[field], Mask: s.mask[field]})
	}
	return list
}

// wantsVLANWithoutTag says whether the flow asks for a VLAN or a priority in a frame that has no tag.
func (s *matchSet) wantsVLANWithoutTag() bool {
	vid := s.value[VLANVID].Lo
	return s.mask[VLANVID].Lo&^vid&VLANPresent != 0 && (vid != 0 || s.has(VLANPCP))
}
