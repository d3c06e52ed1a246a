package switchtest

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"fsngen/table"
)

const madeTables, madeGroups = 4, 6

// pipelineMaker draws matches, actions and frames from a few values, so that later tables meet what earlier ones wrote.
// It keeps clear of the differences that docs/openflow.md lists.
type pipelineMaker struct{ *rand.Rand }

var (
	someMACs  = []string{"02:00:00:00:00:01", "02:00:00:00:00:02", "02:ff:ff:ff:ff:ff"}
	someIPv4  = []string{"10.0.0.1", "10.0.255.255", "192.0.2.200"}
	someIPv6  = []string{"2001:db8::1", "2001:db8:ffff:ffff::", "fd00:1:2:3:4:5:6:7"}
	somePorts = []string{"0", "53", "65535"}
	someSmall = []string{"0", "1", "2"}
)

// madeField is a field that a protocol's flows can match and set.
type madeField struct {
	name   string
	values []string
}

var (
	anyFields  = []madeField{{"eth_src", someMACs}, {"eth_dst", someMACs}, {"tun_id", someSmall}}
	ipFields   = []madeField{{"ip_dscp", []string{"0", "9", "63"}}, {"nw_ecn", someSmall}}
	ipv4Fields = append([]madeField{{"ip_src", someIPv4}, {"ip_dst", someIPv4}}, ipFields...)
	ipv6Fields = append([]madeField{{"ipv6_src", someIPv6}, {"ipv6_dst", someIPv6}}, ipFields...)
	tcpFields  = []madeField{{"tcp_src", somePorts}, {"tcp_dst", somePorts}}
	udpFields  = []madeField{{"udp_src", somePorts}, {"udp_dst", somePorts}}
	arpFields  = []madeField{{"arp_op", someSmall[1:]}, {"arp_spa", someIPv4}, {"arp_tpa", someIPv4}, {"arp_sha", someMACs}, {"arp_tha", someMACs}}

	protocols = []string{"ip", "tcp", "udp", "ipv6", "tcp6", "udp6", "arp"}
	fieldsOf  = map[string][]madeField{
		"ip": ipv4Fields, "tcp": slices.Concat(ipv4Fields, tcpFields), "udp": slices.Concat(ipv4Fields, udpFields),
		"ipv6": ipv6Fields, "tcp6": slices.Concat(ipv6Fields, tcpFields), "udp6": slices.Concat(ipv6Fields, udpFields), "arp": arpFields,
	}
)

func pick[T any](m pipelineMaker, choices ...T) T { return choices[m.IntN(len(choices))] }

func (m pipelineMaker) edits(protocol string) (actions []string) {
	for range m.IntN(4) {
		field := pick(m, slices.Concat(anyFields, fieldsOf[protocol], fieldsOf[protocol])...)
		actions = append(actions, fmt.Sprintf("set_field:%s->%s", pick(m, field.values...), field.name))
	}
	if protocol != "" && protocol != "arp" && m.IntN(3) == 0 {
		actions = append(actions, pick(m, "dec_ttl", "mod_nw_ttl:40"))
	}
	return actions
}

// destination may name one of so many groups.
func (m pipelineMaker) destination(groups int) string {
	if groups > 0 && m.IntN(3) == 0 {
		return fmt.Sprint("group:", 1+m.IntN(groups))
	}
	return pick(m, "output:1", "output:2", "output:3", "output:4", "IN_PORT", "CONTROLLER")
}

func (m pipelineMaker) flows() string {
	var lines []string
	for number := range madeTables {
		for priority := range 8 {
			lines = append(lines, m.flow(number, priority))
		}
	}
	return strings.Join(lines, "\n")
}

