package hdlgen

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// datasheetView fills datasheet.md.tmpl.
type datasheetView struct{ topView }

type absentSignals struct{ Interface, Signals string }

// Absent lists the optional AXI signals that each interface lacks.
func (v datasheetView) Absent() (all []absentSignals) {
	optional := [][2]string{{"tlast", "1"}, {"tkeep", "all ones"}, {"tstrb", "as `tkeep`"}, {"tid", "0"}, {"tdest", "0"}}
	has := func(name string) bool {
		return slices.ContainsFunc(v.Ports, func(p Port) bool { return p.Name == name })
	}
	for _, port := range v.Ports {
		if stream, ok := strings.CutSuffix(port.Name, "_tvalid"); ok {
			var absent []string
			for _, signal := range optional {
				if !has(stream + "_" + signal[0]) {
					absent = append(absent, fmt.Sprintf("`%s` (%s)", signal[0], signal[1]))
				}
			}
			all = append(all, absentSignals{stream, strings.Join(absent, ", ")})
		}
	}
	return append(all, absentSignals{"s_axil", "`awprot` and `arprot`: every access is allowed"})
}

type namedTCAM struct {
	tcam.Geometry
	Name string
}

// TCAMs lists the tables that are the rows of a TCAM.
func (v datasheetView) TCAMs() (all []namedTCAM) {
	if v.Flows != nil {
		for _, l := range v.Flows.layouts {
			for _, part := range l.Parts {
				if part.Method == fico.Ternary {
					all = append(all, namedTCAM{*part.Bank, part.Memory.Name})
				}
			}
			if all = append(all, namedTCAM{l.Narrow.Geometry, l.NarrowWords.Rows.Name}); l.Wide.Entries > 0 {
				all = append(all, namedTCAM{l.Wide.Geometry, l.WideWords.Rows.Name})
			}
		}
	}
	if v.TCAM != nil {
		all = append(all, namedTCAM{v.TCAM.Geometry, v.TCAM.rows.Name})
	}
	return all
}

// IndexFormula gives a word's index in the table from its lane, slice and row.
func (t namedTCAM) IndexFormula() string {
	perSlice := 1 << t.SliceBits
	perLane := perSlice << memory.IndexBits(t.Slices())
	perTile := perLane << memory.IndexBits(t.TileLanes)
	return fmt.Sprintf("lane / %d * %d + lane %% %[1]d * %[3]d + slice * %d + row", t.TileLanes, perTile, perLane, perSlice)
}
