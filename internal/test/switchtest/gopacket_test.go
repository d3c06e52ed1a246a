package switchtest

import (
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"fsngen/table"
)

// presenceFlags are the bits of ipv6_exthdr that name a header. gopacket has no view on their order.
const presenceFlags = 0x7f

var extensionFlags = map[layers.IPProtocol]uint64{
	layers.IPProtocolNoNextHeader: 1, layers.IPProtocolESP: 2, layers.IPProtocolAH: 4, layers.IPProtocolIPv6Destination: 8,
	layers.IPProtocolIPv6Fragment: 16, layers.IPProtocolIPv6Routing: 32, layers.IPProtocolIPv6HopByHop: 64,
}

// decoded gathers OpenFlow's fields from gopacket's layers.
type decoded struct {
	header   table.Header
	labelled bool
}

func gopacketFields(frame []byte) table.Header {
	var d decoded
	d.decode(frame, layers.LayerTypeEthernet)
	return d.header
}

func (d *decoded) decode(data []byte, first gopacket.Decoder) {
	for i, layer := range gopacket.NewPacket(data, first, gopacket.Default).Layers() {
		if _, tunnelled := layer.(*layers.Ethernet); tunnelled && i > 0 || !d.takeLink(layer) && !d.takeNetwork(layer) {
			d.takeTransport(layer)
			if layer.LayerType() != layers.LayerTypeICMPv6 {
				return
			}
		}
	}
}

// takeLink says whether the layer is one, after which there may be more to take.
func (d *decoded) takeLink(layer gopacket.Layer) bool {
	switch l := layer.(type) {
	case *layers.Ethernet:
		d.setBytes(table.EthDst, l.DstMAC)
		d.setBytes(table.EthSrc, l.SrcMAC)
		d.setType(l.EthernetType)
	case *layers.Dot1Q:
		if d.header[table.VLANVID].IsZero() {
			d.set(table.VLANVID, table.VLANPresent|uint64(l.VLANIdentifier))
			d.set(table.VLANPCP, uint64(l.Priority))
		}
		d.setType(l.Type)
	case *layers.LLC:
	case *layers.SNAP:
		if string(l.OrganizationalCode) != "\x00\x00\x00" {
			return false
		}
		d.setType(l.Type)
	case *layers.MPLS:
		if !d.labelled {
			d.set(table.MPLSLabel, uint64(l.Label))
			d.set(table.MPLSTC, uint64(l.TrafficClass))
			if l.StackBottom {
				d.set(table.MPLSBoS, 1)
			}
		}
		d.labelled = true
	default:
		return false
	}
	return true
}

// takeNetwork is takeLink for IP and its extension headers. gopacket leaves every fragment's payload alone,
// so it is asked again for a first fragment's.
func (d *decoded) takeNetwork(layer gopacket.Layer) bool {
	inIPv6 := !d.header[table.IPv6Dst].IsZero()
	tunnelled := inIPv6 || !d.header[table.IPv4Dst].IsZero()
	switch l := layer.(type) {
	case *layers.IPv4:
		if tunnelled {
			return false
		}
		d.setIP(l.TOS, table.IPv4Src, l.SrcIP, l.DstIP)
		d.set(table.IPProto, uint64(l.Protocol))
		if l.Flags&layers.IPv4MoreFragments != 0 && l.FragOffset == 0 {
			d.decode(l.Payload, l.Protocol)
		}
	case *layers.IPv6:
		if tunnelled {
			return false
		}
		d.setIP(l.TrafficClass, table.IPv6Src, l.SrcIP, l.DstIP)
		d.set(table.IPv6FLabel, uint64(l.FlowLabel))
		d.setNextHeader(l.NextHeader)
	case *layers.IPv6HopByHop:
		d.setNextHeader(l.NextHeader)
	case *layers.IPv6Routing:
		d.setNextHeader(l.NextHeader)
	case *layers.IPv6Destination:
		d.setNextHeader(l.NextHeader)
	case *layers.IPSecAH:
		if inIPv6 {
			d.setNextHeader(l.NextHeader)
		}
		return inIPv6
	case *layers.IPv6Fragment:
		if l.FragmentOffset == 0 {
			d.setNextHeader(l.NextHeader)
			d.decode(l.Payload, l.NextHeader)
		}
	default:
		return false
	}
	return true
}

func (d *decoded) takeTransport(layer gopacket.Layer) {
	switch l := layer.(type) {
	case *layers.ARP:
		d.set(table.ARPOp, uint64(l.Operation))
		d.setBytes(table.ARPSHA, l.SourceHwAddress)
		d.setBytes(table.ARPSPA, l.SourceProtAddress)
		d.setBytes(table.ARPTHA, l.DstHwAddress)
		d.setBytes(table.ARPTPA, l.DstProtAddress)
	case *layers.TCP:
		d.setPorts(table.TCPSrc, uint64(l.SrcPort), uint64(l.DstPort))
	case *layers.UDP:
		d.setPorts(table.UDPSrc, uint64(l.SrcPort), uint64(l.DstPort))
	case *layers.SCTP:
		d.setPorts(table.SCTPSrc, uint64(l.SrcPort), uint64(l.DstPort))
	case *layers.ICMPv4:
		d.set(table.ICMPv4Type, uint64(l.TypeCode.Type()))
		d.set(table.ICMPv4Code, uint64(l.TypeCode.Code()))
	case *layers.ICMPv6:
		d.set(table.ICMPv6Type, uint64(l.TypeCode.Type()))
		d.set(table.ICMPv6Code, uint64(l.TypeCode.Code()))
	case *layers.ICMPv6NeighborSolicitation:
		d.setNeighbour(l.TargetAddress, l.Options, layers.ICMPv6OptSourceAddress, table.IPv6NDSLL)
	case *layers.ICMPv6NeighborAdvertisement:
		d.setNeighbour(l.TargetAddress, l.Options, layers.ICMPv6OptTargetAddress, table.IPv6NDTLL)
	}
}

func (d *decoded) set(field table.Field, n uint64) { d.header[field] = table.Number(n) }

func (d *decoded) setBytes(field table.Field, data []byte) {
	d.header[field] = table.Value{}
	for _, b := range data {
		d.header[field] = d.header[field].Shl(8).Or(table.Number(uint64(b)))
	}
}

func (d *decoded) setType(etherType layers.EthernetType) {
	d.set(table.EthType, max(uint64(etherType), 0x05ff))
}

func (d *decoded) setIP(class uint8, source table.Field, src, dst []byte) {
	d.set(table.IPDSCP, uint64(class>>2))
	d.set(table.IPECN, uint64(class&3))
	d.setBytes(source, src)
	d.setBytes(source+1, dst)
}

func (d *decoded) setNextHeader(next layers.IPProtocol) {
	d.set(table.IPProto, uint64(next))
	d.header[table.IPv6ExtHdr].Lo |= extensionFlags[next]
}

func (d *decoded) setPorts(source table.Field, src, dst uint64) {
	d.set(source, src)
	d.set(source+1, dst)
	d.set(table.L4Src, src)
	d.set(table.L4Dst, dst)
}

func (d *decoded) setNeighbour(target []byte, options layers.ICMPv6Options, wanted layers.ICMPv6Opt, field table.Field) {
	d.setBytes(table.IPv6NDTarget, target)
	for _, option := range options {
		if option.Type == wanted {
			d.setBytes(field, option.Data)
			return
		}
	}
}
