package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/internal/control/offload"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

var smallestRouter = []string{"--blocks", "router", "--board", "colorlight-5a-75b"}

func linuxRouter(b *bench) error {
	design, _, err := b.generate(smallestRouter...)
	if err != nil {
		return err
	}
	if _, _, err := b.verify(design, "--updates", "600"); err != nil {
		return err
	}
	built, err := b.synth(design)
	if err != nil {
		return err
	}
	c := design.Config
	b.say("`fsngen %s`, `fsngen verify --updates 600` and `fsngen synth`: the whole bitstream. The ports must reach 125 MHz.", strings.Join(smallestRouter, " "))
	b.table("IPv4 routes", "IPv6 routes", "Neighbours", "Core's target, MHz", "Core, MHz", "Ports, MHz", "LUTs (predicted)", "Block RAMs (predicted)")
	b.row(c.IPv4Routes, c.IPv6Routes, c.Neighbours, built.TargetMHz, eachSeed(built, "%.1f", coreMHz), eachSeed(built, "%.1f", slowerPortMHz),
		fmt.Sprintf("%d (%d)", built.LUTs, design.PredictedLUTs), fmt.Sprintf("%d (%d)", built.BlockRAMs, design.PredictedBlockRAMs))
	return nil
}

const mirroredRoutes, singleChanges = 2000, 21

// scatteredPrefixes are different /24s.
func scatteredPrefixes(count int) (prefixes []netip.Prefix) {
	for _, n := range rand.New(rand.NewPCG(1, 1)).Perm(1 << 20)[:count] {
		prefixes = append(prefixes, netip.PrefixFrom(netip.AddrFrom4([4]byte{64 + byte(n>>16), byte(n >> 8), byte(n)}), 24))
	}
	return prefixes
}

func routerChanges(b *bench) error {
	design, _, err := b.generate(smallestRouter...)
	if err != nil {
		return err
	}
	prefixes := scatteredPrefixes(mirroredRoutes + singleChanges)
	if err := b.timeMirroring(design, prefixes); err != nil {
		return err
	}
	return b.countMirroredBytes(design, prefixes)
}

// timeMirroring runs fsngen offload in a namespace of its own.
func (b *bench) timeMirroring(design *hdlgen.Design, prefixes []netip.Prefix) error {
	ctx, stop := context.WithTimeout(b.ctx, 10*time.Minute)
	router := exec.CommandContext(ctx, "unshare", "--map-root-user", "--net", b.binary, "offload", design.Dir)
	if err := router.Start(); err != nil {
		stop()
		return err
	}
	defer func() { stop(); _ = router.Wait() }()
	await := func(offloaded int) (int, error) {
		for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
			if s, err := offload.ReadStatus(design); err != nil {
				return 0, err
			} else if s != nil && s.Routes.Offloaded >= offloaded {
				return s.Routes.Offloaded, nil
			}
		}
		return 0, errors.New("fsngen offload did not take the routes; it must be allowed to make namespaces and TAP devices")
	}
	ip := func(commands string) error {
		cmd := exec.CommandContext(ctx, "nsenter", "--user", "--net", "--preserve-credentials", "--target", fmt.Sprint(router.Process.Pid), "ip", "-batch", "-")
		cmd.Stdin = strings.NewReader(commands)
		return cmd.Run()
	}
	if _, err := await(0); err != nil {
		return err
	}
	if err := ip("address add 10.0.1.1/24 dev fsn1\nneighbour add 10.0.1.2 lladdr 02:00:00:00:01:02 dev fsn1\n"); err != nil {
		return err
	}
	time.Sleep(3 * time.Second) // for the link-local addresses' routes
	held, err := await(0)
	add := func(prefixes []netip.Prefix) (inKernel, inHardware float64) {
		var commands strings.Builder
		for _, prefix := range prefixes {
			fmt.Fprintf(&commands, "route add %s via 10.0.1.2\n", prefix)
		}
		start := time.Now()
		err = errors.Join(err, ip(commands.String()))
		if inKernel = time.Since(start).Seconds(); err == nil {
			held, err = await(held + len(prefixes))
		}
		return inKernel, time.Since(start).Seconds()
	}
	inKernel, inHardware := add(prefixes[:mirroredRoutes])
	var kernelTimes, hardwareTimes []float64
	for prefix := range slices.Chunk(prefixes[mirroredRoutes:], 1) {
		k, h := add(prefix)
		kernelTimes, hardwareTimes = append(kernelTimes, k), append(hardwareTimes, h)
	}
	slices.Sort(kernelTimes)
	slices.Sort(hardwareTimes)
	b.say("The router above, simulated under `fsngen offload`. `ip -batch` adds %d scattered /24s, and then %d more one at a time, of which the median counts.", mirroredRoutes, singleChanges)
	b.say("Times run from the start of `ip`. The baseline is the kernel alone.")
	b.table("Until they are in", "Routes a second", "One more route, ms")
	b.row("the kernel", mirroredRoutes/inKernel, 1e3*kernelTimes[singleChanges/2])
	b.row("the simulated Verilog", mirroredRoutes/inHardware, 1e3*hardwareTimes[singleChanges/2])
	return err
}

