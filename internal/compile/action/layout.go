// Package action compiles what flows, next hops and buckets do into the programs that the switch's
// stages run, and declares the packet that passes between those stages.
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
}

// StoreSize is the capacity of one stage's programs.
type StoreSize struct {
	IndexBits  int          `json:"index_bits"`
	Steps      int          `json:"steps"`
	EntryStyle memory.Style `json:"entry_style"`
	StepStyle  memory.Style `json:"step_style"`
}

// Check refuses a geometry that could not have been planned.
func (g Geometry) Check() error {
	ok := g.Ports >= 1 && g.Ports <= MaxPorts && g.TagBits >= 1 && g.TagBits <= 64 && g.DataBits >= 8 && g.DataBits <= 512 && len(g.Tables) > 0
	for _, size := range append(slices.Collect(maps.Values(g.Tables)), *cmp.Or(g.Routes, &StoreSize{1, 4, 0, 0}), *cmp.Or(g.Groups, &StoreSize{1, 4, 0, 0})) {
		ok = ok && size.IndexBits >= 1 && size.IndexBits <= 22 && size.Steps > fixedSteps && size.Steps <= 1<<24
	}
	if !ok {
		return errors.New("the switch's sizes are out of range")
	}
	return nil
}

// Layout declares the packet, the steps and each stage's memories.
type Layout struct {
	Geometry
	PacketFields
	Step                *memory.Layout
	Code, Deferred, Arg memory.Field

	TableStores            map[int]*StoreWords
	RouteStore, GroupStore *StoreWords

	PortPackets, PortBytes, Verdicts *memory.Spec
}

// StoreWords is one stage's programs: an entry for each thing that its lookup can answer, and their steps.
type StoreWords struct {
	Entries, Steps *memory.Spec
	Start, More    memory.Field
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
	l := &Layout{Geometry: g, PacketFields: newPacket(g), Step: &memory.Layout{Name: "step"}, TableStores: map[int]*StoreWords{}}
	l.Code = l.Step.Add("code", 5, "what to do: "+fmt.Sprint(CodeNames))
	l.Deferred = l.Step.Add("deferred", 1, "put it in the action set")
	l.Arg = l.Step.Add("arg", max(64, g.Ports+3), "its value")
	for number, size := range g.Tables {
		name, doc := fmt.Sprint("table", number), fmt.Sprintf("table %d's flows", number)
		w := l.storeWords(size, name, doc)
		w.Packets = memory.NewCounters(name+"_packets", "frames of "+doc, 1<<size.IndexBits, 32)
		w.Bytes = memory.NewCounters(name+"_bytes", "bytes of "+doc, 1<<size.IndexBits, 64)
		l.TableStores[number] = w
	}
	if g.Routes != nil {
		l.RouteStore = l.storeWords(*g.Routes, "hop", "the next hops")
	}
	if g.Groups != nil {
		l.GroupStore = l.storeWords(*g.Groups, "bucket", "the buckets, at {version, group, bucket}")
	}
	ports := 2 << memory.IndexBits(g.Ports+1)
	l.PortPackets = memory.NewCounters("port_packets", "frames of each port, at {sent, port}", ports, 32)
	l.PortBytes = memory.NewCounters("port_bytes", "bytes of each port, at {sent, port}", ports, 64)
	l.Verdicts = memory.NewCounters("frame_verdicts", "frames by verdict: "+fmt.Sprint(VerdictNames), 16, 32)
	return l
}

func (l *Layout) storeWords(size StoreSize, name, doc string) *StoreWords {
	w, entry := &StoreWords{}, &memory.Layout{Name: "program"}
	w.Start = entry.Add("start", memory.IndexBits(size.Steps), "its first step")
	w.More = entry.Add("more", memory.IndexBits(MaxSteps), "the steps after that")
	w.Entries = memory.NewSpec(name+"_programs", "the programs of "+doc, 1<<size.IndexBits, entry)
	w.Steps = memory.NewSpec(name+"_steps", "the steps of "+doc, size.Steps, l.Step)
	w.Entries.Style, w.Steps.Style = size.EntryStyle, size.StepStyle
	return w
}

// Memories lists the programs and counters of every stage.
func (l *Layout) Memories() (specs []*memory.Spec) {
	for _, number := range slices.Sorted(maps.Keys(l.TableStores)) {
		specs = append(specs, l.TableStores[number].Memories()...)
	}
	return slices.Concat(specs, l.RouteStore.Memories(), l.GroupStore.Memories(), []*memory.Spec{l.PortPackets, l.PortBytes, l.Verdicts})
}
