package ethernettest

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

const cocotbConfig = "../../../.tools/cocotb-venv/bin/cocotb-config"

// stage is what rgmii_peer.py sends into each port at one speed.
type stage struct {
	Mbps    int               `json:"mbps"`
	Frames  [2][]plannedFrame `json:"frames"`
	DrainNS int               `json:"drain_ns"`
	// wanted is what should leave each port.
	wanted [2][]string
}

type plannedFrame struct {
	Hex      string `json:"hex"`
	BadCheck bool   `json:"bad_check"`
}

// departure is a frame as RgmiiPhy saw it, with its check sequence.
type departure struct {
	Preamble, Hex string
	Sound         bool
	StartNS       float64 `json:"start_ns"`
	EndNS         float64 `json:"end_ns"`
}

// A PHY model that we did not write exchanges frames with both ports at once, at each speed and the shortest gaps.
// Frames with a bad check sequence vanish, and gopacket accepts the rest.
func TestCocotbPHYExchangesFrames(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	t.Parallel()
	var plan []stage
	for _, mbps := range boardsim.Speeds {
		plan = append(plan, newStage(t, mbps))
	}
	record := runCocotb(t, crossover(t, nil), plan)
	require.Len(t, record, len(plan))
	for n, stage := range plan {
		for port, left := range record[n] {
			t.Run(fmt.Sprintf("%d Mbps, port %d", stage.Mbps, port+1), func(t *testing.T) {
				var frames []string
				var gaps []float64
				for i, frame := range left {
					frames = append(frames, accept(t, frame))
					if i > 0 {
						gaps = append(gaps, (frame.StartNS-left[i-1].EndNS)*float64(stage.Mbps)/8000)
					}
				}
				require.Equal(t, stage.wanted[port], frames)
				assert.InDelta(t, boardsim.GapBytes, slices.Min(gaps), 0.01, "the shortest gap, in bytes")
			})
		}
	}
}

// newStage has one frame of the greatest length for each port, behind which the others queue.
func newStage(t *testing.T, mbps int) stage {
	const frames, longestPayload, drainBytes = 24, 1472, 2500
	random := rand.New(rand.NewPCG(uint64(mbps), 0))
	s := stage{Mbps: mbps, DrainNS: drainBytes * 8000 / mbps}
	for port := range s.Frames {
		for n := range frames {
			payload := make([]byte, random.IntN(40))
			if n == frames/3 {
				payload = make([]byte, longestPayload)
			}
			for i := range payload {
				payload[i] = byte(random.Uint32())
			}
			// A short frame that loses its tag must be padded again.
			tagged, bad := n%4 == 1, n%5 == 2
			s.Frames[port] = append(s.Frames[port], plannedFrame{udpFrame(t, payload, tagged), bad})
			if !bad {
				s.wanted[1-port] = append(s.wanted[1-port], udpFrame(t, payload, false))
			}
		}
	}
	return s
}

// udpFrame is padded, and in hexadecimal.
func udpFrame(t *testing.T, payload []byte, tagged bool) string {
	ethernet := &layers.Ethernet{SrcMAC: net.HardwareAddr{2, 0, 0, 0, 0, 1}, DstMAC: net.HardwareAddr{2, 0, 0, 0, 0, 2}, EthernetType: layers.EthernetTypeIPv4}
	ip := &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolUDP, SrcIP: net.IP{192, 0, 2, 1}, DstIP: net.IP{192, 0, 2, 2}}
	udp := &layers.UDP{SrcPort: 40000, DstPort: 40001}
	require.NoError(t, udp.SetNetworkLayerForChecksum(ip))
	all := []gopacket.SerializableLayer{ethernet}
	if tagged {
		ethernet.EthernetType = layers.EthernetTypeDot1Q
		all = append(all, &layers.Dot1Q{VLANIdentifier: poppedVLAN, Type: layers.EthernetTypeIPv4})
	}
	buffer := gopacket.NewSerializeBuffer()
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	require.NoError(t, gopacket.SerializeLayers(buffer, options, append(all, ip, udp, gopacket.Payload(payload))...))
	return hex.EncodeToString(buffer.Bytes())
}

