package openflow

import (
	"encoding/hex"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/ovstest"
	"fsngen/table"
)

// printed is what Open vSwitch makes of a message.
func printed(t *testing.T, m Message) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), ovstest.Tool(t, "ovs-ofctl"), "ofp-print", hex.EncodeToString(m), "2").CombinedOutput()
	require.NoError(t, err, "%s", output)
	return string(output)
}

func parseFlow(t testing.TB, line string) Flow {
	t.Helper()
	file, err := table.ParseFlows(strings.NewReader(line), "test.flows")
	require.NoError(t, err)
	f := Flow{Flow: file.Flows[0]}
	f.Instructions, err = InstructionsOf(file, f.Flow)
	require.NoError(t, err)
	f.Line, f.Actions = 0, f.Instructions.String()
	return f
}

// sampleFlows has every action and instruction, and every field that Open vSwitch knows.
var sampleFlows = []string{
	"table=1,priority=7,cookie=0x12,idle_timeout=3,hard_timeout=4,in_port=2,metadata=0x10/0xf0,tun_id=5 actions=drop",
	"dl_src=02:00:00:00:00:01,dl_dst=01:00:00:00:00:00/01:00:00:00:00:00,dl_vlan=5,dl_vlan_pcp=3 actions=mod_vlan_vid:9,mod_vlan_pcp:2,pop_vlan,output:1",
	"tcp,nw_src=10.0.0.0/8,nw_dst=1.2.3.4,ip_dscp=4,nw_ecn=1,tp_src=0x100/0xff00,tp_dst=80 actions=dec_ttl,mod_nw_ttl:9,CONTROLLER:96,NORMAL",
	"udp,udp_src=1,udp_dst=2 actions=mod_dl_src:02:00:00:00:00:02,mod_dl_dst:02:00:00:00:00:03,push_vlan:0x8100,IN_PORT,ALL,FLOOD",
	"sctp,sctp_src=1,sctp_dst=2 actions=group:3,clear_actions,write_actions(output:2,CONTROLLER:7),write_metadata:0x1/0xf,goto_table:4",
	"icmp,icmp_type=3,icmp_code=1 actions=push_mpls:0x8847,set_mpls_label(77),set_mpls_tc(2),set_mpls_ttl(8)",
	"arp,arp_op=1,arp_spa=1.0.0.0/8,arp_tpa=2.0.0.1,arp_sha=02:00:00:00:00:04,arp_tha=02:00:00:00:00:05 actions=clear_actions",
	"icmp6,ipv6_src=2001:db8::/32,ipv6_dst=::1,ipv6_label=0x12345,icmpv6_type=135,icmpv6_code=0,nd_target=::2,nd_sll=02:00:00:00:00:06 actions=drop",
	"icmp6,icmpv6_type=136,nd_tll=02:00:00:00:00:07 actions=goto_table:1",
	"mpls,mpls_label=1000,mpls_tc=1,mpls_bos=1 actions=dec_mpls_ttl,pop_mpls:0x0800",
	"vlan_tci=0/0x1fff actions=push_vlan:0x8100,set_field:250->vlan_vid,write_metadata:0x5/0xff",
}

// A flow comes back the same through Open vSwitch's printer and the table reader, and through the decoder.
func TestFlowModsAgreeWithOpenVSwitch(t *testing.T) {
	for _, line := range sampleFlows {
		mod := FlowMod{Flow: parseFlow(t, line), Filter: Filter{OutPort: PortAny, OutGroup: AnyGroup}}
		_, said, found := strings.Cut(printed(t, mod.Message(1)), "ADD ")
		require.True(t, found, line)
		said = strings.NewReplacer("table:1 ", "table=1,", "cookie:", "cookie=", "idle:", "idle_timeout=", "hard:", "hard_timeout=").Replace(said)
		assert.Equal(t, mod.Flow, parseFlow(t, said), said)

		decoded, err := Decode(mod.Message(1))
		require.NoError(t, err)
		assert.Equal(t, mod, decoded)
	}
}

