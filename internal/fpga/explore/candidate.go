package explore

import (
	"cmp"
	"fmt"
	"strings"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

// Candidate is one design, with the choices that make it. Choices that it has no use for are zero.
type Candidate struct {
	// Flags is the choices as generation takes them.
	Flags       string `json:"flags"`
	Stride      int    `json:"stride,omitempty"`
	InitialBits int    `json:"initial_bits,omitempty"`
	TCAMStyle   string `json:"tcam_style,omitempty"`
	// LookupClocks is 0 for one route lookup a clock.
	LookupClocks int `json:"lookup_clocks,omitempty"`

	BlockRAMs int `json:"block_rams"`
	LUTs      int `json:"luts"`
	// Share is the fraction that it takes of the board's block RAMs or LUTs, whichever is greater.
	Share float64 `json:"share"`
	// Latency is that of the slowest stream, in clocks.
	Latency       int     `json:"latency"`
	BitsPerPrefix float64 `json:"bits_per_prefix,omitempty"`

	lesserShare float64
}

// newCandidate describes a design that was sized from a configuration. What that left to the planner is no flag of it,
// since the planner may choose what no flag can say.
func newCandidate(d *hdlgen.Design, from hdlgen.Config, board constraints.Board) Candidate {
	c := Candidate{BlockRAMs: d.PredictedBlockRAMs, LUTs: d.PredictedLUTs}
	ram, logic := float64(c.BlockRAMs)/float64(board.BlockRAMs), float64(c.LUTs)/float64(board.LUTs)
	c.Share, c.lesserShare = max(ram, logic), min(ram, logic)
	for _, stream := range d.Streams {
		c.Latency = max(c.Latency, stream.Latency)
	}
	var flags []string
	if r := d.Routes; r != nil {
		c.Stride, c.InitialBits, c.LookupClocks = r.Pipelines[0].Stride, r.Pipelines[0].InitialBits, r.Pipelines[0].LookupClocks
		flag := func(name string, value int) {
			if value != 0 {
				flags = append(flags, fmt.Sprintf("--%s %d", name, value))
			}
		}
		flag("lookup-clocks", c.LookupClocks)
		flag("stride", from.Stride)
		flag("initial-bits", from.InitialBits)
		if r.Prefixes > 0 {
			c.BitsPerPrefix = float64(r.RAMBits) / float64(r.Prefixes)
		}
	}
	if d.Flows != nil || d.TCAM != nil {
		c.TCAMStyle = d.Config.TCAMStyle
		flags = append(flags, "--tcam-style "+c.TCAMStyle)
	}
	c.Flags = strings.Join(flags, " ")
	return c
}

func (c Candidate) fits(board constraints.Board) bool {
	return c.BlockRAMs <= board.BlockRAMs && c.LUTs <= board.LUTs
}

// compare ranks by the scarcer resource, then by the other, then by rate and latency.
func compare(a, b Candidate) int {
	return cmp.Or(cmp.Compare(a.Share, b.Share), cmp.Compare(a.lesserShare, b.lesserShare), a.LookupClocks-b.LookupClocks,
		a.Latency-b.Latency, a.Stride-b.Stride, a.InitialBits-b.InitialBits)
}

// NoFitError says that every candidate is too large for the board.
type NoFitError struct {
	Nearest  Candidate
	Board    constraints.Board
	Headroom int
}

func (e *NoFitError) Error() string {
	var shortages []string
	if e.Nearest.BlockRAMs > e.Board.BlockRAMs {
		shortages = append(shortages, fmt.Sprintf("%d block RAMs where the board has %d", e.Nearest.BlockRAMs, e.Board.BlockRAMs))
	}
	if e.Nearest.LUTs > e.Board.LUTs {
		shortages = append(shortages, fmt.Sprintf("about %d LUTs where the board has %d", e.Nearest.LUTs, e.Board.LUTs))
	}
	nearest := "the design"
	if e.Nearest.Flags != "" {
		nearest = "the nearest, " + e.Nearest.Flags + ","
	}
	return fmt.Sprintf("nothing fits %s: %s needs %s; try %s", e.Board.Name, nearest, strings.Join(shortages, " and "), e.waysOut())
}

func (e *NoFitError) waysOut() string {
	var ways []string
	if e.Headroom > 0 {
		ways = append(ways, "less --headroom")
	}
	if larger := e.largerBoard(); larger != "" {
		ways = append(ways, "--board "+larger)
	}
	return strings.Join(append(ways, "a smaller table"), ", or ")
}

// largerBoard is the first board of the family that holds the nearest miss. Counts do not carry over
// to another family, so failing that it is the largest board, if that is of another.
func (e *NoFitError) largerBoard() string {
	boards := constraints.Boards()
	for _, board := range boards {
		if board.Family == e.Board.Family && e.Nearest.fits(board) {
			return board.Name
		}
	}
	if largest := boards[len(boards)-1]; largest.Family != e.Board.Family {
		return largest.Name
	}
	return ""
}
