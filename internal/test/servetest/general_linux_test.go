package servetest

import (
	"encoding/hex"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/control/openflow"
	"fsngen/internal/test/netlab"
)

const (
	cases     = "../switchtest/testdata/cases/"
	broadcast = 0xff
)

// frameTo has addresses that end in these bytes, and a payload that tells it from others.
func frameTo(to, from byte, payload string) []byte {
	frame := append([]byte{2, 0, 0, 0, 0, to, 2, 0, 0, 0, 0, from, 0x88, 0xb5}, payload...)
	if to == broadcast {
		copy(frame, "\xff\xff\xff\xff\xff\xff")
	}
	return append(frame, make([]byte, 60-len(frame))...)
}

// One served switch does for a controller what the small cases and OpenFlow ask of it.
func TestGeneralSwitchUnderAController(t *testing.T) {
	t.Parallel()
	w := serveGeneral(t, nil, []string{"1", "2", "3", "local"})
	one, two, three, local := w.cables["1"], w.cables["2"], w.cables["3"], w.cables["local"]
	load := func(name string) {
		w.ofctl("del-flows")
		w.ofctl("add-flows", cases+name+".flows")
	}
	everyReason := openflow.New(openflow.TypeSetAsync, 1, append([]byte{0, 0, 0, 7}, make([]byte, 20)...))
	watcher, hello := w.connect(everyReason), frameTo(2, 1, "hello")

	load("packet-in-metadata")
	one.send(hello)
	assert.Contains(t, watcher.next(), "table_id=1 cookie=0x0 total_len=60 metadata=0x5a,in_port=1 (via action)")

	load("in-port-controller")
	w.ofctl("packet-out", "in_port=controller packet="+hex.EncodeToString(hello)+" actions=table")
	assert.Equal(t, hello, two.next())

	load("local")
	w.ofctl("add-flow", "in_port=LOCAL,actions=3")
	two.send(hello)
	assert.Equal(t, [][]byte{hello, hello}, [][]byte{one.next(), local.next()})
	local.send(hello)
	assert.Equal(t, hello, three.next())
	assert.Regexp(t, `port LOCAL: rx pkts=1, bytes=60.*\n.*tx pkts=1,`, w.ofctl("dump-ports", "LOCAL"))

	// A packet-in from the end of a chain of groups, or for a TTL, names the flow.
	w.ofctl("del-flows")
	for _, group := range []string{"group_id=1,type=indirect,bucket=controller", "group_id=2,type=all,bucket=group:1", "group_id=3,type=indirect,bucket=group:2"} {
		w.ofctl("add-group", group)
	}
	w.ofctl("add-flow", "in_port=1,actions=goto_table:2")
	w.ofctl("add-flow", "table=2,priority=1,cookie=7,actions=group:3")
	w.ofctl("add-flow", "table=2,priority=2,cookie=8,ip,actions=dec_ttl,mod_nw_dst:192.0.2.9,output:2")
	expiring, _ := hex.DecodeString("020000000002020000000001" + "0800" + "4500001c00000000011100000a0000010a000002" + "0035003500080000")
	three.send(hello)
	one.send(hello, expiring)
	assert.Contains(t, watcher.next(), "table_id=2 cookie=0x7 total_len=60 in_port=1 (via action)")
	assert.Regexp(t, `table_id=2 cookie=0x8 total_len=42 in_port=1 \(via invalid_ttl\).*\n.*nw_dst=10.0.0.2,.*nw_ttl=1,`, watcher.next())
	assert.Contains(t, w.ofctl("dump-group-stats", "group_id=1"), "ref_count=1,packet_count=1,byte_count=60,bucket0:packet_count=1,byte_count=60")
	assert.Regexp(t, `table 0:\s+active=1, lookup=7, matched=6`, w.ofctl("dump-tables"))

	// NORMAL floods until it has learned.
	load("normal")
	one.send(hello)
	assert.Equal(t, [][]byte{hello, hello}, [][]byte{two.next(), three.next()})
	reply, marker := frameTo(1, 2, "reply"), frameTo(broadcast, 2, "marker")
	two.send(reply, marker)
	assert.Equal(t, [][]byte{reply, marker, marker}, [][]byte{one.next(), one.next(), three.next()})

	// A meter passes its burst, and refills as real time passes.
	w.ofctl("del-flows")
	w.ofctl("add-meter", "meter=5,pktps,burst,stats,band=type=drop,rate=2,burst_size=10")
	w.ofctl("add-flow", "in_port=1,actions=meter:5,output:2")
	w.ofctl("add-flow", "in_port=1,dl_dst=ff:ff:ff:ff:ff:ff,priority=40000,actions=output:2")
	passed := func() (count int) {
		one.send(append(slices.Repeat([][]byte{hello}, 200), marker)...)
		for ; !slices.Equal(two.next(), marker); count++ {
		}
		return count
	}
	first := passed()
	time.Sleep(2 * time.Second)
	second := passed()
	assert.True(t, first >= 10 && second >= 1 && first+second < 200, "%d and then %d passed", first, second)
	counts := regexp.MustCompile(`packet_in_count:400 byte_in_count:24000 .*\n0: packet_count:(\d+)`).FindStringSubmatch(w.ofctl("meter-stats"))
	require.NotNil(t, counts)
	assert.Equal(t, strconv.Itoa(400-first-second), counts[1])
	assert.NotContains(t, w.Output(), "was refused")
}

