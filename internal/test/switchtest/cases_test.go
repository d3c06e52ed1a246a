package switchtest

import (
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/golden"
	"fsngen/table"
)

const cases = "testdata/cases/"

// The golden switch gives each small case the result that Open vSwitch does. Those that need a controller are in package servetest.
func TestModelPassesTheCases(t *testing.T) { runCases(t, modelWithGroups(generalPorts)) }

func runCases(t *testing.T, forward groupEngine) {
	three := caseFrames(t, "three", 1)
	run := func(name string, arrivals []arrival) []departures {
		flows, err := table.ReadFlows(cases + name + ".flows")
		require.NoError(t, err)
		groups := &table.GroupFile{}
		if _, err := os.Stat(cases + name + ".groups"); !errors.Is(err, fs.ErrNotExist) {
			groups, err = table.ReadGroups(cases + name + ".groups")
			require.NoError(t, err)
		}
		return forward(t, flows, groups, arrivals)
	}
	for _, c := range []struct {
		name     string
		arrivals []arrival
		ports    []uint32
	}{
		{"normal", three, []uint32{2, 3, 4}},
		{"in-port-controller", caseFrames(t, "three", 0), []uint32{2}},
		{"local", caseFrames(t, "three", 2), []uint32{1, golden.LocalPort}},
		{"set-queue", three, []uint32{2}},
		{"add-flow-script", caseFrames(t, "three", 2), []uint32{1}},
	} {
		for i, got := range run(c.name, c.arrivals) {
			want := departures{}
			for _, port := range c.ports {
				want.add(port, c.arrivals[i].frame)
			}
			assert.Equal(t, want, got, c.name)
		}
	}
	for i, got := range run("bucket-order", three) {
		assert.Equal(t, departures{2: {"02000000bb07" + hex.EncodeToString(three[i].frame[6:])}}, got)
	}
	for _, got := range run("arp-under-mpls", caseFrames(t, "arp-under-mpls", 1)) {
		assert.Equal(t, []uint32{2}, slices.Collect(maps.Keys(got)))
	}
	assert.Equal(t, readdressed(t, three), run("rewrite-address", three))

	var strangers []arrival
	for source := range byte(200) {
		strangers = append(strangers, arrival{1, append([]byte{2, 0, 0, 0, 0, 1, 2, 0, 0, 0, 1, source, 0x88, 0xb5}, make([]byte, 46)...)})
	}
	taken := map[uint32]int{}
	for _, got := range run("select-non-ip", strangers) {
		taken[2], taken[3] = taken[2]+len(got[2]), taken[3]+len(got[3])
	}
	assert.Equal(t, 200, taken[2]+taken[3])
	assert.InDelta(t, 100, taken[2], 25)
}

// readdressed has gopacket write the UDP frames to 192.0.2.9:8053, with fresh checksums. The others match no flow.
func readdressed(t *testing.T, arrivals []arrival) (all []departures) {
	rewritten := 0
	for _, in := range arrivals {
		want, packet := departures{}, gopacket.NewPacket(in.frame, layers.LayerTypeEthernet, gopacket.Default)
		if udp, is := packet.TransportLayer().(*layers.UDP); is {
			ip, buffer := packet.NetworkLayer().(*layers.IPv4), gopacket.NewSerializeBuffer()
			ip.DstIP, udp.DstPort = []byte{192, 0, 2, 9}, 8053
			require.NoError(t, udp.SetNetworkLayerForChecksum(ip))
			hadChecksum := udp.Checksum != 0
			require.NoError(t, gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{ComputeChecksums: true}, ip, udp, gopacket.Payload(udp.Payload)))
			frame := slices.Clone(in.frame)
			if copy(frame[14:], buffer.Bytes()); !hadChecksum {
				frame[40], frame[41] = 0, 0
			}
			want.add(2, frame)
			rewritten++
		}
		all = append(all, want)
	}
	require.Positive(t, rewritten)
	return all
}

func caseFrames(t *testing.T, name string, port uint32) (arrivals []arrival) {
	file, err := os.Open(cases + name + ".pcap")
	require.NoError(t, err)
	defer file.Close()
	reader, err := pcapgo.NewReader(file)
	require.NoError(t, err)
	for {
		frame, _, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			require.NotEmpty(t, arrivals)
			return arrivals
		}
		require.NoError(t, err)
		arrivals = append(arrivals, arrival{port, frame})
	}
}