// flow matches everything at priority 0.
func (m pipelineMaker) flow(number, priority int) string {
	match, protocol := []string{fmt.Sprintf("table=%d,priority=%d", number, priority)}, ""
	var actions []string
	if priority > 0 {
		protocol = pick(m, protocols...)
		field := pick(m, slices.Concat(anyFields, fieldsOf[protocol], []madeField{{"metadata", someSmall}, {"in_port", []string{"1", "2"}}})...)
		if match = append(match, protocol); m.IntN(3) > 0 {
			match = append(match, field.name+"="+pick(m, field.values...))
		}
		switch m.IntN(6) {
		case 0:
			match, actions = append(match, "dl_vlan=5"), []string{pick(m, "pop_vlan", "mod_vlan_vid:6", "mod_vlan_pcp:3")}
		case 1:
			match, actions = append(match, "vlan_tci=0"), []string{"push_vlan:0x8100", "mod_vlan_vid:5"}
		}
	}
	for range m.IntN(3) {
		if actions = append(actions, m.edits(protocol)...); m.IntN(2) == 0 {
			actions = append(actions, m.destination(madeGroups))
		}
	}
	if m.IntN(8) == 0 {
		actions = append(actions, "clear_actions")
	}
	if m.IntN(2) == 0 {
		set := append(m.edits(protocol), m.destination(madeGroups))
		m.Shuffle(len(set), func(i, j int) { set[i], set[j] = set[j], set[i] })
		actions = append(actions, "write_actions("+strings.Join(set, ",")+")")
	}
	if later := madeTables - 1 - number; later > 0 && m.IntN(5) > 0 {
		actions = append(actions, fmt.Sprintf("write_metadata:%d/%d,goto_table:%d", m.IntN(3), 1+m.IntN(3), number+1+m.IntN(min(later, 2))))
	}
	return strings.Join(match, ",") + " actions=" + strings.Join(actions, ",")
}

// groups come in pairs, each of which may lead to the pairs before it.
func (m pipelineMaker) groups() string {
	var lines []string
	for n := range madeGroups {
		kind, buckets := pick(m, "all", "all", "indirect", "ff", "select"), 1+m.IntN(3)
		line := fmt.Sprintf("group_id=%d,type=%s", n+1, kind)
		// The two switches hash differently, so a select group has no choice here.
		if kind == "indirect" || kind == "select" {
			buckets = 1
		}
		// By its default method, Open vSwitch 3.1 fails an assertion when an action set is waiting.
		if kind == "select" {
			line += ",selection_method=hash"
		}
		for range buckets {
			actions := append(m.edits(pick(m, protocols...)), m.destination(n/2*2))
			if last := &actions[len(actions)-1]; kind == "select" && *last == "CONTROLLER" {
				*last = "IN_PORT" // or it would be a sharing group
			}
			m.Shuffle(len(actions), func(i, j int) { actions[i], actions[j] = actions[j], actions[i] })
			line += ",bucket=" + map[string]string{"ff": "watch_port:1,"}[kind] + "actions=" + strings.Join(actions, ",")
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

func (m pipelineMaker) arrival(t *testing.T, serial int) arrival {
	const tcp, udp = 6, 17
	var h table.Header
	set := func(values []table.Value, fields ...table.Field) {
		for _, field := range fields {
			h[field] = pick(m, values...)
		}
	}
	set(numbers(0x020000000001, 0x020000000002), table.EthSrc, table.EthDst, table.ARPSHA, table.ARPTHA)
	set(addresses(someIPv4), table.IPv4Src, table.IPv4Dst, table.ARPSPA, table.ARPTPA)
	set(addresses(someIPv6), table.IPv6Src, table.IPv6Dst)
	set(numbers(0, 53, 65535, m.Uint64N(65536)), table.TCPSrc, table.TCPDst, table.UDPSrc, table.UDPDst)
	set(numbers(0, 1, 2), table.IPECN, table.VLANPCP)
	set(numbers(1, 2), table.ARPOp)
	set(numbers(0, 9, 63), table.IPDSCP)
	set(numbers(m.Uint64N(1<<20)), table.IPv6FLabel)
	set(numbers(0, 0, table.VLANPresent|5), table.VLANVID)
	set(numbers(0x0800, 0x0800, 0x86dd, 0x86dd, 0x0806), table.EthType)
	set(numbers(tcp, udp, map[bool]uint64{true: 1, false: 58}[h[table.EthType].Lo == 0x0800]), table.IPProto)
	frame := buildFrame(t, &h, 64, serial)
	if ip := frame[14:]; h[table.EthType].Lo == 0x0800 && h[table.VLANVID].IsZero() && ip[9] == udp && m.IntN(4) == 0 {
		ip[26], ip[27] = 0, 0 // no checksum
	}
	return arrival{1 + m.Uint32N(generalPorts), frame}
}

func numbers(all ...uint64) (values []table.Value) {
	for _, n := range all {
		values = append(values, table.Number(n))
	}
	return values
}

func addresses(all []string) (values []table.Value) {
	for _, text := range all {
		var value table.Value
		for _, b := range netip.MustParseAddr(text).AsSlice() {
			value = value.Shl(8).Or(table.Number(uint64(b)))
		}
		values = append(values, value)
	}
	return values
}