// Two switches that flood over two cables deliver one copy of a broadcast, once port-mod has blocked a port.
func TestABlockedPortBreaksALoop(t *testing.T) {
	t.Parallel()
	netlab.Need(t, "ovs-ofctl")
	dir := netlab.SocketDir(t)
	loop := func(kind string) []string {
		return []string{"--port", "3=" + kind + filepath.Join(dir, "3"), "--port", "4=" + kind + filepath.Join(dir, "4")}
	}
	left, right := serveGeneral(t, nil, []string{"1"}, loop("punix:")...), serveGeneral(t, nil, []string{"1"}, loop("unix:")...)
	for _, w := range []*wired{left, right} {
		w.Await("port 3 is up")
		w.Await("port 4 is up")
		w.ofctl("add-flow", "actions=FLOOD")
	}
	right.ofctl("mod-port", "4", "no-receive")
	right.ofctl("mod-port", "4", "no-forward")
	assert.Regexp(t, `4\(port4\).*\n +config: +NO_RECV NO_FWD`, right.ofctl("show"))

	// A second copy would come before the next frame.
	for round := range 5 {
		for _, way := range [][2]*wired{{left, right}, {right, left}} {
			frame := frameTo(broadcast, 1, strconv.Itoa(round)+way[0].target[len(way[0].target)-20:])
			way[0].cables["1"].send(frame)
			require.Equal(t, frame, way[1].cables["1"].next())
		}
	}
	assert.Regexp(t, `tx pkts=5,`, right.ofctl("dump-ports", "1"))
	assert.Regexp(t, `tx pkts=0,`, right.ofctl("dump-ports", "4"))
}

// A frame that a full switch hands on carries a mark, by which the next full switch asks its controller.
func TestFullSwitchesDivertAFrameOnce(t *testing.T) {
	t.Parallel()
	w := serveGeneral(t, nil, []string{"1", "2"}, "--full-at", "0", "--flows", "testdata/sharing.flows", "--groups", "testdata/sharing.groups")
	watcher, frame := w.connect(), frameTo(2, 1, "new flow")
	w.cables["1"].send(frame)
	marked := w.cables["2"].next()
	assert.Equal(t, slices.Insert(slices.Clone(frame), 12, 0x81, 0, 0x30, 0), marked)
	w.cables["1"].send(marked)
	assert.Regexp(t, `cookie=0x9 total_len=60 in_port=1 .*\nvlan_tci=0x0000,`, watcher.next())
}
