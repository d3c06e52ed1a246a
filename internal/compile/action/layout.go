// Package action compiles what flows, next hops and buckets do into the programs that the switch's
// stages run.
package action

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// The limits on --max-frame. A parser reads the first 256 bytes.
const LeastMaxFrame, MostMaxFrame = 256, 10240

// MaxPorts leaves a bit for the controller in a 64-bit set of ports.
const MaxPorts = 63

// Geometry fixes the hardware of a switch, apart from its lookup blocks.
type Geometry struct {
	Ports    int `json:"ports"`
	DataBits int `json:"data_bits"`
	TagBits  int `json:"tag_bits"`
	// ActionSet says that packets carry one, for write_actions.
	ActionSet bool `json:"action_set"`
	// Fields is what some stage looks at, or writes.
	Fields []table.Field `json:"fields"`
	// Tables is by table number. Routes and Groups are nil if there is no such stage.
	Tables map[int]StoreSize `json:"tables"`
	Routes *StoreSize        `json:"routes,omitempty"`
	Groups *StoreSize        `json:"groups,omitempty"`

	// The rest are zero in a design of format 1.

	// MaxFrame is the length of the longest frame that is forwarded.
	MaxFrame int `json:"max_frame,omitempty"`
	// FrameClocks is the pace of 64-byte frames that the parsers and queues are sized for.
	FrameClocks int `json:"frame_clocks,omitempty"`
	// SharedTables says that all flow tables have one stage and one store of programs.
	SharedTables bool            `json:"shared_tables,omitempty"`
	Counting     memory.Counting `json:"counting,omitzero"`
	// Router says that buckets can check a packet before they route it, and that a miss goes to the controller.
	Router bool `json:"router,omitempty"`
}

// LongestFrame is MaxFrame, in a design of any format.
func (g Geometry) LongestFrame() int { return cmp.Or(g.MaxFrame, MostMaxFrame) }

// PortTable is the table in which a router knows its ports' addresses. Any before it is its access list.
func (g Geometry) PortTable() int { return len(g.Tables) - 1 }

// FlowEdits is what flows can do to a frame, in any table.
func (g Geometry) FlowEdits() Edits { return g.Tables[0].Edits() }

// BucketEdits is what buckets can do to a frame.
func (g Geometry) BucketEdits() Edits { return cmp.Or(g.Groups, &StoreSize{Lacks: AllEdits}).Edits() }

// NoteBits is the width of {rule, table}, which a frame for the controller carries.
func (g Geometry) NoteBits() (bits int) {
	for _, size := range g.Tables {
		bits = max(bits, 8+size.IndexBits)
	}
	return bits
}

// TargetBits is the width of where a packet is bound: a table, a group or a set of ports.
func (g Geometry) TargetBits() int {
	return max(8, g.Ports+1, cmp.Or(g.Groups, &StoreSize{}).IndexBits)
}

// StoreSize is the capacity of one stage's programs.
type StoreSize struct {
	IndexBits  int          `json:"index_bits"`
	Steps      int          `json:"steps"`
	EntryStyle memory.Style `json:"entry_style"`
	StepStyle  memory.Style `json:"step_style"`
	// Lacks is the edits that the stage has no logic for.
	Lacks Edits `json:"lacks,omitempty"`
	// HashedFlows, unless 0, is the flows of a table with hashed banks. It may be far below what IndexBits allows.
	HashedFlows int `json:"hashed_flows,omitempty"`
}

// Edits is what the stage's programs can do to a frame.
func (s StoreSize) Edits() Edits { return AllEdits &^ s.Lacks }

// Check refuses a geometry that could not have been planned.
func (g Geometry) Check() error {
	ok := g.Ports >= 1 && g.Ports <= MaxPorts && g.TagBits >= 1 && g.TagBits <= 64 && g.DataBits >= 8 && g.DataBits <= 512
	_, hasFirst := g.Tables[0]
	ok = ok && hasFirst && g.LongestFrame() >= LeastMaxFrame && g.LongestFrame() <= MostMaxFrame && g.FrameClocks >= 0
	least := &StoreSize{IndexBits: 1, Steps: fixedSteps + 1}
	for _, size := range append(slices.Collect(maps.Values(g.Tables)), *cmp.Or(g.Routes, least), *cmp.Or(g.Groups, least)) {
		ok = ok && size.IndexBits >= 1 && size.IndexBits <= 22 && size.Steps > fixedSteps && size.Steps <= 1<<24
	}
	if !ok {
		return errors.New("the switch's sizes are out of range")
	}
	return nil
}

