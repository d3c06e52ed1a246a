package fts

import (
	"fmt"
	"image/color"
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"fsngen/internal/sys/quote"
)

var charts = []struct {
	file, axis string
	// wide says that the values span several powers of ten.
	wide bool
	of   func(Outcome) distribution
}{
	{"fts-extra-hops.svg", "Extra hops", false, func(o Outcome) distribution { return o.extraHops }},
	{"fts-stretch.svg", "Path length over the shortest", false, func(o Outcome) distribution { return o.stretch }},
	{"fts-extra-entries.svg", "Extra flow entries", true, func(o Outcome) distribution { return o.extraEntries }},
}

// wideScale is linear near zero and logarithmic far from it, on both sides.
type wideScale struct{}

func (wideScale) Normalize(least, most, x float64) float64 {
	return (math.Asinh(x) - math.Asinh(least)) / (math.Asinh(most) - math.Asinh(least))
}

func (wideScale) Ticks(least, most float64) []plot.Tick {
	ticks := []plot.Tick{{Label: "0"}}
	for power := 1.0; power <= max(most, -least); power *= 10 {
		for _, value := range []float64{-3 * power, -power, power, 3 * power} {
			ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprintf("%.0f", value)})
		}
	}
	return slices.DeleteFunc(ticks, func(tick plot.Tick) bool { return tick.Value < least || tick.Value > most })
}

// SavePlots draws cumulative distributions. A curve falls short of 1 by the stranded share.
func (r *Result) SavePlots(dir string) error {
	colours := []color.Color{color.RGBA{0xd5, 0x5e, 0, 0xff}, color.RGBA{0, 0x72, 0xb2, 0xff}}
	for _, c := range charts {
		chart := plot.New()
		chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = quote.Line(r.Topology), c.axis, "Share of diverted flows that arrive, cumulative"
		chart.Y.Min, chart.Y.Max = 0, 1
		chart.Legend.Padding = vg.Points(3)
		chart.Add(plotter.NewGrid())
		if c.wide {
			chart.X.Scale, chart.X.Tick.Marker = wideScale{}, wideScale{}
		}
		for i, row := range r.Rows() {
			points := cumulative(c.of(row.Outcome))
			if len(points) == 0 {
				continue
			}
			line, err := plotter.NewLine(points)
			if err != nil {
				return err
			}
			line.StepStyle, line.Color, line.Dashes = plotter.PostStep, colours[i%2], plotutil.Dashes(i/2)
			chart.Add(line)
			chart.Legend.Add(fmt.Sprintf("%s, %d full", row.Weights, row.FullSwitches), line)
		}
		if err := chart.Save(16*vg.Centimeter, 10*vg.Centimeter, filepath.Join(dir, c.file)); err != nil {
			return err
		}
	}
	return nil
}

func cumulative(d distribution) plotter.XYs {
	var points plotter.XYs
	share := 0.0
	for _, value := range d.values() {
		if len(points) == 0 {
			points = append(points, plotter.XY{X: value})
		}
		share += d[value]
		points = append(points, plotter.XY{X: value, Y: share})
	}
	return points
}
