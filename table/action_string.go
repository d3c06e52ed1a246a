package table

import (
	"fmt"
	"strings"
)

var actionFormats = map[ActionKind]string{
	PopMPLS: "pop_mpls:0x%04x", PushMPLS: "push_mpls:0x%04x", PushVLAN: "push_vlan:0x%04x",
	SetVLANVID: "mod_vlan_vid:%d", SetVLANPCP: "mod_vlan_pcp:%d", SetIPTTL: "mod_nw_ttl:%d",
	SetMPLSLabel: "set_mpls_label(%d)", SetMPLSTC: "set_mpls_tc(%d)", SetMPLSTTL: "set_mpls_ttl(%d)", ToGroup: "group:%d",
}

// String gives the action as ovs-ofctl takes it. It reads back the same.
func (a Action) String() string {
	if format, known := actionFormats[a.Kind]; known {
		return fmt.Sprintf(format, a.Arg)
	}
	switch a.Kind {
	case PopVLAN:
		return "pop_vlan"
	case DecTTL:
		return "dec_ttl"
	case DecMPLSTTL:
		return "dec_mpls_ttl"
	case SetEthDst:
		return string(appendValue([]byte("mod_dl_dst:"), EthDst, Number(a.Arg)))
	case SetEthSrc:
		return string(appendValue([]byte("mod_dl_src:"), EthSrc, Number(a.Arg)))
	case Output:
		return outputString(uint32(a.Arg))
	}
	return fmt.Sprintf("ActionKind(%d):%d", int(a.Kind), a.Arg)
}

func outputString(port uint32) string {
	switch {
	case port == PortController:
		return "CONTROLLER:65535"
	case port >= firstReservedPort:
		return string(appendPort(nil, port))
	}
	return string(appendPort([]byte("output:"), port))
}

// String gives the instructions as ovs-ofctl takes them after "actions=". They read back the same.
func (in Instructions) String() string {
	terms := actionStrings(in.Apply)
	if in.Clear {
		terms = append(terms, "clear_actions")
	}
	if len(in.Write) > 0 {
		terms = append(terms, "write_actions("+strings.Join(actionStrings(in.Write), ",")+")")
	}
	if in.MetadataMask != 0 {
		terms = append(terms, fmt.Sprintf("write_metadata:%#x/%#x", in.Metadata, in.MetadataMask))
	}
	if in.Goto != 0 {
		terms = append(terms, fmt.Sprintf("goto_table:%d", in.Goto))
	}
	if len(terms) == 0 {
		return "drop"
	}
	return strings.Join(terms, ",")
}

func actionStrings(actions []Action) []string {
	terms := make([]string, len(actions))
	for i, action := range actions {
		terms[i] = action.String()
	}
	return terms
}
