package lsp

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"fsngen/internal/study/topology"
	"fsngen/internal/sys/interrupt"
	"fsngen/internal/sys/outfolder"
	"fsngen/internal/sys/quote"
)

const labelBytes = 4

// curves has one curve for each of schemeNames.
type curves [5]plotter.XYs

func (c *curves) add(x int, of []Cost, y func(Cost) float64) {
	for i, cost := range of {
		c[i] = append(c[i], plotter.XY{X: float64(x), Y: y(cost)})
	}
}

func entriesOf(c Cost) float64 { return float64(c.Entries) }

// SavePlots draws the paths, and the paper's four comparisons.
func (r *Report) SavePlots(ctx context.Context, dir string) error {
	files, err := interrupt.Abandon(ctx, func() (map[string][]byte, error) { return r.plots(ctx) })
	if err != nil {
		return err
	}
	return outfolder.WriteFiles(ctx, dir, files)
}

func (r *Report) plots(ctx context.Context) (map[string][]byte, error) {
	var byRoutes, bySize, spread, overhead curves
	for tenth := 1; tenth <= 10; tenth++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		routes := r.carried[:(len(r.carried)*tenth+9)/10]
		byRoutes.add(len(routes), costs(r.Cost, r.plan.baselines(routes)), entriesOf)
	}
	for side := 3; side <= 10; side++ {
		grid, err := topology.Read(fmt.Sprintf("grid:%dx%d", side, side))
		if err != nil {
			return nil, err
		}
		plan, err := NewPlan(ctx, grid, Defaults)
		if err != nil {
			return nil, err
		}
		sized := plan.Report()
		bySize.add(side*side, costs(sized.Cost, sized.BaselineCosts), entriesOf)
	}
	all := costs(r.Cost, r.BaselineCosts)
	for i, c := range all {
		for rank, entries := range slices.Sorted(slices.Values(c.perNode)) {
			spread[i] = append(spread[i], plotter.XY{X: float64(rank + 1), Y: float64(entries)})
		}
	}
	for size := 64; size <= 1500; size += 32 {
		overhead.add(size, all, func(c Cost) float64 {
			return 100 * labelBytes * c.MeanCarried / (float64(size) + labelBytes*c.MeanCarried)
		})
	}
	title := quote.Line(filepath.Base(r.Topology))
	files := map[string][]byte{"lsp-paths.svg": r.plan.picture()}
	return files, errors.Join(
		byRoutes.draw(files, "lsp-routes.svg", title, "Routes", "Transit entries"),
		bySize.draw(files, "lsp-size.svg", "Square grids, "+Defaults.Demands+" routes", "Nodes", "Transit entries"),
		spread.draw(files, "lsp-spread.svg", title, "Nodes, emptiest first", "Transit entries"),
		overhead.draw(files, "lsp-overhead.svg", title, "Packet bytes", "Bandwidth spent on labels, %"))
}

func (c *curves) draw(files map[string][]byte, name, title, x, y string) error {
	chart := plot.New()
	chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = title, x, y
	chart.Y.Min, chart.Legend.Top, chart.Legend.Left = 0, true, c[0][0].Y <= c[0][len(c[0])-1].Y
	chart.Legend.Padding = vg.Points(3)
	chart.Add(plotter.NewGrid())
	for i, points := range c {
		line, err := plotter.NewLine(points)
		if err != nil {
			return err
		}
		// Some schemes cost the same, so each curve is thinner than those under it.
		line.Color, line.Dashes, line.Width = plotutil.DarkColors[i], plotutil.Dashes(i), vg.Points(3.5-0.6*float64(i))
		chart.Add(line)
		chart.Legend.Add(schemeNames[i], line)
	}
	canvas := vgsvg.New(16*vg.Centimeter, 10*vg.Centimeter)
	chart.Draw(draw.New(canvas))
	var svg bytes.Buffer
	_, err := canvas.WriteTo(&svg)
	files[name] = svg.Bytes()
	return err
}
