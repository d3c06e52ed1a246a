package stimulus

import (
	"math/rand/v2"
	"net/netip"
	"slices"

	"fsngen/table"
)

const longestFrame = 10240

// Frames draws traffic for a switch: frames aimed at its flows and routes, some of them damaged.
type Frames struct {
	random *rand.Rand
	ports  int
	// Longest is the length of the longest frame that the switch takes.
	Longest int
	// Marked gives some frames the tag of one that has been diverted.
	Marked bool
	flows  []table.Flow
	routes []table.Route

	labels    []uint32
	threshold int
}

// NewFrames aims at flows and routes, either of which may be empty, from ports 1 to ports.
func NewFrames(random *rand.Rand, ports int, flows []table.Flow, routes []table.Route) *Frames {
	return &Frames{random: random, ports: ports, Longest: longestFrame, flows: flows, routes: routes}
}

// Next returns a frame of any kind and length, and the port that it arrives on.
func (f *Frames) Next() (inPort uint32, frame []byte) {
	payload := f.random.IntN(40)
	switch n := f.random.IntN(1000); {
	case n < 3:
		payload = f.random.IntN(f.Longest)
	case n < 30:
		payload = f.random.IntN(1500)
	case n < 200:
		payload = 0 // the parser then has the least time for its last word
	}
	inPort, frame = f.Whole(payload)
	if f.Marked && f.random.IntN(10) == 0 {
		frame = slices.Insert(frame, 12, 0x81, 0, 0x30, 0)
	}
	return inPort, f.damage(frame)
}

// Whole returns an undamaged frame with so many bytes after its headers.
func (f *Frames) Whole(payload int) (inPort uint32, frame []byte) {
	h := f.plausibleHeader()
	if len(f.routes) > 0 {
		f.aimAtRoute(h)
	}
	if len(f.flows) > 0 && f.random.IntN(8) > 0 {
		f.aimAtFlows(h)
	}
	if inPort = uint32(h[table.InPort].Lo & 0xff); h[table.InPort].Lo == table.PortController {
		inPort = 0
	}
	if len(f.labels) > 0 && f.random.IntN(2) == 0 {
		return inPort, f.labelled(h, payload)
	}
	return inPort, frameWriter{f.random, h}.frame(payload)
}

func (f *Frames) plausibleHeader() *table.Header {
	h, r := &table.Header{}, f.random
	for field := range h {
		h[field] = RandomValue(r, table.Field(field).Bits())
	}
	h[table.InPort] = table.Number(1 + r.Uint64N(uint64(f.ports)))
	if r.IntN(50) == 0 {
		h[table.InPort] = table.Number(oneOf(r, 0, table.PortLocal, uint64(f.ports)+1, r.Uint64N(256)))
	}
	if r.IntN(3) > 0 {
		h[table.VLANVID] = table.Value{}
	}
	h[table.EthType] = table.Number(oneOf(r, typeIPv4, typeIPv4, typeIPv4, typeIPv4, typeIPv6, typeIPv6, typeIPv6,
		typeARP, typeMPLS, typeMPLS+1, typePBB, typeLLC, h[table.EthType].Lo))
	h[table.IPProto] = table.Number(oneOf(r, protoTCP, protoTCP, protoUDP, protoSCTP, protoICMP, protoICMPv6, protoICMPv6,
		protoESP, protoNone, h[table.IPProto].Lo))
	if r.IntN(2) == 0 {
		h[table.ICMPv6Type], h[table.ICMPv6Code] = table.Number(oneOf[uint64](r, solicitation, advertisement)), table.Value{}
	}
	if r.IntN(2) == 0 {
		h[table.IPv6ExtHdr] = table.Value{}
	}
	return h
}

func (f *Frames) aimAtRoute(h *table.Header) {
	prefix := oneOf(f.random, f.routes...).Prefix
	addr := Inside(f.random, prefix)
	if f.random.IntN(4) == 0 {
		addr = Edge(prefix, f.random.IntN(4))
	}
	field, ethType := destinationField(addr)
	if h[field] = valueOf(addr); f.random.IntN(3) == 0 {
		h[table.EthType] = table.Number(ethType)
	}
}

func destinationField(addr netip.Addr) (field table.Field, ethType uint64) {
	if addr.Is4() {
		return table.IPv4Dst, typeIPv4
	}
	return table.IPv6Dst, typeIPv6
}

func valueOf(addr netip.Addr) (value table.Value) {
	for _, b := range addr.AsSlice() {
		value = value.Shl(8).Or(table.Number(uint64(b)))
	}
	return value
}

// aimAtFlows enters a few flows, since a frame must pass earlier tables to reach a later one.
func (f *Frames) aimAtFlows(h *table.Header) {
	aim := Headers{random: f.random}
	var flow table.Flow
	for range 1 + f.random.IntN(3) {
		flow = oneOf(f.random, f.flows...)
		aim.enter(h, &flow)
	}
	if len(flow.Matches) > 0 && f.random.IntN(5) == 0 {
		m := oneOf(f.random, flow.Matches...)
		h[m.Field] = aim.outside(m, h[m.Field])
	}
	copyAliases(h, flow)
}

// copyAliases sets the fields that a frame is written from, where a flow matches another name for them.
func copyAliases(h *table.Header, flow table.Flow) {
	for _, m := range flow.Matches {
		switch value := h[m.Field]; m.Field {
		case table.InPhyPort:
			h[table.InPort] = value
		case table.L4Src:
			h[table.TCPSrc], h[table.UDPSrc], h[table.SCTPSrc] = value, value, value
		case table.L4Dst:
			h[table.TCPDst], h[table.UDPDst], h[table.SCTPDst] = value, value, value
		case table.VLANPCP:
			h[table.VLANVID].Lo |= table.VLANPresent
		}
	}
}

func (f *Frames) damage(frame []byte) []byte {
	r := f.random
	switch n := r.IntN(1000); {
	case n < 100:
		return frame[:1+r.IntN(len(frame))]
	case n < 115:
		return frame[:min(len(frame), 1+r.IntN(15))]
	case n < 215:
		for range 1 + r.IntN(3) {
			frame[r.IntN(min(len(frame), 100))] ^= oneOf(r, 1<<r.IntN(8), byte(r.Uint32()))
		}
	case n < 217:
		length := f.Longest + oneOf(r, -1, 0, 1, 8, 64, r.IntN(9000))
		return appendRandom(r, frame, length-len(frame))[:length]
	case n < 350:
		return appendRandom(r, frame, r.IntN(20)) // padding, beyond the IP length
	}
	return frame
}

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func appendRandom(random *rand.Rand, bytes []byte, count int) []byte {
	for range count {
		bytes = append(bytes, byte(random.Uint32()))
	}
	return bytes
}
