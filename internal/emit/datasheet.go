package emit

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// datasheetView fills datasheet.md.tmpl.
type datasheetView struct {
	topView
	// TCAMs lists the tables that are the rows of a TCAM.
	TCAMs []namedTCAM
}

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

// HasFrames says that the design is a switch.
func (v datasheetView) HasFrames() bool { return v.Lookups[0].Frames }

// Paced is the first stream that takes less than a lookup a clock, or nil.
func (v datasheetView) Paced() *Stream {
	if at := slices.IndexFunc(v.Lookups, func(l lookupView) bool { return l.LookupClocks > 0 }); at >= 0 {
		return &v.Lookups[at].Stream
	}
	return nil
}

// HasBareTCAM says that one of the TCAMs has a stream of its own.
func (v datasheetView) HasBareTCAM() bool {
	return slices.ContainsFunc(v.Lookups, func(l lookupView) bool { return l.Name == tcamStream })
}

// IndexFormula gives a word's index in the table from its lane, slice and row.
func (t namedTCAM) IndexFormula() string {
	perSlice := 1 << t.SliceBits
	perLane := perSlice << memory.IndexBits(t.Slices())
	perTile := perLane << memory.IndexBits(t.TileLanes)
	return fmt.Sprintf("lane / %d * %d + lane %% %[1]d * %[3]d + slice * %d + row", t.TileLanes, perTile, perLane, perSlice)
}
