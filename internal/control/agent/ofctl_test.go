package agent

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// A UDP packet with a TTL of 64, and its parts.
const (
	macs      = "020000000002020000000001"
	udpPacket = "08004500001c00000000401166cf0a0000010a000002" + "0001000200080000"
	udpFrame  = macs + udpPacket
)

// A production pipeline reads back unchanged: as it boots, after add-flows, and after replace-flows.
func TestFaucetThroughOfctl(t *testing.T) {
	path := corpus.Path(t, "flows/faucet-redcables-router.flows")
	t.Parallel()
	file, err := table.ReadFlows(path)
	require.NoError(t, err)
	r := start(t, generate(t, hdlgen.Tables{Flows: file}, 23), nil, Options{})
	assert.Empty(t, r.ofctl("diff-flows", path))

	r.ofctl("del-flows")
	r.holds()
	r.ofctl("add-flows", path)
	r.holds(strings.Split(strings.TrimSpace(string(file.Text)), "\n")...)
	assert.Empty(t, r.ofctl("diff-flows", path))
	assert.Equal(t, 582, strings.Count(r.ofctl("dump-flows"), "cookie="))

	r.ofctl("del-flows", "table=0,in_port=1")
	r.ofctl("mod-flows", "table=1 actions=drop")
	_, err = r.tryOfctl("diff-flows", path)
	require.Error(t, err, "diff-flows must see a difference where there is one")
	r.ofctl("replace-flows", path)
	assert.Empty(t, r.ofctl("diff-flows", path))
}

// A dump that is too long for one message comes whole, in several.
func TestLongDump(t *testing.T) {
	t.Parallel()
	var lines []string
	for n := range 1000 {
		lines = append(lines, fmt.Sprintf("tcp,tp_dst=%d actions=1,2", n))
	}
	r := start(t, generate(t, hdlgen.Tables{Flows: designtest.Flows(t, strings.Join(lines, "\n"))}, 2), nil, Options{})
	assert.Equal(t, 1, strings.Count(r.ofctl("dump-flows"), "flags=[more]"))
	r.holds(lines...)
}

// The switch describes itself, its ports and its tables.
func TestShow(t *testing.T) {
	r := general(t, Options{DatapathID: 0x2a})
	r.SetPortUp(2, false)
	for command, pattern := range map[string]string{
		"show":                `(?s)dpid:000000000000002a.*n_tables:8.*1\(port1\).*LIVE.*2\(port2\).*LINK_DOWN.*4\(port4\).*miss_send_len=128`,
		"dump-desc":           `Manufacturer: fsngen`,
		"dump-ports":          `(?s)5 ports.*port LOCAL`,
		"dump-tables":         `active=0`,
		"dump-table-features": `(?s)next tables: 1.*write_actions.*arbitrary mask:.*ipv6_`,
		"dump-group-features": `Types:  0xf`,
		"probe":               `^$`,
	} {
		assert.Regexp(t, pattern, r.ofctl(command))
	}
}

// Flow-mods choose their flows as the specification says.
func TestFlowCommands(t *testing.T) {
	r := general(t, Options{})
	wide, narrow := "cookie=0x11,priority=5,ip,nw_dst=10.0.0.0/8", "cookie=0x12,priority=6,hard_timeout=50,tcp,nw_dst=10.1.0.0/16"
	other, later := "cookie=0x21,priority=5,arp actions=CONTROLLER:96,goto_table:1", "table=1,priority=5,arp actions=write_actions(output:4)"
	r.ofctl("add-flows", r.file(wide+" actions=1", narrow+" actions=2", other, later))
	r.holds(wide+" actions=1", narrow+" actions=2", other, later)

	r.ofctl("mod-flows", "ip,nw_dst=10.0.0.0/8 actions=3")
	r.holds(wide+" actions=3", narrow+" actions=3", other, later)
	r.ofctl("--strict mod-flows", "priority=5,ip,nw_dst=10.0.0.0/8 actions=dec_ttl,4")
	r.ofctl("--strict mod-flows", "priority=9,ip,nw_dst=10.0.0.0/8 actions=1")
	r.ofctl("mod-flows", "cookie=0x2/0xf actions=2")
	r.holds(wide+" actions=dec_ttl,4", narrow+" actions=2", other, later)

	assert.Contains(t, r.ofctl("dump-aggregate", "cookie=0x10/0xf0"), "flow_count=2")
	assert.Contains(t, r.ofctl("dump-aggregate", "ip,nw_dst=10.1.0.0/16"), "flow_count=1")
	assert.Contains(t, r.ofctl("dump-aggregate", "out_port=4"), "flow_count=2")

	r.ofctl("--strict del-flows", "priority=6,ip,nw_dst=10.0.0.0/8")
	r.ofctl("del-flows", "ip,out_port=2")
	r.holds(wide+" actions=dec_ttl,4", other, later)
	r.ofctl("--strict del-flows", "priority=5,arp")
	r.holds(wide + " actions=dec_ttl,4")

	r.ofctl("add-flow", "cookie=7,priority=5,ip,nw_dst=10.0.0.0/8 actions=drop")
	r.holds("cookie=7,priority=5,ip,nw_dst=10.0.0.0/8 actions=drop")
	r.ofctl("replace-flows", r.file(other, later))
	r.holds(other, later)
}

