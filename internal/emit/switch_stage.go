package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
)

// switchStageView fills the templates of one stage. With no Store it is the label stage or the action set's.
type switchStageView struct {
	*switchView
	writePort
	Name, Module, Doc, Next string
	InBits, OutBits         int
	Counters                []*memory.Spec
	Store                   *action.StoreWords
	// WritesSet says that its steps may add to the action set.
	WritesSet bool

	// A table or route stage has Lookups, for the packets of which Mine is true.
	Lookups      []stageLookup
	Mine         string
	LookupClocks int
	// Loop is set if those take turns at one memory. OrderStyle is then that of the queue that keeps packets in order.
	Loop       *loopView
	OrderStyle int

	Group       *group.Layout
	GroupBlock  blockView
	GroupStream Stream

	Labels      *label.Layout
	LabelStream Stream

	QueueDepth, QueueStyle, EntryDepth int
}

// stageLookup is a pipeline within a stage, whose answer counts for the packets that it Applies to.
type stageLookup struct {
	lookupView
	Key, Applies string
}

func (*switchStageView) PassAt() int                { return action.PassAt }
func (*switchStageView) MissAt() int                { return action.MissAt }
func (v *switchStageView) InFields() []memory.Field { return v.fieldsBelow(v.InBits) }
func (v *switchStageView) InNames() string          { return joinNames("", v.InFields()) }
func (v *switchStageView) ReadIndexBits() int       { return indexBits(v.Counters) }
func (v *switchStageView) SetArgBits() int          { return v.SetBits - v.SetArgs[0].LSB }

func (v *switchStageView) AllSetArgs() memory.Field {
	return memory.Field{Name: "set_args", LSB: v.SetArgs[0].LSB, Width: v.SetArgBits()}
}

// QueuedArg is the place of a code's value among AllSetArgs.
func (v *switchStageView) QueuedArg(code int) memory.Field {
	return memory.Field{Name: action.CodeNames[code], LSB: v.SetArgs[code].LSB - v.SetArgs[0].LSB, Width: v.SetArgs[code].Width}
}

func (v *switchStageView) HasMetadata() bool {
	metadata := v.Named("metadata")
	return metadata.Width > 0 && metadata.LSB < v.InBits
}

func (v *switchView) stages(inside Inside) (stages []*switchStageView) {
	t, kind := v.target, field("packet_in", v.Kind)
	add := func(name, doc string, inBits int, store *action.StoreWords) *switchStageView {
		stages = append(stages, &switchStageView{switchView: v, Name: name, Module: "fsngen_" + name, Doc: doc, InBits: inBits, Store: store})
		return stages[len(stages)-1]
	}
	if inside.Labels != nil {
		s := add("label_stage", "labels", v.Packet.Width, nil)
		s.Labels, s.LabelStream = inside.Labels, t.Labels(inside.Labels).lookups[0].Stream
		s.LookupClocks = s.LabelStream.Latency
		v.buffer(1, s.LabelStream.QueueBits, s.LabelStream.QueueDepth(), false)
	}
	for _, l := range inside.Flows {
		s := add(l.Name()+"_stage", fmt.Sprint("flow table ", l.Table), v.Packet.Width, v.TableStores[l.Table])
		var key []string
		for _, f := range l.Fields {
			key = append(key, v.keyOf(f))
		}
		s.Lookups, s.WritesSet = []stageLookup{{t.classifierView(l).Lookup, concatenation(key), "1'b1"}}, v.ActionSet
		s.Mine = fmt.Sprintf("%s == TO_TABLE && %s == 8'd%d", kind, field("packet_in", memory.Field{Name: "table", LSB: v.Target.LSB, Width: 8}), l.Table)
	}
	if v.ActionSet {
		add("set_stage", "the action set", v.SetBits, nil)
	}
	if inside.Routes != nil {
		s := add("route_stage", "the route lookup", v.RouteBits, v.RouteStore)
		s.Mine = kind + " == TO_ROUTE"
		if inside.Routes[0].Loops() {
			s.Loop = new(t.loopView(inside.Routes))
		}
		for i, p := range inside.Routes {
			applies := field("packet_in", v.IsIP) + " && " + field("packet_in", v.Named("has_"+p.Family()))
			s.Lookups = append(s.Lookups, stageLookup{t.Routes(inside.Routes...).lookups[i], v.keyOf(action.DestinationField(p.Family())), applies})
		}
	}
	if inside.Groups != nil {
		s := add("group_stage", "the group table", v.GroupBits, v.GroupStore)
		groups := t.Groups(inside.Groups)
		s.Group, s.GroupBlock, s.GroupStream = inside.Groups, groups.instances[0], groups.lookups[0].Stream
		s.LookupClocks = s.GroupStream.Latency
		v.buffer(1, s.GroupStream.QueueBits, s.GroupStream.QueueDepth(), false)
	}
	next, nextBits := "egress", v.CoreBits
	for _, s := range slices.Backward(stages) {
		s.Next, s.OutBits, next, nextBits = next, nextBits, s.Name, s.InBits
		v.sizeStage(s)
	}
	return stages
}

func (v *switchView) sizeStage(s *switchStageView) {
	var memories []*memory.Spec
	for _, lookup := range s.Lookups {
		memories, s.LookupClocks = append(memories, lookup.Memories...), max(s.LookupClocks, lookup.CoreClocks())
	}
	if s.Group != nil {
		memories = s.Group.Memories()
	} else if s.Labels != nil {
		memories = s.Labels.Memories()
	}
	s.Memories, s.Counters = divide(append(memories, s.Store.Memories()...))
	// At line rate a frame comes every eight clocks, as up to two packets.
	const clocksPerPacket, reserved = 4, 8
	s.QueueDepth = 1 << memory.IndexBits((s.LookupClocks+stageClocks)/clocksPerPacket+reserved)
	if s.Loop != nil {
		s.QueueDepth = 1 << memory.IndexBits(s.Loop.Families[0].LookupsIn(s.LookupClocks+2*stageClocks)+2*reserved)
		v.bufferLoop(s)
	}
	if s.Labels != nil {
		s.QueueDepth = min(s.QueueDepth, s.LabelStream.QueueDepth())
		s.QueueStyle = int(v.buffer(1, s.InBits+1, s.QueueDepth, true))
		return
	}
	s.QueueStyle, s.EntryDepth = int(v.buffer(1, s.InBits, s.QueueDepth, true)), s.QueueDepth
	v.buffer(1, s.Step.Width+2, 16, false)
	if s.Store == nil {
		v.buffer(1, s.SetArgBits()+18, s.QueueDepth, true)
	} else if s.SmallStyle == int(memory.BlockRAM) {
		v.buffer(1, s.Store.Entries.Width+1, s.EntryDepth, true)
	}
}
