package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

var (
	bareEdits = map[string]ActionKind{"pop_vlan": PopVLAN, "strip_vlan": PopVLAN, "dec_ttl": DecTTL, "dec_nw_ttl": DecTTL, "dec_mpls_ttl": DecMPLSTTL}

	valuedEdits = map[string]ActionKind{
		"pop_mpls": PopMPLS, "push_mpls": PushMPLS, "push_vlan": PushVLAN, "mod_dl_dst": SetEthDst, "mod_dl_src": SetEthSrc,
		"mod_vlan_vid": SetVLANVID, "set_vlan_vid": SetVLANVID, "mod_vlan_pcp": SetVLANPCP, "set_vlan_pcp": SetVLANPCP,
		"set_mpls_label": SetMPLSLabel, "set_mpls_tc": SetMPLSTC, "set_mpls_ttl": SetMPLSTTL, "mod_nw_ttl": SetIPTTL, "set_nw_ttl": SetIPTTL,
		"mod_nw_src": SetIPv4Src, "mod_nw_dst": SetIPv4Dst, "mod_nw_ecn": SetECN, "set_queue": SetQueue,
	}

	settableFields = map[string]ActionKind{
		"eth_dst": SetEthDst, "dl_dst": SetEthDst, "eth_src": SetEthSrc, "dl_src": SetEthSrc,
		"dl_vlan": SetVLANVID, "vlan_vid[0..11]": SetVLANVID, "vlan_tci[0..11]": SetVLANVID,
		"vlan_pcp": SetVLANPCP, "dl_vlan_pcp": SetVLANPCP, "vlan_tci[13..15]": SetVLANPCP,
		"mpls_label": SetMPLSLabel, "mpls_tc": SetMPLSTC, "mpls_ttl": SetMPLSTTL, "nw_ttl": SetIPTTL, "ip_ttl": SetIPTTL,
		"ipv6_src[64..127]": SetIPv6SrcHigh, "ipv6_src[0..63]": SetIPv6SrcLow, "ipv6_dst[64..127]": SetIPv6DstHigh, "ipv6_dst[0..63]": SetIPv6DstLow,
	}

	// argumentBits leaves out the edits whose value is as wide as their field.
	argumentBits = map[ActionKind]int{
		PopMPLS: 16, PushMPLS: 16, PushVLAN: 16, SetVLANVID: 12, SetMPLSTTL: 8, SetIPTTL: 8, SetQueue: 8,
		SetIPv6SrcHigh: 64, SetIPv6SrcLow: 64, SetIPv6DstHigh: 64, SetIPv6DstLow: 64,
	}

	pushableTypes = map[ActionKind][]uint64{PushMPLS: {0x8847, 0x8848}, PushVLAN: {0x8100, 0x88a8}}
)

// ParseActions reads a list of actions without instructions, such as a bucket's. Ports numbers the named ports, and may be nil.
func ParseActions(text string, ports map[string]uint32) ([]Action, error) {
	terms, err := ofctl.SplitActions(text)
	if err != nil {
		return nil, err
	}
	var all []Action
	for _, term := range terms {
		if instructionSteps[term.Name] != applyStep {
			return nil, fmt.Errorf("%s cannot be in a bucket or in write_actions; put it among a flow's instructions", format.Quote(term.Text))
		}
		actions, err := actionsOf(term, ports)
		if err != nil {
			return nil, err
		}
		all = append(all, actions...)
	}
	return all, nil
}