// Groups read back as they were given, and take their flows with them when they go.
func TestGroupCommands(t *testing.T) {
	r := general(t, Options{})
	groups := []string{
		"group_id=1,type=all,bucket=actions=output:1,bucket=actions=CONTROLLER:64",
		"group_id=2,type=select,bucket=weight:3,actions=output:1,bucket=weight:5,watch_port:2,actions=dec_ttl,output:2",
		"group_id=3,type=ff,bucket=watch_port:3,actions=output:3",
	}
	for _, g := range groups {
		r.ofctl("add-group", g)
	}
	dump := func() []string { return strings.Fields(strings.SplitN(r.ofctl("dump-groups"), "\n", 2)[1]) }
	assert.Equal(t, groups, dump())
	groups[0] = "group_id=1,type=indirect,bucket=actions=output:4"
	r.ofctl("mod-group", groups[0])
	assert.Equal(t, groups, dump())

	r.ofctl("add-flows", r.file("send_flow_rem,in_port=1 actions=group:1", "in_port=2 actions=write_actions(group:2)", "in_port=3 actions=1"))
	assert.Contains(t, r.ofctl("dump-group-stats", "group_id=2"), "ref_count=1")
	watcher := r.dial().greet()
	r.ofctl("del-groups", "group_id=1")
	assert.Contains(t, watcher.heard(), "in_port=1 reason=group_delete")
	assert.Equal(t, groups[1:], dump())
	r.ofctl("del-groups")
	assert.Empty(t, dump())
	r.locked(func() { assert.Empty(t, r.dev.Groups()) })
	r.holds("in_port=3 actions=1")
}

// Rewriting, queues, meters and port settings read back as they were given. A meter takes its flows with it.
func TestEditsMetersAndPortsReadBack(t *testing.T) {
	r := general(t, Options{})
	r.ofctl("add-meter", "meter=1,kbps,burst,stats,band=type=drop,rate=900,burst_size=40")
	assert.Regexp(t, `meter=1 kbps burst stats bands=\stype=drop rate=900 burst_size=40`, r.ofctl("dump-meters"))
	r.refuses("OFPMMFC_METER_EXISTS", "add-meter", "meter=1,kbps,band=type=drop,rate=9")
	lines := []string{
		"tcp actions=set_field:1.2.3.4->ip_src,set_field:10->ip_dscp,set_field:1->nw_ecn,set_field:80->tcp_dst,set_queue:3,LOCAL",
		"udp6 actions=set_field:2001:db8::1->ipv6_dst,write_actions(set_field:2001:db8::2->ipv6_src,set_field:53->udp_src)",
		"arp actions=set_field:2->arp_op,set_field:02:00:00:00:00:09->arp_tha,set_field:10.0.0.1->arp_spa,set_field:0x7->tun_id,IN_PORT",
	}
	metered := append([]string{"in_port=CONTROLLER actions=meter:1,2"}, lines...)
	r.ofctl("add-flows", r.file(metered...))
	r.holds(metered...)
	assert.Contains(t, r.ofctl("meter-stats"), "flow_count:1")
	r.ofctl("del-meters")
	r.holds(lines...)

	r.ofctl("mod-port", "2", "no-forward")
	assert.Regexp(t, `2\(port2\).*\s+config:\s+NO_FWD`, r.ofctl("show"))
	r.locked(func() { assert.EqualValues(t, 1<<2, r.dev.Settings().NoForward) })
}