// accept requires a sound frame, and returns it without its check sequence.
func accept(t *testing.T, left departure) string {
	assert.Equal(t, "55555555555555d5", left.Preamble)
	assert.True(t, left.Sound, "RgmiiPhy found a bad check sequence or an error signal")
	whole, err := hex.DecodeString(left.Hex)
	require.NoError(t, err)
	require.GreaterOrEqual(t, len(whole), boardsim.ShortestFrame+boardsim.CheckBytes)
	frame, check := whole[:len(whole)-boardsim.CheckBytes], whole[len(whole)-boardsim.CheckBytes:]
	assert.Equal(t, crc32.ChecksumIEEE(frame), binary.LittleEndian.Uint32(check))

	packet := gopacket.NewPacket(frame, layers.LayerTypeEthernet, gopacket.Default)
	require.Nil(t, packet.ErrorLayer())
	udp, isUDP := packet.TransportLayer().(*layers.UDP)
	require.True(t, isUDP)
	require.NoError(t, udp.SetNetworkLayerForChecksum(packet.NetworkLayer()))
	err, mismatches := packet.VerifyChecksums()
	require.NoError(t, err)
	assert.Empty(t, mismatches)
	return hex.EncodeToString(frame)
}

// runCocotb builds the bench as cocotb's own makefiles would, and returns what left each port in each stage.
func runCocotb(t *testing.T, design *hdlgen.Design, plan []stage) (record [][2][]departure) {
	here, err := os.Getwd()
	require.NoError(t, err)
	config := filepath.Join(here, cocotbConfig)
	tooltest.Require(t, toolchain.Tool{Name: config, Purpose: "tests; scripts/install-tools cocotb installs it"})
	// Verilator's makefiles refuse a space, which the design's path has.
	dir := t.TempDir()
	ask := func(flag string) string { return run(t, exec.Command(config, flag)) }
	require.NoError(t, os.CopyFS(dir, os.DirFS(design.Dir)))
	require.NoError(t, os.CopyFS(dir, os.DirFS("testdata")))
	require.NoError(t, boardsim.WriteVerilog(t.Context(), design, boardsim.Options{}, filepath.Join(dir, "board")))
	top, err := filepath.Glob(filepath.Join(dir, "board", "*.v"))
	require.NoError(t, err)

	libraries := ask("--lib-dir")
	_, err = toolchain.Verilator.Run(t.Context(), dir, append([]string{
		"--cc", "--exe", "--build", "--vpi", "--timing", "-O3", "-Wno-fatal", "-Wno-lint", "-Wno-style", "--prefix", "Vtop", "--top-module", "cocotb_bench",
		"--output-split", "0", "--output-split-cfuncs", "300", "-MAKEFLAGS", "OPT_FAST=-O1 OPT_GLOBAL=-O1 VM_PARALLEL_BUILDS=0",
		"-LDFLAGS", fmt.Sprintf("-Wl,-rpath,%s -L%[1]s -lcocotbvpi_verilator", libraries),
		filepath.Join(ask("--share"), "lib", "verilator", "verilator.cpp"), "cocotb_bench.vlt", "cocotb_bench.v", "-f", "files.f",
	}, top...)...)
	require.NoError(t, err)

	text, err := json.Marshal(plan)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "plan.json"), text, 0o666))
	bench := exec.CommandContext(t.Context(), filepath.Join(dir, "obj_dir", "Vtop"))
	bench.Dir, bench.Env = dir, append(os.Environ(), "MODULE=rgmii_peer", "TOPLEVEL=cocotb_bench", "TOPLEVEL_LANG=verilog",
		"PYTHONPATH="+here, "PYTHONDONTWRITEBYTECODE=1", "LIBPYTHON_LOC="+ask("--libpython"), "VIRTUAL_ENV="+filepath.Dir(filepath.Dir(config)))
	log := run(t, bench)
	text, err = os.ReadFile(filepath.Join(dir, "record.json"))
	require.NoError(t, err, log[max(0, len(log)-4000):])
	require.NoError(t, json.Unmarshal(text, &record))
	return record
}

func run(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	output, err := command.CombinedOutput()
	require.NoError(t, err, "%s", output)
	return strings.TrimSpace(string(output))
}