// actionsOf returns what the term does, which may take several actions.
func actionsOf(t ofctl.ActionTerm, ports map[string]uint32) ([]Action, error) {
	if kind, is := bareEdits[t.Name]; is {
		if kind == DecTTL { // it may list the controllers to tell of an expiry
			t.Argument = strings.Trim(t.Argument, "0123456789, ")
		}
		return []Action{{Kind: kind}}, t.CheckBare()
	}
	if kind, is := valuedEdits[t.Name]; is {
		return parseEdit(t, kind, t.Argument)
	}
	switch t.Name {
	case "set_field", "load":
		return parseSetField(t)
	case "mod_nw_tos", "mod_tp_src", "mod_tp_dst":
		return parseNamedField(t, strings.TrimPrefix(t.Name, "mod_"), t.Argument)
	case "enqueue":
		port, queue, _ := strings.Cut(strings.ReplaceAll(t.Argument, ",", ":"), ":")
		chosen, badQueue := parseEdit(t, SetQueue, queue)
		output, badPort := parseOutput(t, port, ports)
		return slices.Concat(chosen, output, []Action{{Kind: SetQueue}}), cmp.Or(badQueue, badPort)
	case "group":
		id, err := ofctl.ParseGroupID(t.Argument)
		return []Action{{ToGroup, uint64(id)}}, err
	case "check_route":
		var port uint8
		var mtu uint16
		if _, err := fmt.Sscanf(t.Text, checkRouteFormat, &port, &mtu); err != nil {
			return nil, t.BadArgument("a port and an MTU, as in check_route(port=1,mtu=1500)")
		}
		return []Action{NewCheckRoute(port, mtu)}, nil
	case "controller":
		return []Action{{Output, PortController}}, checkController(t)
	case "output":
		if strings.ContainsAny(t.Argument, "=[") && t.Argument[0] != '"' {
			return nil, fmt.Errorf("%s is not supported: the switch sends whole frames to fixed ports; write output:PORT", format.Quote(t.Text))
		}
		return parseOutput(t, t.Argument, ports)
	}
	if number, name, err := ofctl.ParsePort(t.Text); err == nil && t.Argument == "" && (number != 0 || ports[name] != 0 || t.LooksLikePort()) {
		return parseOutput(t, t.Text, ports)
	}
	return nil, fmt.Errorf("action %s is not supported; the switch can output, use groups, meters and queues, push and pop VLAN tags and MPLS labels, "+
		"and set fields and TTLs", format.Quote(t.Text))
}

func parseEdit(t ofctl.ActionTerm, kind ActionKind, text string) ([]Action, error) {
	how, bits := inDecimal, argumentBits[kind]
	if field, sets := kind.Field(); sets && bits == 0 {
		how, bits = notations[field], field.Bits()
	}
	value, err := parseWhole(t, text, how, bits)
	if types, pushes := pushableTypes[kind]; pushes && !slices.Contains(types, value.Lo) {
		return nil, t.BadArgument(fmt.Sprintf("%#x or %#x", types[0], types[1]))
	}
	return []Action{{kind, value.Lo}}, err
}

// parseWhole reads the value of a whole field.
func parseWhole(t ofctl.ActionTerm, text string, how notation, bits int) (Value, error) {
	examples := map[notation]string{
		asMAC: "a MAC address such as 00:11:22:33:44:55", asIPv4: "an IPv4 address such as 10.1.2.3", asIPv6: "an IPv6 address such as 2001:db8::1",
	}
	value, mask, ok := parseMasked(text, how, bits)
	if !ok {
		return value, t.BadArgument(cmp.Or(examples[how], expectedValue(how, bits)))
	} else if mask != Ones(bits) {
		return value, fmt.Errorf("%s is not supported: it sets part of a field; leave the mask out", format.Quote(t.Text))
	}
	return value, nil
}

