package report

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"path/filepath"
	"slices"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
)

//go:embed page/*
var pageFiles embed.FS

var pageTemplate = template.Must(template.New("page.html").Funcs(template.FuncMap{
	"number": number, "count": count, "share": share, "bar": bar, "bits": bitRange, "style": styleName,
	"add":     func(a, b int) int { return a + b },
	"sub":     func(a, b int) int { return a - b },
	"legible": func(width int) int { return width * 4 / 5 },
	"roomy":   func(width int) int { return width * 9 / 8 },
	"supply":  func(name string, used, of int) supply { return supply{name, used, of} },
}).ParseFS(pageFiles, "page/*"))

// mostNextHops keeps a table with a next hop for every route from swelling the page.
const mostNextHops = 256

// page fills the templates.
type page struct {
	*Report
	Design   *hdlgen.Design
	Board    constraints.Board
	Folder   string
	Contents []string
	// Built is the build for the headline: one that is not stale, for the design's own board if there is one.
	Built    *Build
	Diagrams []diagram
	Memory   memoryTable
	Plans    []plan
	Ports    []portGroup
	Waves    []*wave
	Timings  []timing
	Coverage []coverage
	NextHops []tally
}

// supply is the use of one of a part's resources.
type supply struct {
	Name     string
	Used, Of int
}

// plan is what FICO does to one flow table.
type plan struct {
	Table    int
	Counts   hdlgen.FlowCounts
	Geometry fico.Geometry
	Rows     []fico.Summary
	Total    fico.Summary
	MostBits int
}

// timing is a stream's latency, as stated and as measured.
type timing struct {
	Latency
	Port hdlgen.Stream
}

// Agrees says that every sample took the stated clocks.
func (t timing) Agrees() bool { return t.Least == t.Stated && t.Most == t.Stated }

// Measured is the clocks that the samples took.
func (l Latency) Measured() string {
	if l.Least == l.Most {
		return fmt.Sprint(l.Least)
	}
	return fmt.Sprintf("%d to %d", l.Least, l.Most)
}

// Nanoseconds is the longest latency at a clock: the measured one, if there is one.
func (t timing) Nanoseconds(mhz float64) float64 {
	if t.Samples > 0 {
		return 1000 * float64(t.Most) / mhz
	}
	return 1000 * float64(t.Stated) / mhz
}

// HTML returns the page.
func (r *Report) HTML() ([]byte, error) {
	d := r.design
	p := page{Report: r, Design: d, Contents: contents(d), Diagrams: diagrams(d), Memory: newMemoryTable(d), Plans: plans(d), Ports: portGroups(d)}
	p.Board, _ = constraints.Find(d.Board)
	if dir, err := filepath.Abs(d.Dir); err == nil {
		p.Folder = filepath.Base(dir)
	}
	for i, b := range r.Builds {
		if !b.Stale && (p.Built == nil || b.Board == d.Board) {
			p.Built = &r.Builds[i]
		}
	}
	for i, latency := range r.Latencies {
		p.Timings = append(p.Timings, timing{latency, d.Streams[i]})
	}
	for _, e := range r.exchanges {
		p.Waves = append(p.Waves, newWave(e))
	}
	if r.Verification != nil {
		p.Coverage = coverageOf(r.Verification)
	}
	if d.Routes != nil {
		names, err := d.NextHops()
		if err != nil {
			return nil, err
		}
		for number, name := range names {
			if name != "" && len(p.NextHops) < mostNextHops {
				p.NextHops = append(p.NextHops, tally{name, number})
			}
		}
	}
	// html/template drops comments, so the head goes around it.
	text := bytes.NewBufferString(hdlgen.ReportHead)
	err := pageTemplate.Execute(text, p)
	return text.Bytes(), err
}

// LatencyRange is the clocks of the quickest and slowest streams, measured where they were.
func (p page) LatencyRange() string {
	var all Latency
	for _, l := range p.Latencies {
		if l.Samples == 0 {
			l.add(l.Stated)
		}
		all.add(l.Least)
		all.add(l.Most)
	}
	return all.Measured()
}

// AllMeasured says that no stream's latency is merely stated.
func (p page) AllMeasured() bool {
	return !slices.ContainsFunc(p.Latencies, func(l Latency) bool { return l.Samples == 0 })
}

// contents lists what the design holds at boot.
func contents(d *hdlgen.Design) (all []string) {
	if s := d.Switch; s != nil {
		all = append(all, fmt.Sprintf("a switch with %s, %d bits wide", count(s.Ports, "port"), s.DataBits))
	}
	if r := d.Routes; r != nil {
		all = append(all, count(r.Prefixes, "route")+" to "+count(r.NextHops, "next hop"))
	}
	if f := d.Flows; f != nil {
		all = append(all, count(f.Rules, "flow")+" in "+count(len(f.Tables), "table"))
	}
	if t := d.TCAM; t != nil {
		all = append(all, fmt.Sprintf("a %s × %d TCAM", number(t.Entries), t.KeyBits))
	}
	if g := d.Groups; g != nil {
		all = append(all, count(g.Count, "group")+" in "+count(g.Slots, "slot"))
	}
	if l := d.Labels; l != nil {
		all = append(all, count(l.SwapCount, "label swap")+" and "+count(l.RouteCount, "label route"))
	}
	return all
}

func plans(d *hdlgen.Design) (all []plan) {
	if d.Flows == nil {
		return nil
	}
	for i, l := range d.Flows.Layouts() {
		p := plan{Table: l.Table, Counts: d.Flows.Tables[i].FlowCounts, Geometry: l.Geometry}
		for subset := range l.Subsets {
			row := l.Summarise(subset)
			p.Rows, p.MostBits = append(p.Rows, row), max(p.MostBits, row.BitsBefore, row.BitsAfter)
			p.Total.BitsBefore += row.BitsBefore
			p.Total.BitsAfter += row.BitsAfter
			p.Total.RAMBits += row.RAMBits
		}
		all = append(all, p)
	}
	return all
}
