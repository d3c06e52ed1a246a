package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/table"
)

func hostMatch(random *rand.Rand) string {
	mac := net.HardwareAddr{2, 0, 0, 0, 0, 0}
	for i := range mac[1:] {
		mac[1+i] = byte(random.Uint32())
	}
	return fmt.Sprintf("dl_vlan=%d,dl_dst=%s", 1+random.IntN(64), mac)
}

func connectionMatch(random *rand.Rand) string {
	address := func() netip.Addr {
		return netip.AddrFrom4([4]byte{byte(random.Uint32()), byte(random.Uint32()), byte(random.Uint32()), byte(random.Uint32())})
	}
	return fmt.Sprintf("%s,nw_src=%s,nw_dst=%s,tp_src=%d,tp_dst=%d", []string{"tcp", "udp"}[random.IntN(2)], address(), address(), random.IntN(1<<16), random.IntN(1024))
}

// exactFlows writes a table of seeded rules above a catch-all.
func (b *bench) exactFlows(count int, match func(*rand.Rand) string) (string, error) {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 1))
	for i := range count {
		fmt.Fprintf(&text, "priority=100,%s actions=output:%d\n", match(random), 1+i%4)
	}
	path := filepath.Join(b.dir, "exact.flows")
	return path, os.WriteFile(path, []byte(text.String()+"priority=0 actions=drop\n"), 0o666)
}

// hashedTable starts a table of classifiers that are verified with no stall, and then built whole.
func (b *bench) hashedTable() func(name, path, board, headroom, mhz string) error {
	b.say("`fsngen --flows TABLE --board BOARD --headroom PERCENT`, `fsngen verify --updates 2000`, then `fsngen synth --freq AIM`: the whole bitstream.")
	b.table("Table", "Board", "Headroom", "Rules in block RAM", "In TCAMs", "Stalls", "Aim, MHz", "MHz", "LUTs (predicted)", "Block RAMs (predicted)")
	return func(name, path, board, headroom, mhz string) error {
		design, _, err := b.generate("--flows", path, "--board", board, "--headroom", headroom)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--updates", "2000")
		if err != nil {
			return err
		}
		built, err := b.synth(design, "--freq", mhz)
		if err == nil {
			f := design.Flows
			b.row(name, board, headroom, f.HashedRules, f.Rules-f.HashedRules, checked.Stalls, mhz, tenthsBelow(built.FmaxMHz),
				fmt.Sprintf("%d (%d)", built.LUTs, design.PredictedLUTs), fmt.Sprintf("%d (%d)", built.BlockRAMs, design.PredictedBlockRAMs))
		}
		return err
	}
}

