package ovstest

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/gopacket/gopacket/pcapgo"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

var (
	controllerAction = regexp.MustCompile(`(?i)\bcontroller(:\d+)?`)
	vidWithoutTagBit = regexp.MustCompile(`set_field:0x0([0-9a-f]{3}->vlan_vid)`)
	cookieTerm       = regexp.MustCompile(`cookie=\w+,?`)
	flowCount        = regexp.MustCompile(`cookie=(0x[0-9a-f]+),.* n_packets=(\d+)`)
)

// Pipeline is a bridge that runs a whole flow file, and records what its ports send.
type Pipeline struct {
	s     *Switch
	ports int
	// given is how many of each port's frames Sent has returned.
	given map[int]int
}

// LoadPipeline gives the bridge ports 1 to ports and all the file's flows, as the file spells them. One more port
// stands in for the controller. The file must be an add-flows file with no named ports.
func (s *Switch) LoadPipeline(file *table.FlowFile, ports int) *Pipeline {
	s.t.Helper()
	var add []string
	for port := 1; port <= ports+1; port++ {
		name := portName(port)
		add = append(add, "--", "add-port", Bridge, name, "--", "set", "interface", name, "type=dummy",
			fmt.Sprintf("ofport_request=%d", port), "options:tx_pcap="+s.path(name+".pcap"))
	}
	s.Vsctl(add...)
	p := &Pipeline{s, ports, map[int]int{}}
	p.Replace(file, "")
	return p
}

// Replace gives the bridge other flows, and the groups of an add-groups file.
func (p *Pipeline) Replace(file *table.FlowFile, groups string) {
	s, standIn := p.s, fmt.Sprint("output:", p.ports+1)
	s.t.Helper()
	require.NoError(s.t, os.WriteFile(s.path("pipeline.groups"), []byte(controllerAction.ReplaceAllString(groups, standIn)), 0o600))
	s.Ofctl("-O", "OpenFlow13", "--no-names", "del-flows", Bridge)
	s.Ofctl("-O", "OpenFlow13", "--no-names", "del-groups", Bridge)
	s.Ofctl("-O", "OpenFlow15", "--no-names", "add-groups", Bridge, "pipeline.groups")

	lines := strings.Split(string(file.Text), "\n")
	var text []byte
	for _, flow := range file.Flows {
		line := controllerAction.ReplaceAllString(lines[flow.Line-1], standIn)
		line = vidWithoutTagBit.ReplaceAllString(line, "set_field:0x1$1") // Open vSwitch refuses it as it is
		text = fmt.Appendf(text, "cookie=%d,%s\n", flow.Line, cookieTerm.ReplaceAllString(line, ""))
	}
	require.NoError(s.t, os.WriteFile(s.path("pipeline.flows"), text, 0o600))
	s.Ofctl("-O", "OpenFlow14", "--no-names", "--bundle", "add-flows", Bridge, "pipeline.flows")
}

// Receive hands a frame to a port.
func (p *Pipeline) Receive(port uint32, frame []byte) {
	p.s.t.Helper()
	p.s.Appctl("netdev-dummy/receive", portName(int(port)), hex.EncodeToString(frame))
}

// Sent returns what each port has sent since the last call, with the controller as port 0. Frames from different ingress ports may have changed places.
func (p *Pipeline) Sent() map[uint32][][]byte {
	p.s.t.Helper()
	p.settle()
	sent := map[uint32][][]byte{0: p.recorded(p.ports + 1)}
	for port := 1; port <= p.ports; port++ {
		sent[uint32(port)] = p.recorded(port)
	}
	return sent
}

// Packets returns how many frames each flow has won, by its line.
func (p *Pipeline) Packets() map[int]int {
	p.s.t.Helper()
	p.settle()
	packets := map[int]int{}
	for _, found := range flowCount.FindAllStringSubmatch(p.s.Ofctl("-O", "OpenFlow13", "--no-names", "dump-flows", Bridge), -1) {
		line, err := strconv.ParseInt(found[1], 0, 0)
		require.NoError(p.s.t, err)
		packets[int(line)], err = strconv.Atoi(found[2])
		require.NoError(p.s.t, err)
	}
	return packets
}

// settle waits for a turn of the main loop, which empties the ports' queues, and then for the counts to be gathered.
func (p *Pipeline) settle() {
	p.s.Ofctl("-O", "OpenFlow13", "dump-aggregate", Bridge)
	p.s.Appctl("revalidator/purge")
}

func (p *Pipeline) recorded(port int) (frames [][]byte) {
	file, err := os.Open(p.s.path(portName(port) + ".pcap"))
	require.NoError(p.s.t, err)
	defer func() { _ = file.Close() }()
	reader, err := pcapgo.NewReader(file)
	require.NoError(p.s.t, err)
	for {
		frame, _, err := reader.ReadPacketData()
		if errors.Is(err, io.EOF) {
			frames, p.given[port] = frames[p.given[port]:], len(frames)
			return frames
		}
		require.NoError(p.s.t, err)
		frames = append(frames, frame)
	}
}

func portName(number int) string { return fmt.Sprintf("%sp%d", Bridge, number) }
