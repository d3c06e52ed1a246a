package golden

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

// Pieces of frames, in hexadecimal.
const (
	macs     = "020000000002 020000000001 "
	udpTTL64 = "4500001c 00000000 4011 66cf 0a000001 0a000002 00350036 00080000"
	udpTTL63 = "4500001c 00000000 3f11 67cf 0a000001 0a000002 00350036 00080000"
	plainUDP = "0800 " + udpTTL64
)

func frameOf(t *testing.T, afterAddresses string) []byte {
	frame, err := hex.DecodeString(strings.ReplaceAll(macs+afterAddresses, " ", ""))
	require.NoError(t, err)
	return frame
}

func switchOf(t *testing.T, flowLines string) *Switch {
	flows, err := table.ParseFlows(strings.NewReader(strings.ReplaceAll(flowLines, ";", "\n")), "flows")
	require.NoError(t, err)
	groups, err := table.ParseGroups(strings.NewReader("group_id=1,type=all,bucket=dec_ttl,output:2,bucket=output:3"), "groups")
	require.NoError(t, err)
	s, err := NewSwitch(flows, groups, nil, 4)
	require.NoError(t, err)
	return s
}

// Actions and instructions give the frames that OpenFlow 1.3 describes, for a frame on port 1 with port 4 down.
func TestSwitchOutputs(t *testing.T) {
	for _, c := range []struct {
		flows, in string
		out       map[uint32]string
	}{
		{"actions=1,4,5,controller", plainUDP, map[uint32]string{0: plainUDP}},
		{"actions=flood,dec_ttl,in_port", plainUDP, map[uint32]string{2: plainUDP, 3: plainUDP, 1: "0800" + udpTTL63}},
		{"actions=group:1,controller", plainUDP, map[uint32]string{2: "0800" + udpTTL63, 3: plainUDP, 0: plainUDP}},
		{"actions=2,mod_nw_ttl:1,dec_ttl,3", plainUDP, map[uint32]string{2: plainUDP}},
		// A UDP checksum of zero stays zero, and a later fragment has no ports.
		{"udp actions=mod_nw_dst:10.0.0.3,mod_tp_dst:9,2", plainUDP, map[uint32]string{2: "0800 4500001c 00000000 4011 66ce 0a000001 0a000003 00350009 00080000"}},
		{"udp actions=mod_nw_dst:10.0.0.3,mod_tp_dst:9,2", "0800 4500001c 00000001 4011 66ce 0a000001 0a000002 00350036 00081234",
			map[uint32]string{2: "0800 4500001c 00000001 4011 66cd 0a000001 0a000003 00350036 00081234"}},
		{"actions=push_vlan:0x88a8,2", "8100 f005" + plainUDP, map[uint32]string{2: "88a8 e005 8100 f005" + plainUDP}},
		{"actions=push_mpls:0x8847,push_mpls:0x8848,2", plainUDP, map[uint32]string{2: "8848 00000040 00000140" + udpTTL64}},
		{"actions=pop_mpls:0x0800,goto_table:1;table=1,udp,tp_src=53,actions=dec_ttl,2", "8847 00001109" + udpTTL64, map[uint32]string{2: "0800" + udpTTL63}},
		{"actions=dec_ttl,2", "0024 aaaa03000000" + plainUDP, map[uint32]string{2: "0024 aaaa03000000 0800" + udpTTL63}},
		{"actions=mod_vlan_vid:7,goto_table:2;table=2,dl_vlan=7,actions=2", plainUDP, map[uint32]string{2: "8100 0007" + plainUDP}},
		{"actions=write_actions(2,mod_vlan_vid:7,pop_vlan),goto_table:1;table=1,actions=write_actions(3)", "8100 e005" + plainUDP, map[uint32]string{3: "8100 0007" + plainUDP}},
		{"actions=write_actions(group:1,controller)", plainUDP, map[uint32]string{2: "0800" + udpTTL63, 3: plainUDP}},
		{"actions=write_actions(dec_ttl),goto_table:1;table=1,actions=clear_actions,write_actions(2)", plainUDP, map[uint32]string{2: plainUDP}},
	} {
		result := switchOf(t, c.flows).Forward(1, frameOf(t, c.in), SwitchState{Down: map[uint32]bool{4: true}})
		assert.Equal(t, FrameForwarded, result.Verdict, c.flows)
		assert.Len(t, result.Outputs, len(c.out), c.flows)
		for _, out := range result.Outputs {
			assert.Equal(t, frameOf(t, c.out[out.Port]), out.Frame, "%s, port %d", c.flows, out.Port)
		}
	}
}

