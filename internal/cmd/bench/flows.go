package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/toolchain"
	"fsngen/table"
)

// tableZero writes the first table of a corpus file to a file of its own.
func (b *bench) tableZero(relative string) (string, error) {
	path, err := corpusPath(relative)
	if err != nil {
		return "", err
	}
	file, err := table.ReadFlows(path)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, flow := range hdlgen.ByTable(file.Flows)[0] {
		fmt.Fprintln(&text, flow)
	}
	name := filepath.Join(b.dir, "table0.flows")
	return name, os.WriteFile(name, []byte(text.String()), 0o666)
}

func (b *bench) mixedFlows(rules int) (string, error) {
	name := filepath.Join(b.dir, fmt.Sprintf("synthetic-%d.flows", rules))
	return name, os.WriteFile(name, synthetic.Mixed(1, rules), 0o666)
}

func flowMemory(b *bench) error {
	b.say("`fsngen --flows TABLE --no-hashing`, then `fsngen verify --headers N`. The saving is 1 − `tcam_bits` / `plain_bits`.")
	b.table("Table", "Rules", "Entries a rule", "In the full-width bank", "Saving", "Encoder RAM bits", "Headers", "Mismatches")
	const million = "1000000"
	for _, c := range [][2]string{
		{"flows/faucet-redcables-router.flows", million}, {"flows/faucet-redcables-access1.flows.gz", million},
		{"flows/stanford-s1.flows", million}, {"", million},
		{"classbench/acl1_1K", million}, {"classbench/fw1_1K", million}, {"classbench/ipc1_1K", million}, {"classbench/fw1_10K.gz", "100000"},
	} {
		path, err := corpusPath(c[0])
		if c[0] == "" {
			path, err = b.mixedFlows(1000)
		}
		if err != nil {
			return err
		}
		design, _, err := b.generate("--no-hashing", "--flows", path)
		if err != nil {
			return err
		}
		checked, _, err := b.verify(design, "--headers", c[1])
		if err != nil {
			return err
		}
		f := design.Flows
		b.row(filepath.Base(path), f.Rules, float64(f.TCAMEntries)/float64(f.Rules), f.WideEntries, f.Saving(), f.EncoderRAMBits,
			checked.Headers, checked.Mismatches)
	}
	return nil
}

func flowEta(b *bench) error {
	b.say("`fsngen synthetic --rules N`, then `fsngen --flows TABLE --no-hashing --eta η`. The tables are synthetic; the papers report 0.60")
	b.say("on a table that is not public. The default η is 0.02.\n\n![Saving against η and size](fico-eta.svg)")
	etas, titles := []float64{0.02, 0.3, 1, 3, 10, 100, 1000}, []string{"Rules"}
	for _, eta := range etas {
		titles = append(titles, fmt.Sprint("η = ", eta))
	}
	b.table(append(titles, "Seconds to generate")...)
	var lines []any
	seconds := map[int]float64{}
	for _, rules := range []int{1000, 2500, 5000, 25000} {
		path, err := b.mixedFlows(rules)
		if err != nil {
			return err
		}
		row, points := []any{rules}, plotter.XYs{}
		for _, eta := range etas {
			design, _, err := b.generate("--no-hashing", "--flows", path, "--eta", fmt.Sprint(eta))
			if err != nil {
				return err
			}
			row, points = append(row, fmt.Sprintf("%.3f", design.Flows.Saving())), append(points, plotter.XY{X: eta, Y: design.Flows.Saving()})
		}
		took, err := fastest(func() (cost, error) { _, took, err := b.generate("--no-hashing", "--flows", path); return took, err })
		if err != nil {
			return err
		}
		b.row(append(row, took.seconds)...)
		lines, seconds[rules] = append(lines, fmt.Sprint(rules, " rules"), points), took.seconds
	}
	b.say("\nTen times the rules, from 2,500, take %.1f times as long.", seconds[25000]/seconds[2500])

	chart := plot.New()
	chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = "TCAM saved on synthetic mixed tables", "η", "1 − tcam_bits / plain_bits"
	chart.X.Scale, chart.X.Tick.Marker, chart.Y.Min, chart.Y.Max, chart.Legend.Top = plot.LogScale{}, plot.LogTicks{Prec: -1}, 0, 1, true
	chart.Legend.Padding, plotter.DefaultLineStyle.Width = vg.Points(3), vg.Points(1.5)
	if err := plotutil.AddLinePoints(chart, lines...); err != nil {
		return err
	}
	return chart.Save(16*vg.Centimeter, 10*vg.Centimeter, "docs/fico-eta.svg")
}

func flowArea(b *bench) error {
	path, err := b.tableZero("flows/faucet-redcables-router.flows")
	if err != nil {
		return err
	}
	b.say("Cells after `synth_ecp5`, ports and encoder included. LUTs count those that serve as RAM. A plain register TCAM for the")
	b.say("Faucet table would need over 200,000 flip-flops, more than any board here has, so that baseline has a smaller table.")
	b.table("Table", "Flags", "LUTs", "Flip-flops", "Block RAMs")
	const faucet, firewall = "Table 0 of faucet-redcables-router (292 rules)", "examples/firewall.flows"
	for _, c := range [][3]string{
		{faucet, path, "--tcam-style lut"}, {faucet, path, "--tcam-style lut --no-fico"},
		{firewall, firewall, "--tcam-style lut"}, {firewall, firewall, "--tcam-style lut --no-fico"},
		{firewall, firewall, "--tcam-style registers --no-fico"},
	} {
		design, _, err := b.generate(append([]string{"--flows", c[1]}, strings.Fields(c[2])...)...)
		if err != nil {
			return err
		}
		cells, err := synth.CountCells(b.ctx, design, constraints.ECP5)
		if err != nil {
			return err
		}
		b.row(c[0], "`"+c[2]+"`", cells.LUTs, cells.FlipFlops, cells.BlockRAMs)
	}
	b.tools[toolchain.Yosys.Name], err = toolchain.Yosys.Version(b.ctx)
	return err
}