// Layout declares the steps and each stage's memories.
type Layout struct {
	Geometry
	Step                *memory.Layout
	Code, Deferred, Arg memory.Field

	// TableStores has the same for every table, if they are shared.
	TableStores            map[int]*StoreWords
	RouteStore, GroupStore *StoreWords

	PortPackets, PortBytes, Verdicts *memory.Spec
}

// StoreWords is one stage's programs: an entry for each thing that its lookup can answer, and their steps.
type StoreWords struct {
	Entries, Steps *memory.Spec
	Start, More    memory.Field
	// Copies is absent unless the tables are shared.
	Copies memory.Field
	Codes  []Code
	// Packets and Bytes count each flow's frames. Other stages have none.
	Packets, Bytes *memory.Spec
}

// Memories lists the stage's tables and counters.
func (w *StoreWords) Memories() []*memory.Spec {
	if w == nil {
		return nil
	}
	return slices.DeleteFunc([]*memory.Spec{w.Entries, w.Steps, w.Packets, w.Bytes}, func(s *memory.Spec) bool { return s == nil })
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l := &Layout{Geometry: g, Step: &memory.Layout{Name: "step"}, TableStores: map[int]*StoreWords{}}
	l.Code = l.Step.Add("code", 5, "what to do: "+fmt.Sprint(CodeNames))
	l.Deferred = l.Step.Add("deferred", 1, "put it in the action set")
	l.Arg = l.Step.Add("arg", max(64, g.Ports+3), "its value")
	for _, number := range slices.Sorted(maps.Keys(g.Tables)) {
		size, name, doc := g.Tables[number], fmt.Sprint("table", number), fmt.Sprintf("table %d's flows", number)
		if g.SharedTables {
			if name, doc = "tables", "the flows"; l.TableStores[0] != nil {
				l.TableStores[number] = l.TableStores[0]
				continue
			}
		}
		w := l.storeWords(size, name, doc, g.tableCodes(size), g.SharedTables)
		w.Packets = g.Counting.New(name+"_packets", "frames of "+doc, 1<<size.IndexBits, 32)
		w.Bytes = g.Counting.New(name+"_bytes", "bytes of "+doc, 1<<size.IndexBits, 64)
		l.TableStores[number] = w
	}
	if g.Routes != nil {
		l.RouteStore = l.storeWords(*g.Routes, "hop", "the next hops", g.codes(g.Routes.Edits(), toGroup), false)
	}
	if g.Groups != nil {
		l.GroupStore = l.storeWords(*g.Groups, "bucket", "the buckets, at {version, group, bucket}", g.bucketCodes(), false)
	}
	ports := 2 << memory.IndexBits(g.Ports+1)
	l.PortPackets = g.Counting.New("port_packets", "frames of each port, at {sent, port}", ports, 32)
	l.PortBytes = g.Counting.New("port_bytes", "bytes of each port, at {sent, port}", ports, 64)
	l.Verdicts = g.Counting.New("frame_verdicts", "frames by verdict: "+fmt.Sprint(VerdictNames), 16, 32)
	return l
}

func (l *Layout) storeWords(size StoreSize, name, doc string, codes []Code, shared bool) *StoreWords {
	w, entry := &StoreWords{Codes: codes}, &memory.Layout{Name: "program"}
	w.Start = entry.Add("start", memory.IndexBits(size.Steps), "its first step")
	w.More = entry.Add("more", memory.IndexBits(MaxSteps), "the steps after that")
	if shared {
		w.Copies = entry.Add("copies", 1, "a step before the last sends a copy on")
	}
	w.Entries = memory.NewSpec(name+"_programs", "the programs of "+doc, 1<<size.IndexBits, entry)
	w.Steps = memory.NewSpec(name+"_steps", "the steps of "+doc, size.Steps, l.Step)
	w.Entries.Style, w.Steps.Style = size.EntryStyle, size.StepStyle
	if l.MaxFrame > 0 {
		w.Steps.Banks = []memory.Bank{{Width: l.Arg.LSB + ArgBits(codes), Depth: size.Steps, Style: size.StepStyle}}
	}
	return w
}

// flowStores lists the numbers of the tables that have a store of their own, or are the first to share one.
func (l *Layout) flowStores() []int {
	if l.SharedTables {
		return []int{0}
	}
	return slices.Sorted(maps.Keys(l.TableStores))
}

// Memories lists the programs and counters of every stage.
func (l *Layout) Memories() (specs []*memory.Spec) {
	for _, number := range l.flowStores() {
		specs = append(specs, l.TableStores[number].Memories()...)
	}
	return slices.Concat(specs, l.RouteStore.Memories(), l.GroupStore.Memories(), []*memory.Spec{l.PortPackets, l.PortBytes, l.Verdicts})
}