func hashedExact(b *bench) error {
	b.say("The tables are seeded, and end in a catch-all.")
	row := b.hashedTable()
	for _, c := range []struct {
		count                      int
		match                      func(*rand.Rand) string
		kind, board, headroom, mhz string
	}{
		{8192, hostMatch, "VLAN and MAC pairs", "ulx3s-25f", "25", "150"},
		{32768, hostMatch, "VLAN and MAC pairs", "ulx3s-85f", "10", "125"},
		{12000, connectionMatch, "IPv4 five-tuples", "ulx3s-85f", "10", "125"},
	} {
		path, err := b.exactFlows(c.count, c.match)
		if err == nil {
			err = row(fmt.Sprint(c.count, " ", c.kind), path, c.board, c.headroom, c.mhz)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func hashedClassBench(b *bench) error {
	if _, err := corpusPath("classbench"); err != nil {
		return err
	}
	row := b.hashedTable()
	for _, name := range []string{"acl1_10K", "fw1_10K"} {
		path, _ := corpusPath("classbench/" + name + ".gz")
		if err := row(name, path, "ulx3s-85f", "10", "125"); err != nil {
			return err
		}
	}
	return nil
}

var classifierKinds = []struct {
	name  string
	flags []string
}{{"Plain TCAM", []string{"--no-fico"}}, {"FICO", []string{"--no-hashing"}}, {"Hashed banks", nil}}

func hashedSizes(b *bench) error {
	if err := b.plotSizes(); err != nil {
		return err
	}
	b.say("\nProcessor seconds to generate a ClassBench set, the least of three runs:")
	b.table("Set", "1K", "10K", "Ratio")
	for _, set := range []string{"acl1", "fw1"} {
		var seconds []float64
		for _, size := range []string{"_1K", "_10K.gz"} {
			path, _ := corpusPath("classbench/" + set + size)
			took, err := fastest(func() (cost, error) { _, took, err := b.generate("--flows", path); return took, err })
			if err != nil {
				return err
			}
			seconds = append(seconds, took.seconds)
		}
		b.row(set, seconds[0], seconds[1], seconds[1]/seconds[0])
	}
	b.say("\nBus writes to add one more rule, of 200, to a design for 8,192 VLAN and MAC pairs that holds 90%% of its stated capacity:")
	b.table("Design", "Median", "Most")
	for _, kind := range classifierKinds[1:] {
		writes, err := b.writesAtNinetyPercent(kind.flags)
		if err != nil {
			return err
		}
		b.row(kind.name, writes[len(writes)/2], writes[len(writes)-1])
	}
	return nil
}

func (b *bench) plotSizes() error {
	path, err := corpusPath("classbench/fw1_10K.gz")
	if err != nil {
		return err
	}
	file, err := table.ReadFlows(path)
	if err != nil {
		return err
	}
	b.say("Evenly spaced rules of ClassBench's fw1_10K on ulx3s-85f, which has 83,640 LUTs and 208 block RAMs, with `--headroom 10`. The plain TCAM is `--no-fico`,")
	b.say("and FICO is `--no-hashing`. Each cell has [predicted](design-folder.md#predicted-size) LUTs and block RAMs, since most of these designs fit no part.")
	b.say("\n![LUTs against rules](hashed-luts.svg) ![Block RAMs against rules](hashed-rams.svg)")
	b.table("Rules", classifierKinds[0].name, classifierKinds[1].name, classifierKinds[2].name)
	lines := strings.SplitAfter(string(file.Text), "\n")
	luts, rams := make([]plotter.XYs, len(classifierKinds)), make([]plotter.XYs, len(classifierKinds))
	for _, step := range []int{16, 8, 4, 2, 1} {
		var some strings.Builder
		for chunk := range slices.Chunk(lines, step) {
			some.WriteString(chunk[0])
		}
		path = filepath.Join(b.dir, "some.rules")
		if err := os.WriteFile(path, []byte(some.String()), 0o666); err != nil {
			return err
		}
		cells := []any{0}
		for i, kind := range classifierKinds {
			design, _, err := b.generate(append([]string{"--flows", path, "--headroom", "10"}, kind.flags...)...)
			if err != nil {
				return err
			}
			rules := float64(design.Flows.Rules)
			luts[i] = append(luts[i], plotter.XY{X: rules, Y: float64(design.PredictedLUTs)})
			rams[i] = append(rams[i], plotter.XY{X: rules, Y: float64(design.PredictedBlockRAMs)})
			cells[0], cells = design.Flows.Rules, append(cells, fmt.Sprintf("%d, %d", design.PredictedLUTs, design.PredictedBlockRAMs))
		}
		b.row(cells...)
	}
	return errors.Join(plotAgainstRules("LUTs", luts, ticksAt(1e4, 3e4, 1e5, 3e5), "docs/hashed-luts.svg"), plotAgainstRules("Block RAMs", rams, nil, "docs/hashed-rams.svg"))
}

// plotAgainstRules has a logarithmic scale if it is given ticks.
func plotAgainstRules(what string, curves []plotter.XYs, ticks plot.ConstantTicks, path string) error {
	chart := plot.New()
	chart.X.Label.Text, chart.Y.Label.Text, chart.Legend.Top, chart.Legend.Left = "Rules", what, true, true
	chart.X.Scale, chart.X.Tick.Marker = plot.LogScale{}, ticksAt(1000, 2000, 5000, 9000)
	if ticks != nil {
		chart.Y.Scale, chart.Y.Tick.Marker = plot.LogScale{}, ticks
	}
	var lines []any
	for i, kind := range classifierKinds {
		lines = append(lines, kind.name, curves[i])
	}
	if err := plotutil.AddLinePoints(chart, lines...); err != nil {
		return err
	}
	return chart.Save(12*vg.Centimeter, 9*vg.Centimeter, path)
}

// writesAtNinetyPercent is sorted.
func (b *bench) writesAtNinetyPercent(flags []string) (writes []int, err error) {
	const booted, stated, counted = 8192, 10240, 200
	path, err := b.exactFlows(booted, hostMatch)
	if err != nil {
		return nil, err
	}
	var design *hdlgen.Design
	if design, _, err = b.generate(append([]string{"--flows", path}, flags...)...); err != nil {
		return nil, err
	}
	recorder, random := &device.Recorder{Design: design}, rand.New(rand.NewPCG(2, 2))
	driver, err := device.Open(design, recorder, device.Options{NeverHold: true})
	for held := booted; held < stated*9/10+counted && err == nil; held++ {
		var file *table.FlowFile
		if file, err = table.ParseFlows(strings.NewReader("priority=100,"+hostMatch(random)+" actions=drop"), "added"); err == nil {
			file.Flows[0].Line = 0
			err = driver.SetFlow(file.Flows[0])
			writes = append(writes, len(recorder.Take()))
		}
	}
	if err != nil {
		return nil, err
	}
	return slices.Sorted(slices.Values(writes[len(writes)-counted:])), nil
}
