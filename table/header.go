package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

// Header is the value of every field. One that the packet does not have is zero.
type Header [FieldCount]Value

// Has says whether the field's prerequisites hold. VLANPCP needs a tag.
func (h *Header) Has(field Field) bool {
	if field == VLANPCP {
		return h[VLANVID].Lo&VLANPresent != 0
	}
	for _, need := range field.Prerequisites() {
		if !slices.Contains(need.Values, h[need.Field].Lo) {
			return false
		}
	}
	return true
}

// transportPorts returns the TCP, UDP or SCTP port fields, if the header has any.
func (h *Header) transportPorts() (source, destination Field, ok bool) {
	for _, source := range [...]Field{TCPSrc, UDPSrc, SCTPSrc} {
		if h.Has(source) {
			return source, source + 1, true
		}
	}
	return 0, 0, false
}

// String gives the header as ParseHeader and ovs-appctl ofproto/trace take it. It names in_port, so as
// never to be empty, and the other fields that the header has and that are not zero.
func (h *Header) String() string {
	text := appendValue(append(make([]byte, 0, 192), "in_port="...), InPort, h[InPort])
	add := func(field Field) {
		if !h[field].IsZero() && h.Has(field) {
			text = append(append(append(text, ','), ovsName(field)...), '=')
			text = appendValue(text, field, h[field])
		}
	}
	for field := InPhyPort; field < L4Src; field++ {
		if field != VLANVID && field != VLANPCP && field != ICMPv6Code {
			add(field)
		}
	}
	add(ICMPv6Code) // trace refuses the neighbour discovery fields once it has seen a code
	if tci := h[VLANVID].Lo; tci != 0 {
		if h.Has(VLANPCP) {
			tci |= h[VLANPCP].Lo << pcpShift
		}
		text = fmt.Appendf(text, ",vlan_tci=0x%04x", tci)
	}
	source, destination, carried := h.transportPorts()
	if !carried || h[source] != h[L4Src] {
		add(L4Src)
	}
	if !carried || h[destination] != h[L4Dst] {
		add(L4Dst)
	}
	return string(text)
}

// ParseHeader reads a header as ovs-appctl ofproto/trace takes it, or a line of a ClassBench trace.
// Fields that are not named are zero, and those that no flow can match are ignored.
func (f *FlowFile) ParseHeader(line string) (Header, error) {
	line = strings.TrimSpace(strings.TrimPrefix(line, format.ByteOrderMark))
	if line != "" && format.IsDigit(line[0]) {
		return parseClassBenchHeader(line)
	}
	var set matchSet
	for rest := strings.TrimPrefix(line, "Flow:"); ; {
		var key, value string
		if key, value, rest = ofctl.CutTerm(rest); key == "" && value == "" {
			break
		}
		if err := f.setHeaderTerm(&set, strings.ToLower(key), value); err != nil {
			return Header{}, err
		}
	}
	set.dropTracePadding()
	if err := set.resolve(); err != nil {
		return Header{}, err
	}
	if source, destination, ok := set.value.transportPorts(); ok {
		if !set.has(L4Src) {
			set.value[L4Src] = set.value[source]
		}
		if !set.has(L4Dst) {
			set.value[L4Dst] = set.value[destination]
		}
	}
	return set.value, nil
}

func (f *FlowFile) setHeaderTerm(set *matchSet, key, value string) error {
	known, err := set.setTerm(key, value)
	switch {
	case err != nil:
		return err
	case !known && unmatchable(key) == "":
		return unknownField(key)
	case set.masked:
		return fmt.Errorf("%s=%s has a mask, and a header has one value in each field; leave the mask out", key, format.Quote(value))
	case set.portName != "":
		number, ok := f.Ports[set.portName]
		if !ok {
			return fmt.Errorf("the flow file names no port %s; give a port that it names, or a number", format.Quote(set.portName))
		}
		set.value[InPort], set.portName = Number(uint64(number)), ""
	}
	return nil
}

// dropTracePadding takes out what trace prints for protocols that lack it in OpenFlow 1.3:
// zero ports under any IP protocol, a zero address for the other neighbour message, and ARP's fields under RARP.
func (s *matchSet) dropTracePadding() {
	for _, field := range [...]Field{TCPSrc, TCPDst, IPv6NDSLL, IPv6NDTLL} {
		if s.value[field].IsZero() {
			s.put(field, "", Value{}, Value{})
		}
	}
	if s.value[EthType].Lo == rarpEthType {
		for field := ARPOp; field <= ARPTHA; field++ {
			s.put(field, "", Value{}, Value{})
		}
	}
}

// parseClassBenchHeader reads the first five columns of a line of a trace.
func parseClassBenchHeader(rest string) (Header, error) {
	var h Header
	for _, field := range [...]Field{IPv4Src, IPv4Dst, L4Src, L4Dst, IPProto} {
		var word string
		word, rest = ofctl.CutKey(rest)
		n, err := strconv.ParseUint(word, 10, field.Bits())
		if err != nil {
			return Header{}, fmt.Errorf("%s cannot be %s; a ClassBench header is five decimal numbers: source, destination, source port, destination port, protocol",
				field, format.Quote(word))
		}
		h[field] = Number(n)
	}
	h[EthType] = Number(0x0800)
	if source, destination, ok := h.transportPorts(); ok {
		h[source], h[destination] = h[L4Src], h[L4Dst]
	}
	return h, nil
}
