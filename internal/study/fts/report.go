package fts

import (
	"fmt"
	"io"
	"text/tabwriter"

	"fsngen/internal/sys/quote"
)

// Row is one line of the study's table.
type Row struct {
	Weights      string
	FullSwitches int
	Outcome
}

// Rows lists the paper's weights and then the planned ones, for each scenario.
func (r *Result) Rows() (rows []Row) {
	for _, s := range []Scenario{r.Scenario, r.Several} {
		rows = append(rows, Row{"paper", s.FullSwitches, s.Paper}, Row{"planned", s.FullSwitches, s.Planned})
	}
	return rows
}

// Percent formats a share.
func Percent(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) }

// WriteText writes the result as tables.
func (r *Result) WriteText(out io.Writer) {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "%s: %d switches, %d links, %d components, %d self-loops ignored\n", quote.Line(r.Topology), r.Switches, r.Links, r.Components, r.SelfLoops)
	if count := len(r.BeyondHardware); count > 0 {
		fmt.Fprintf(w, "%d switches spill to a port above %d; renumber those ports for the hardware group table\n", count, HardwarePorts)
	}
	if r.Flows == 0 {
		fmt.Fprintln(w, "\nNo flow was found that has a transit switch, so none is diverted.")
	} else {
		fmt.Fprintf(w, "\n%d diverted flows\nfull\tweights\tstranded\tmet full\twithin 2 hops\textra hops\tstretch\textra entries\n", r.Flows)
		for _, row := range r.Rows() {
			fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%s\t%.2f\t%.2f\t%.1f\n", row.FullSwitches, row.Weights, Percent(row.Stranded),
				Percent(row.MetFull), Percent(row.WithinTwoHops), row.MeanExtraHops, row.MeanStretch, row.MeanExtraEntries)
		}
	}
	fmt.Fprintf(w, "\nA table of %d entries under a load of %.10g flows overflows with probability %.4g\n", r.Overflow.Entries, r.Overflow.Load, r.Overflow.Probability)
	e := r.Experiment
	fmt.Fprintf(w, "\nFour switches, %d flows, %d entries\n\tcontrol messages\tdelay (ms)\tloss\n", e.Flows, experimentEntries)
	for i, m := range []Measurement{e.NoOverflow, e.Eviction, e.Sharing} {
		fmt.Fprintf(w, "%s\t%d\t%.3f\t%s\n", []string{"no overflow", "eviction", "sharing"}[i], m.ControlMessages, m.MeanDelayMS, Percent(m.Loss))
	}
	_ = w.Flush()
}
