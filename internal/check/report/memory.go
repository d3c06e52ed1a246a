package report

import (
	"regexp"
	"slices"
	"strings"

	"fsngen/hdlgen"
)

// memoryTable is the design's memories in pipeline order.
type memoryTable struct {
	Rows                      []memoryRow
	Bits, BlockRAMs, MostBits int
	// OtherBlockRAMs hold queues and buffers.
	OtherBlockRAMs int
}

// memoryRow is one memory, or the like memories of all the nodes of a fabric's stage.
type memoryRow struct {
	Name, Doc, Style     string
	Copies, Depth, Width int
	Bits, BlockRAMs      int
	// Used is the words that the boot table takes of all the copies' Words, where Counted says that is known.
	Used, Words int
	Counted     bool
}

var (
	nodeInName = regexp.MustCompile(`(_node\d+_)\d+`)
	nodeInDoc  = regexp.MustCompile(`in node \d+`)
)

func newMemoryTable(d *hdlgen.Design) (t memoryTable) {
	used, rowOf := map[string]int{}, map[string]int{}
	if d.Routes != nil {
		for _, m := range d.Routes.Memories {
			used[m.Name] = m.Used
		}
	}
	for _, m := range d.Memories() {
		name := nodeInName.ReplaceAllString(m.Name, "$1*")
		if _, seen := rowOf[name]; !seen {
			rowOf[name] = len(t.Rows)
			t.Rows = append(t.Rows, memoryRow{
				Name: name, Doc: nodeInDoc.ReplaceAllString(m.Spec.Doc, "in each node"), Style: stylesOf(m), Depth: m.Depth, Width: m.Width,
			})
		}
		row := &t.Rows[rowOf[name]]
		words, counted := used[m.Name]
		row.Copies, row.Words, row.Used, row.Counted = row.Copies+1, row.Words+m.Depth, row.Used+words, counted
		row.Bits, row.BlockRAMs = row.Bits+m.Spec.Bits(), row.BlockRAMs+m.BlockRAMs
		t.Bits, t.BlockRAMs, t.MostBits = t.Bits+m.Spec.Bits(), t.BlockRAMs+m.BlockRAMs, max(t.MostBits, row.Bits)
	}
	t.OtherBlockRAMs = max(d.PredictedBlockRAMs-t.BlockRAMs, 0)
	return t
}

func stylesOf(m hdlgen.Memory) string {
	var styles []string
	for _, bank := range m.Spec.Physical() {
		styles = append(styles, styleName(bank.Style))
	}
	slices.Sort(styles)
	return strings.Join(slices.Compact(styles), ", ")
}