func (b *bench) countMirroredBytes(design *hdlgen.Design, prefixes []netip.Prefix) (err error) {
	simulated, err := boardsim.Start(b.ctx, design, boardsim.Options{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, simulated.Close()) }()
	line, err := serial.Open(b.ctx, simulated.Path, 0, design)
	if err != nil {
		return err
	}
	defer line.Close()
	driver, err := device.Open(design, line, device.Options{})
	if err != nil {
		return err
	}
	gateways := []kernel.Hop{{Port: 1, Address: netip.MustParseAddr("10.0.1.2")}, {Port: 2, Address: netip.MustParseAddr("10.0.2.2")}}
	port := kernel.Port{MAC: net.HardwareAddr{2, 0, 0, 0, 0, 1}, Up: true, MTU: 1500, Forwards: [2]bool{true, true}}
	view := kernel.View{Ports: []kernel.Port{port, port}, Routes: map[netip.Prefix]kernel.Route{}, Neighbours: map[kernel.Hop]kernel.Neighbour{}}
	resolve := func(gateway int, last byte) {
		view.Neighbours[gateways[gateway]] = kernel.Neighbour{MAC: net.HardwareAddr{2, 0, 0, 0, 1, last}}
	}
	route := func(prefix netip.Prefix, gateway int) {
		view.Routes[prefix] = kernel.Route{Kind: kernel.Forward, Paths: []kernel.Path{{Hop: gateways[gateway], Weight: 1}}}
	}
	mirror := offload.NewMirror(design, driver, new(sync.Mutex), false)
	// follow gives the median bytes of some changes.
	follow := func(times int, change func(n int)) int {
		sent := make([]int, times)
		for n := range sent {
			before := line.BytesSent()
			change(n)
			err = errors.Join(err, mirror.Follow(view))
			sent[n] = line.BytesSent() - before
		}
		slices.Sort(sent)
		return sent[times/2]
	}
	row := func(name string, bytes int) {
		b.row(name, bytes, 1e3*float64(bytes*board.BitsPerByte)/board.DefaultBaud, 1e3*float64(bytes*board.BitsPerByte)/1e6)
	}
	follow(1, func(int) { resolve(0, 0); resolve(1, 1) })
	b.say("\nOn a board the serial line's time comes on top. It is worked out from the median bytes that the host sent to a simulated board,")
	b.say("and leaves out the delay of a USB adapter, which each answer that the host waits for adds.")
	b.table("Change", "Bytes", "ms at 115200 baud", "ms at 1,000,000 baud")
	row(fmt.Sprint(mirroredRoutes, " routes at once"), follow(1, func(int) {
		for i, prefix := range prefixes[:mirroredRoutes] {
			route(prefix, i%2)
		}
	}))
	row("One more route", follow(singleChanges, func(n int) { route(prefixes[mirroredRoutes+n], 0) }))
	row("A route's gateway", follow(singleChanges, func(n int) { route(prefixes[mirroredRoutes+n], 1) }))
	row("A route withdrawn", follow(singleChanges, func(n int) { delete(view.Routes, prefixes[mirroredRoutes+n]) }))
	row("The Ethernet address of a gateway of half the routes", follow(singleChanges, func(n int) { resolve(0, byte(2+n)) }))
	return err
}