// A boot sharing group can be named by flows, and outlives "delete all", as does a route's group.
func TestBootGroups(t *testing.T) {
	t.Parallel()
	groups, err := table.ParseGroups(strings.NewReader("group_id=1,type=select,bucket=actions=CONTROLLER,bucket=actions=output:2\n"+
		"group_id=2,type=indirect,bucket=actions=output:3\n"), "test.groups")
	require.NoError(t, err)
	r := start(t, generate(t, hdlgen.Tables{Groups: groups, Routes: designtest.Routes(t, "10.0.0.0/8 group:2\n")}, 4), nil, Options{})
	r.ofctl("add-flow", "priority=0 actions=group:1")
	r.ofctl("del-groups")
	r.holds("priority=0 actions=group:1")
	assert.Regexp(t, `(?s)group_id=1,type=select,bucket=actions=CONTROLLER:65535.*group_id=2`, r.ofctl("dump-groups"))
	r.refuses("OFPGMFC_CHAINED_GROUP", "del-groups", "group_id=2")

	watcher := r.dial().greet()
	r.ofctl("packet-out", "in_port=1 packet="+udpFrame+" actions=group:1,NORMAL")
	assert.Contains(t, watcher.heard(), "table_id=255 total_len=42 in_port=1 (via action)")
	r.locked(func() { assert.Equal(t, []departure{{false, 3, udpFrame}}, r.departures) })
}

// refuses checks a request's error, and that not one word was written for it.
func (r *rig) refuses(want, command string, args ...string) {
	r.t.Helper()
	r.locked(func() { r.bus.Take() })
	output, _ := r.tryOfctl(command, args...)
	assert.Contains(r.t, output, want, "%s %v", command, args)
	r.locked(func() { assert.Empty(r.t, r.bus.Take(), "%s %v", command, args) })
}

// What the switch lacks gets the specification's error, and changes nothing.
func TestRefusalsChangeNothing(t *testing.T) {
	r := general(t, Options{})
	r.ofctl("add-flow", "priority=5,ip actions=1")
	r.ofctl("add-group", "group_id=1,type=all")
	for _, c := range [][]string{
		{"OFPFMFC_BAD_TABLE_ID", "add-flow", "table=8 actions=1"},
		{"OFPFMFC_OVERLAP", "add-flow", "check_overlap,priority=5,in_port=1 actions=1"},
		{"OFPBIC_BAD_TABLE_ID", "add-flow", "actions=goto_table:8"},
		{"OFPMMFC_UNKNOWN_METER", "add-flow", "actions=meter:1"},
		{"OFPBMC_BAD_FIELD", "add-flow", "reg0=1 actions=1"},
		{"OFPBAC_BAD_OUT_PORT", "mod-flows", "actions=5"},
		{"OFPBAC_BAD_OUT_GROUP", "add-flow", "actions=group:2"},
		{"OFPBAC_BAD_QUEUE", "add-flow", "actions=set_queue:256"},
		{"OFPBAC_BAD_SET_TYPE", "add-flow", "sctp actions=set_field:9->sctp_src"},
		{"OFPBAC_TOO_MANY", "add-flow", "ip actions=" + strings.Repeat("dec_ttl,", 128)},
		{"OFPGMFC_GROUP_EXISTS", "add-group", "group_id=1,type=all"},
		{"OFPGMFC_UNKNOWN_GROUP", "mod-group", "group_id=2,type=all"},
		{"OFPGMFC_OUT_OF_BUCKETS", "mod-group", "group_id=1,type=all" + strings.Repeat(",bucket=output:1", r.design.Groups.Buckets+1)},
		{"OFPGMFC_BAD_WATCH", "add-group", "group_id=2,type=ff,bucket=watch_port:9,output:1"},
		{"OFPGMFC_BAD_BUCKET", "add-group", "group_id=2,type=select,bucket=CONTROLLER,bucket=output:1"},
		{"OFPBRC_BAD_TABLE_ID", "dump-aggregate", "table=9"},
		{"OFPBRC_BAD_PORT", "dump-ports", "9"},
		{"OFPBRC_BAD_PORT", "packet-out", "in_port=9 packet=" + udpFrame + " actions=1"},
		{"OFPBAC_BAD_OUT_PORT", "packet-out", "in_port=2 packet=" + udpFrame + " actions=1,9"},
		{"OFPMMFC_UNKNOWN_METER", "mod-meter", "meter=3,kbps,band=type=drop,rate=9"},
	} {
		r.refuses(c[0], c[1], c[2:]...)
	}
	r.holds("priority=5,ip actions=1")
	r.locked(func() { assert.Empty(t, r.departures) })
}

