package switchtest

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

// canBuild says whether buildFrame can give a frame these fields: they must not announce a header that it does not write.
func canBuild(h *table.Header) bool {
	etherType := h[table.EthType].Lo
	_, extended := extensionFlags[layers.IPProtocol(h[table.IPProto].Lo)]
	return etherType >= 0x600 && !slices.Contains([]uint64{0x8100, 0x88a8, 0x8847, 0x8848}, etherType) && !extended
}

// buildFrame has gopacket write a frame with the header's fields, which ends in a serial number.
func buildFrame(t *testing.T, h *table.Header, ttl uint8, serial int) []byte {
	etherType := layers.EthernetType(h[table.EthType].Lo)
	ethernet := &layers.Ethernet{DstMAC: bytesOf(h, table.EthDst), SrcMAC: bytesOf(h, table.EthSrc), EthernetType: etherType}
	stack := []gopacket.SerializableLayer{ethernet}
	if h.Has(table.VLANPCP) {
		ethernet.EthernetType = layers.EthernetTypeDot1Q
		stack = append(stack, &layers.Dot1Q{Priority: uint8(h[table.VLANPCP].Lo), VLANIdentifier: uint16(h[table.VLANVID].Lo & 0xfff), Type: etherType})
	}
	stack = append(stack, networkLayers(t, h, ttl)...)
	stack = append(stack, gopacket.Payload(binary.BigEndian.AppendUint32(make([]byte, 48+serial%16), uint32(serial))))
	buffer := gopacket.NewSerializeBuffer()
	require.NoError(t, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, stack...))
	return buffer.Bytes()
}

func serialOf(frame []byte) int { return int(binary.BigEndian.Uint32(frame[len(frame)-4:])) }

func networkLayers(t *testing.T, h *table.Header, ttl uint8) []gopacket.SerializableLayer {
	class, proto := uint8(h[table.IPDSCP].Lo<<2|h[table.IPECN].Lo), layers.IPProtocol(h[table.IPProto].Lo)
	switch {
	case h.Has(table.IPv4Src):
		ip := &layers.IPv4{Version: 4, TOS: class, TTL: ttl, Protocol: proto, SrcIP: bytesOf(h, table.IPv4Src), DstIP: bytesOf(h, table.IPv4Dst)}
		return []gopacket.SerializableLayer{ip, transportLayer(t, h, ip)}
	case h.Has(table.IPv6Src):
		ip := &layers.IPv6{
			Version: 6, TrafficClass: class, FlowLabel: uint32(h[table.IPv6FLabel].Lo), HopLimit: ttl, NextHeader: proto,
			SrcIP: bytesOf(h, table.IPv6Src), DstIP: bytesOf(h, table.IPv6Dst),
		}
		return []gopacket.SerializableLayer{ip, transportLayer(t, h, ip)}
	case h.Has(table.ARPOp):
		return []gopacket.SerializableLayer{&layers.ARP{
			AddrType: layers.LinkTypeEthernet, Protocol: layers.EthernetTypeIPv4, Operation: uint16(h[table.ARPOp].Lo),
			SourceHwAddress: bytesOf(h, table.ARPSHA), SourceProtAddress: bytesOf(h, table.ARPSPA),
			DstHwAddress: bytesOf(h, table.ARPTHA), DstProtAddress: bytesOf(h, table.ARPTPA),
		}}
	}
	return nil
}

func transportLayer(t *testing.T, h *table.Header, ip gopacket.NetworkLayer) gopacket.SerializableLayer {
	var layer interface {
		gopacket.SerializableLayer
		SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
	}
	switch {
	case h.Has(table.TCPSrc):
		layer = &layers.TCP{SrcPort: layers.TCPPort(h[table.TCPSrc].Lo), DstPort: layers.TCPPort(h[table.TCPDst].Lo)}
	case h.Has(table.UDPSrc):
		layer = &layers.UDP{SrcPort: layers.UDPPort(h[table.UDPSrc].Lo), DstPort: layers.UDPPort(h[table.UDPDst].Lo)}
	case h.Has(table.ICMPv6Type):
		layer = &layers.ICMPv6{TypeCode: layers.CreateICMPv6TypeCode(uint8(h[table.ICMPv6Type].Lo), uint8(h[table.ICMPv6Code].Lo))}
	case h.Has(table.ICMPv4Type):
		return &layers.ICMPv4{TypeCode: layers.CreateICMPv4TypeCode(uint8(h[table.ICMPv4Type].Lo), uint8(h[table.ICMPv4Code].Lo))}
	default:
		return gopacket.Payload(nil)
	}
	require.NoError(t, layer.SetNetworkLayerForChecksum(ip))
	return layer
}

func bytesOf(h *table.Header, field table.Field) []byte {
	all := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, h[field].Hi), h[field].Lo)
	return all[16-field.Bits()/8:]
}
