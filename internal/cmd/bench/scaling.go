package main

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"fsngen/internal/check/stimulus"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/sys/toolchain"
	"fsngen/table"
)

// growth is one kind of input, and the command that takes it.
type growth struct {
	name  string
	usual int
	input func(count int) ([]byte, error)
	// command is followed by the input's path.
	command []string
}

func scaling(b *bench) error {
	router, _, err := b.generate(routerFlags...)
	if err != nil {
		return err
	}
	// The simulator is built here, so that no measured run pays for it.
	if _, err := b.execute(nil, "", b.binary, "forward", router.Dir, "examples/router/office.pcap", "-o", filepath.Join(b.dir, "warm")); err != nil {
		return err
	}
	b.tools[toolchain.Verilator.Name], _ = toolchain.Verilator.Version(b.ctx)
	b.say("Seeded synthetic inputs, through `fsngen --routes`, `fsngen --flows` and `fsngen forward` with the example router. " +
		"Time is the processor time of the command and its simulator, and memory the peak of the larger; each is the least of three runs.")
	b.table("Input", "Usual size", "Seconds", "MiB", "Seconds at ten times", "MiB at ten times", "Time ratio", "Memory ratio")
	for _, g := range []growth{
		{"IPv4 routes", 100_000, syntheticRoutes(32), []string{"--routes"}},
		{"IPv6 routes", 20_000, syntheticRoutes(128), []string{"--routes"}},
		{"Flows", 2_000, func(count int) ([]byte, error) { return synthetic.Mixed(1, count), nil }, []string{"--flows"}},
		{"Captured frames", 5_000, syntheticCapture, []string{"forward", router.Dir}},
	} {
		usual, err := b.costOf(g, g.usual)
		if err != nil {
			return err
		}
		large, err := b.costOf(g, 10*g.usual)
		if err != nil {
			return err
		}
		b.row(g.name, g.usual, fmt.Sprintf("%.2f", usual.seconds), usual.peakMiB, fmt.Sprintf("%.2f", large.seconds), large.peakMiB,
			fmt.Sprintf("%.1f", large.seconds/usual.seconds), fmt.Sprintf("%.1f", float64(large.peakMiB)/float64(usual.peakMiB)))
	}
	return nil
}

func (b *bench) costOf(g growth, count int) (least cost, err error) {
	input, output := filepath.Join(b.dir, "input"), filepath.Join(b.dir, "output")
	content, err := g.input(count)
	if err == nil {
		err = os.WriteFile(input, content, 0o666)
	}
	for run := 0; run < 3 && err == nil; run++ {
		var took cost
		if err = os.RemoveAll(output); err == nil {
			took, err = b.processorCost(slices.Concat(g.command, []string{input, "-o", output})...)
		}
		if run == 0 {
			least = took
		}
		least = cost{min(least.seconds, took.seconds), min(least.peakMiB, took.peakMiB)}
	}
	return least, err
}

// measureFlag makes this program run the rest of its arguments, and print what that took.
const measureFlag = "--measure"

// processorCost runs fsngen from a fresh copy of this program, since Linux starts a child's peak memory at its parent's.
func (b *bench) processorCost(args ...string) (cost, error) {
	self, err := os.Executable()
	if err != nil {
		return cost{}, err
	}
	var took [2]float64
	_, err = b.execute(&took, "", self, slices.Concat([]string{measureFlag, b.binary}, args)...)
	return cost{took[0], int(took[1])}, err
}

func measure(ctx context.Context, command []string) error {
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stderr = os.Stderr
	if err := cmd.Run(); err != nil {
		return err
	}
	state := cmd.ProcessState
	_, err := fmt.Printf("[%f, %d]\n", (state.UserTime() + state.SystemTime()).Seconds(), state.SysUsage().(*syscall.Rusage).Maxrss>>10)
	return err
}

// syntheticRoutes clusters prefixes as registries hand them out: a block, and longer prefixes within it.
func syntheticRoutes(addressBits int) func(int) ([]byte, error) {
	space, blockBits, longest := netip.MustParsePrefix("0.0.0.0/0"), 16, 24
	if addressBits == 128 {
		space, blockBits, longest = netip.MustParsePrefix("2000::/6"), 32, 48
	}
	return func(count int) ([]byte, error) {
		random, seen := rand.New(rand.NewPCG(1, 0)), map[netip.Prefix]bool{}
		var routes []table.Route
		for len(routes) < count {
			block := netip.PrefixFrom(stimulus.Inside(random, space), blockBits).Masked()
			for range min(1+random.IntN(40), count-len(routes)) {
				shorter := random.IntN(2) * random.IntN(longest-blockBits+1) // over half have the longest length
				prefix := netip.PrefixFrom(stimulus.Inside(random, block), longest-shorter).Masked()
				if !seen[prefix] {
					routes, seen[prefix] = append(routes, table.Route{Prefix: prefix, NextHop: "hop" + strconv.Itoa(random.IntN(16))}), true
				}
			}
		}
		var text bytes.Buffer
		err := table.WriteRoutes(&text, routes)
		return text.Bytes(), err
	}
}

// syntheticCapture aims frames at the example router's rules and routes.
func syntheticCapture(count int) ([]byte, error) {
	flows, err := table.ReadFlows(routerStem + ".flows")
	if err != nil {
		return nil, err
	}
	routes, err := table.ReadRoutes(routerStem + ".routes")
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	frames, w := stimulus.NewFrames(rand.New(rand.NewPCG(1, 0)), 4, flows.Flows, routes.Routes), pcapgo.NewWriter(&file)
	err = w.WriteFileHeader(1<<16, layers.LinkTypeEthernet)
	for i := 0; i < count && err == nil; i++ {
		_, frame := frames.Next()
		err = w.WritePacket(gopacket.CaptureInfo{CaptureLength: len(frame), Length: len(frame)}, frame)
	}
	return file.Bytes(), err
}