// parseNamedField sets a field by any of its names. tp_src and tp_dst stand for TCP's port and for UDP's.
func parseNamedField(t ofctl.ActionTerm, name, text string) ([]Action, error) {
	spelled, known := spellings[name]
	if !known || len(SetField(spelled.field, Value{})) == 0 {
		return nil, fmt.Errorf("%s of %s is not supported; the switch can set the whole of an Ethernet, IP or ARP address, a TCP or UDP port, "+
			"vlan_vid, vlan_pcp, mpls_label, mpls_tc, mpls_ttl, ip_dscp, ip_ecn, nw_ttl, arp_op and tun_id", t.Name, format.Quote(name))
	}
	value, err := parseWhole(t, text, notations[spelled.field], spelled.bits())
	if spelled.packing == asTOS {
		if value.Lo&3 != 0 {
			return nil, t.BadArgument("the DSCP times four, and set the two low bits with mod_nw_ecn")
		}
		value = value.Shr(2)
	}
	if udp, both := map[string]Field{"tp_src": UDPSrc, "tp_dst": UDPDst}[name]; both {
		return append(SetField(spelled.field, value), SetField(udp, value)...), err
	}
	return SetField(spelled.field, value), err
}

func parseSetField(t ofctl.ActionTerm) ([]Action, error) {
	value, field, ok := assignmentOf(t)
	if !ok {
		return nil, t.BadArgument(t.Name + ":VALUE->FIELD")
	}
	if kind, is := settableFields[field]; is {
		return parseEdit(t, kind, value)
	}
	number, err := strconv.ParseUint(value, 0, 16)
	switch field {
	case "vlan_vid":
		if err != nil || number > vidMask {
			return nil, t.BadArgument("a VLAN from 0 to 4095, with or without the tag bit 0x1000, and no mask")
		}
		return []Action{{SetVLANVID, number & vidBits}}, nil
	case "vlan_tci":
		if err != nil || number&VLANPresent == 0 {
			return nil, t.BadArgument("16 bits with the tag bit 0x1000 and no mask, or use pop_vlan")
		}
		return []Action{{SetVLANVID, number & vidBits}, {SetVLANPCP, number >> pcpShift}}, nil
	}
	return parseNamedField(t, field, value)
}

// checkController admits the settings that change neither the frame nor its way through the switch.
func checkController(t ofctl.ActionTerm) error {
	if _, err := strconv.ParseUint(t.Argument, 0, 16); err == nil {
		return nil
	}
	for _, setting := range ofctl.ActionTerms(t.Argument) {
		if !slices.Contains([]string{"max_len", "reason", "id"}, setting.Name) {
			return fmt.Errorf("%s is not supported; write controller, controller:LENGTH, or only max_len, reason and id in parentheses", format.Quote(t.Text))
		}
	}
	return nil
}

func parseOutput(t ofctl.ActionTerm, text string, ports map[string]uint32) ([]Action, error) {
	port, name, err := ofctl.ParsePort(text)
	if err != nil {
		return nil, fmt.Errorf("output: %w", err)
	}
	if name != "" {
		if port = ports[name]; port == 0 {
			return nil, fmt.Errorf("output: no port is named %s; give its number", format.Quote(name))
		}
	}
	reserved := []uint32{PortIngress, PortNormal, PortFlood, PortAll, PortController, PortLocal}
	if port == 0 || port > ofctl.LastPhysicalPort && !slices.Contains(reserved, port) {
		return nil, fmt.Errorf("%s is not supported; output to a port from 1 up, or to IN_PORT, ALL, FLOOD, NORMAL, LOCAL or CONTROLLER", format.Quote(t.Text))
	}
	return []Action{{Output, uint64(port)}}, nil
}

// assignmentOf takes apart set_field or load. The field comes back as a bare name, with its bits unless they are all of it.
func assignmentOf(t ofctl.ActionTerm) (value, field string, ok bool) {
	if t.Name != "set_field" && t.Name != "load" {
		return "", "", false
	}
	value, field, ok = strings.Cut(t.Argument, "->")
	field = bareName(strings.ToLower(field))
	if whole, bits, sliced := strings.Cut(field, "["); sliced {
		if known, is := spellings[whole]; is && bits == fmt.Sprintf("0..%d]", known.bits()-1) {
			field = whole
		}
	}
	return value, field, ok
}
