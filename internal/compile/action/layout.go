package action

import (
	"fmt"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
)

// Layout declares the steps and each stage's memories.
type Layout struct {
	Geometry
	Step                *memory.Layout
	Code, Deferred, Arg memory.Field

	// TableStores has the same for every table, if they are shared.
	TableStores            map[int]*StoreWords
	RouteStore, GroupStore *StoreWords

	PortPackets, PortBytes, Verdicts *memory.Spec

	// These are nil or empty in a switch that lacks them.
	Settings     *SettingWords
	TableMisses  *memory.Spec
	MeterStore   *MeterWords
	GroupTraffic []GroupTraffic
}

// GroupTraffic is the counters of one stage of groups. The first stage has no packets here, as the group table counts those.
type GroupTraffic struct{ GroupPackets, GroupBytes, BucketPackets, BucketBytes *memory.Spec }

// Memories lists the counters.
func (t GroupTraffic) Memories() []*memory.Spec {
	return present(t.GroupPackets, t.GroupBytes, t.BucketPackets, t.BucketBytes)
}

func present(specs ...*memory.Spec) []*memory.Spec {
	return slices.DeleteFunc(specs, func(s *memory.Spec) bool { return s == nil })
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
	return present(w.Entries, w.Steps, w.Packets, w.Bytes)
}

// NewLayout lays out the words of a geometry.
func NewLayout(g Geometry) *Layout {
	l := &Layout{Geometry: g, Step: &memory.Layout{Name: "step"}, TableStores: map[int]*StoreWords{}}
	l.Code = l.Step.Add("code", memory.IndexBits(len(g.KnownCodes())), "what to do: "+fmt.Sprint(g.KnownCodes()))
	l.Deferred = l.Step.Add("deferred", 1, "put it in the action set")
	l.Arg = l.Step.Add("arg", max(64, g.Outlets()+2), "its value")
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
	ports := 2 << memory.IndexBits(g.Outlets())
	l.PortPackets = g.Counting.New("port_packets", "frames of each port, at {sent, port}", ports, 32)
	l.PortBytes = g.Counting.New("port_bytes", "bytes of each port, at {sent, port}", ports, 64)
	l.Verdicts = g.Counting.New("frame_verdicts", "frames by verdict: "+fmt.Sprint(VerdictNames), 16, 32)
	if g.Managed {
		l.Settings = newSettingWords(g)
		l.TableMisses = g.Counting.New("table_misses", "frames that matched nothing, by table", 1<<memory.IndexBits(slices.Max(slices.Collect(maps.Keys(g.Tables)))+1), 32)
	}
	if g.Meters > 0 {
		l.MeterStore = newMeterWords(g)
	}
	for stage := range g.GroupDepth {
		l.GroupTraffic = append(l.GroupTraffic, g.groupTraffic(stage))
	}
	return l
}

func (g Geometry) groupTraffic(stage int) (t GroupTraffic) {
	counters := func(owner, unit string, count, bits int) *memory.Spec {
		return g.Counting.New(fmt.Sprintf("%s%d_%s", owner, stage+1, unit), fmt.Sprintf("%s of each %s, as link %d of a chain", unit, owner, stage+1), count, bits)
	}
	buckets := 1 << (g.Groups.IndexBits - 1)
	if t.GroupBytes, t.BucketBytes = counters("group", "bytes", g.GroupSlots, 64), counters("bucket", "bytes", buckets, 64); stage > 0 {
		t.GroupPackets, t.BucketPackets = counters("group", "packets", g.GroupSlots, 32), counters("bucket", "packets", buckets, 32)
	}
	return t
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
	specs = slices.Concat(specs, l.RouteStore.Memories(), l.GroupStore.Memories(), []*memory.Spec{l.PortPackets, l.PortBytes, l.Verdicts})
	if l.Managed {
		specs = append(specs, l.Settings.Word, l.TableMisses)
	}
	if m := l.MeterStore; m != nil {
		specs = append(specs, m.Words, m.Packets, m.Bytes)
	}
	for _, traffic := range l.GroupTraffic {
		specs = append(specs, traffic.Memories()...)
	}
	return specs
}