// Open vSwitch reads from each reply and event the values that went in.
func TestRepliesAgreeWithOpenVSwitch(t *testing.T) {
	stats := FlowStats{Flow: parseFlow(t, sampleFlows[0]), Age: 1500 * time.Millisecond, Packets: 11, Bytes: 1 << 40}
	frame, _ := hex.DecodeString("ffffffffffff020000000001" + "88b5" + "0102")
	port := Port{Number: 3, Address: [6]byte{2, 0, 0, 0, 0, 3}, Name: "port3"}
	part := func(p Part, record []byte) Message { return p.Reply(1, record)[0] }
	features := TableFeatures{Table: 2, Name: "acl", Entries: 40, Fields: []table.Field{table.InPort, table.EthDst}, Next: []uint8{3, 4}}
	for _, c := range []struct {
		m    Message
		want []string
	}{
		{Hello(), []string{"version bitmap: 0x04"}},
		{FeaturesReply(1, 0xabc, 8), []string{"dpid:0000000000000abc", "n_tables:8, n_buffers:0", "FLOW_STATS TABLE_STATS PORT_STATS GROUP_STATS"}},
		{Config{200}.Reply(1), []string{"frags=normal miss_send_len=200"}},
		{PacketIn{InPort: 2, Miss: true, Table: 1, Cookie: 9, Frame: frame}.Message(),
			[]string{"table_id=1 cookie=0x9 total_len=16 in_port=2 (via no_match) data_len=16 (unbuffered)", "dl_type=0x88b5"}},
		{PacketIn{InPort: 2, Cookie: NoCookie, Frame: frame}.Message(), []string{"): total_len=16 in_port=2 (via action)"}},
		{stats.Removed(HardTimeout), []string{"priority=7,", "reason=hard table_id=1 cookie:0x12 duration1.500s idle3 hard4 pkts11 bytes1099511627776"}},
		{port.Status(), []string{"MOD: 3(port3): addr:02:00:00:00:00:03", "LINK_DOWN"}},
		{part(FlowPart, stats.Record()),
			[]string{"cookie=0x12, duration=1.500s, table=1, n_packets=11, n_bytes=1099511627776, idle_timeout=3, hard_timeout=4, priority=7,"}},
		{part(AggregatePart, Aggregate(1, 2, 3)), []string{"packet_count=1 byte_count=2 flow_count=3"}},
		{part(DescriptionPart, Description("a", "b", "c", "d", "e")), []string{"Manufacturer: a\nHardware: b\nSoftware: c\nSerial Num: d\nDP Description: e"}},
		{part(TablePart, TableStats(2, 5, 8, 6)), []string{"table 2", "active=5", "lookup=8", "matched=6"}},
		{part(PortPart, PortStats{3, 1, 2, 30, 40, time.Second}.Record()), []string{"port  3: rx pkts=1, bytes=30, drop=?", "tx pkts=2, bytes=40", "duration=1s"}},
		{part(GroupPart, GroupStats{4, 2, time.Second, []uint64{9, 5, 4}, []uint64{90, 50, 40}}.Record()), []string{"group_id=4,duration=1s,ref_count=2,packet_count=9,byte_count=90", "bucket1:packet_count=4,byte_count=40"}},
		{part(GroupFeaturesPart, GroupFeatures(16, true, nil)), []string{"Types:  0xf", "max_groups=0x10", "push_vlan"}},
		{part(TableFeaturesPart, features.Record()), []string{`table 2 ("acl")`, "max_entries=40", "next tables: 3-4", "arbitrary mask: eth_dst", "in_port_oxm"}},
	} {
		said := printed(t, c.m)
		assert.NotContains(t, said, "***")
		for _, want := range c.want {
			assert.Contains(t, said, want)
		}
	}
}

// Open vSwitch gives each error's numbers the name that it has here. The errors are read from the source, so that none is missed.
func TestErrorsAgreeWithOpenVSwitch(t *testing.T) {
	source, err := parser.ParseFile(token.NewFileSet(), "errors.go", nil, 0)
	require.NoError(t, err)
	// It takes a few names from other versions of OpenFlow.
	checked, otherNames := 0, strings.NewReplacer("BRC_BAD_STAT", "BRC_BAD_MULTIPART", "BAD_VENDOR", "BAD_EXPERIMENTER", "BPC_BAD_LEN", "TFFC_BAD_LEN", "IS_SECONDARY", "IS_SLAVE")
	ast.Inspect(source, func(node ast.Node) bool {
		if literal, is := node.(*ast.CompositeLit); is {
			part := func(i int) string { return literal.Elts[i].(*ast.BasicLit).Value }
			kind, _ := strconv.Atoi(part(0))
			code, _ := strconv.Atoi(part(1))
			e := Error{uint16(kind), uint16(code), strings.Trim(part(2), `"`)}
			assert.Contains(t, otherNames.Replace(printed(t, e.Reply(New(TypeBarrierRequest, 1, nil)))), ": "+e.Name+"\n")
			checked++
		}
		return true
	})
	assert.Greater(t, checked, 50)
}