// A design made for its tables refuses the fields and blocks that they did not need.
func TestSizedDesignRefuses(t *testing.T) {
	t.Parallel()
	r := start(t, generate(t, hdlgen.Tables{Flows: designtest.Flows(t, "in_port=1 actions=2")}, 2), nil, Options{})
	r.refuses("OFPBMC_BAD_FIELD", "add-flow", "ip actions=1")
	r.refuses("OFPBIC_UNSUP_INST", "add-flow", "actions=write_actions(1)")
	r.refuses("OFPBAC_BAD_OUT_PORT", "add-flow", "actions=NORMAL")
	r.refuses("OFPBAC_BAD_TYPE", "add-flow", "actions=set_queue:1")
	r.refuses("OFPBAC_BAD_SET_TYPE", "add-flow", "actions=set_field:5->tun_id")
	r.refuses("OFPMMFC_OUT_OF_METERS", "add-meter", "meter=1,kbps,band=type=drop,rate=9")
	r.refuses("OFPPMFC_BAD_CONFIG", "mod-port", "1", "down")
	r.refuses("OFPGMFC_OUT_OF_GROUPS", "add-group", "group_id=1,type=all")
	r.locked(func() { r.options.Datapath = nil })
	r.refuses("OFPBRC_EPERM", "packet-out", "in_port=1 packet="+udpFrame+" actions=2")
}

// A full table takes nothing more until something goes, and a change to many flows is made whole or not at all.
func TestTableFull(t *testing.T) {
	r := general(t, Options{})
	var lines []string
	for n := range r.features[0].Entries + 1 {
		lines = append(lines, fmt.Sprintf("ip,nw_dst=10.0.%d.%d actions=1", n/256, n%256))
	}
	output, _ := r.tryOfctl("add-flows", r.file(lines...))
	require.Contains(t, output, "OFPFMFC_TABLE_FULL")
	var held int
	r.locked(func() { held = len(r.dev.Flows().Flows) })
	require.GreaterOrEqual(t, held, 32)
	r.refuses("OFPFMFC_TABLE_FULL", "add-flow", lines[held])
	r.refuses("OFPFMFC_TABLE_FULL", "mod-flows", "ip actions="+strings.Repeat("dec_ttl,1,", 60))
	r.holds(lines[:held]...)
	r.ofctl("del-flows", "ip,nw_dst=10.0.0.0")
	r.ofctl("add-flow", lines[held])
	r.holds(lines[1 : held+1]...)

	lines = nil
	for id := range r.design.Groups.Slots {
		lines = append(lines, fmt.Sprintf("group_id=%d,type=all", id))
	}
	r.ofctl("add-groups", r.file(lines...))
	r.refuses("OFPGMFC_OUT_OF_GROUPS", "add-group", "group_id=9999,type=all")
}

// Each output of a packet-out has the edits before it, and none after.
func TestPacketOut(t *testing.T) {
	r := general(t, Options{})
	r.ofctl("add-group", "group_id=1,type=ff,bucket=watch_port:4,output:4,bucket=watch_port:3,output:3")
	r.SetPortUp(4, false)
	tagged := macs + "81000005" + udpPacket
	for actions, want := range map[string][]departure{
		"2,1,IN_PORT": {{false, 2, udpFrame}, {false, 1, udpFrame}},
		"FLOOD":       {{false, 2, udpFrame}, {false, 3, udpFrame}},
		"group:1":     {{false, 3, udpFrame}},
		"dec_ttl,2":   {{false, 2, strings.Replace(udpFrame, "401166cf", "3f1167cf", 1)}},
		"drop":        nil,

		"2,push_vlan:0x8100,set_field:0x1005->vlan_vid,TABLE,3": {{false, 2, udpFrame}, {true, 1, tagged}, {false, 3, tagged}},
	} {
		r.ofctl("packet-out", "in_port=1 packet="+udpFrame+" actions="+actions)
		r.locked(func() {
			assert.Equal(t, want, r.departures, actions)
			r.departures = nil
		})
	}
	assert.Contains(t, r.ofctl("dump-ports", "1"), "tx pkts=1, bytes=42")
	r.ofctl("packet-out", "in_port=controller packet="+udpFrame+" actions=TABLE")
	r.locked(func() { assert.Equal(t, []departure{{true, 0, udpFrame}}, r.departures) })
}