// A frame of which no copy leaves is given the reason of the last copy to die.
func TestSwitchDropReasons(t *testing.T) {
	for _, c := range []struct {
		flows, in string
		want      FrameVerdict
	}{
		{"actions=1", plainUDP, NoOutput},
		{"actions=2", "08", Runt},
		{"actions=2", strings.Repeat("00", MaxFrameBytes-11), Oversize},
		{"actions=write_actions(2),goto_table:1", plainUDP, TableMiss},
		{"actions=dec_mpls_ttl,2", "8847 00001101", TTLExpired},
		{"actions=pop_mpls:0x0800,2", "8847 0000", BadEdit},
		{"actions=push_vlan:0x8100,push_vlan:0x8100,2", "8100 0001 8100 0002 0800", BadEdit},
		{"actions=group:9,normal", plainUDP, NoRoute},
		{"actions=normal,group:9", plainUDP, NoBucket},
	} {
		router := switchOf(t, c.flows)
		router.SetFeatures(Features{Routes: true})
		result := router.Forward(1, frameOf(t, c.in), SwitchState{})
		assert.Equal(t, c.want, result.Verdict, c.flows)
		assert.Empty(t, result.Outputs, c.flows)
	}
}

// Each update shows in the next frame, and a refused one changes nothing.
func TestSwitchUpdates(t *testing.T) {
	s := switchOf(t, "actions=normal")
	outcome := func() string {
		result := s.Forward(1, frameOf(t, plainUDP), SwitchState{})
		text := result.Verdict.String()
		for _, out := range result.Outputs {
			text += fmt.Sprint(" ", out.Port)
		}
		return text
	}
	host := netip.MustParsePrefix("10.0.0.2/32")
	s.SetRoute(table.Route{Prefix: netip.MustParsePrefix("10.0.0.0/8"), NextHop: "4"})
	s.SetRoute(table.Route{Prefix: host, NextHop: "group:1"})
	require.ErrorContains(t, s.SetGroup(table.Group{ID: 1, Buckets: []table.Bucket{{Actions: "normal"}}}), "NORMAL cannot be in a bucket")
	assert.Equal(t, "forwarded 2 3", outcome())
	assert.True(t, s.DeleteGroup(1))
	assert.Equal(t, "no bucket", outcome())
	assert.True(t, s.DeleteRoute(host))
	assert.Equal(t, "forwarded 4", outcome())

	require.NoError(t, s.SetFlow(table.Flow{Priority: 40000, Actions: "3"}))
	require.Error(t, s.SetFlow(table.Flow{Priority: 40000, Actions: "exit"}))
	assert.Equal(t, "forwarded 3", outcome())
	assert.True(t, s.DeleteFlow(table.Flow{Priority: 40000}))
	assert.Equal(t, "forwarded 4", outcome())
}

// A header counts only if it is whole, and lies within both its IP packet and the bytes that the parser sees.
func TestParserNeedsWholeHeaders(t *testing.T) {
	ipv6 := func(optionBytes int) string {
		return fmt.Sprintf("86dd 60000000 ffff 0040 %064x 11%02x %s 00350036 00080000", 1, optionBytes/8-1, strings.Repeat("00", optionBytes-2))
	}
	for frame, port := range map[string]uint64{
		plainUDP: 53, plainUDP[:len(plainUDP)-2]: 0, strings.Replace(plainUDP, "001c", "001b", 1): 0, ipv6(192): 53, ipv6(200): 0,
	} {
		header := ParseFrame(frameOf(t, frame))
		assert.Equal(t, table.Number(17), header[table.IPProto], frame)
		assert.Equal(t, table.Number(port), header[table.UDPSrc], frame)
	}
}

// ipv6_exthdr flags a repeat or an order that RFC 8200 does not recommend.
func TestExtensionFlags(t *testing.T) {
	assert.EqualValues(t, 0x7e, extensionFlags([]byte{0, 60, 43, 44, 51, 50}))
	assert.EqualValues(t, 0x29, extensionFlags([]byte{60, 43, 60, 59}))
	assert.EqualValues(t, 0x08|unexpectedRepeat, extensionFlags([]byte{60, 60, 60, 6}))
	assert.EqualValues(t, 0x60|unexpectedSequence, extensionFlags([]byte{43, 0, 6}))
}

// Open vSwitch 3.1 sends this frame to port 2 alone, with the last address.
func TestABucketIsAnActionSet(t *testing.T) {
	flows, err := table.ParseFlows(strings.NewReader("actions=group:5"), "flows")
	require.NoError(t, err)
	groups, err := table.ParseGroups(strings.NewReader(
		"group_id=5,type=indirect,bucket=output:3,mod_dl_dst:02:00:00:00:bb:06,output:2,mod_dl_dst:02:00:00:00:bb:07"), "groups")
	require.NoError(t, err)
	model, err := NewSwitch(flows, groups, nil, 3)
	require.NoError(t, err)
	want := append([]byte{2, 0, 0, 0, 0xbb, 7}, make([]byte, 54)...)
	assert.Equal(t, []FrameOutput{{Port: 2, Frame: want}}, model.Forward(1, make([]byte, 60), SwitchState{}).Outputs)
}
