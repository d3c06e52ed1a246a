package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
	"fsngen/table"
)

const (
	// VisitClocks is the pace at which shared tables are visited.
	VisitClocks = tcam.Turns
	// Half of the tickets can be in use at once, which keeps the ring full.
	ticketBits = 4
)

// switchStageView fills the templates of one stage. With no Store it is the label stage or the action set's.
type switchStageView struct {
	*switchView
	writePort
	stageUses
	Name, Module, Doc, Next string
	Counters                []*memory.Spec
	Store                   *action.StoreWords
	codes                   []action.Code

	// In and Out are the packet on the stage's links. It is Arriving before the queue, Queued within, and Result after the executor.
	In, Out, Arriving, Queued, Result bundle
	// Held is the executor's registers, and Operands those that its steps read. Unset is looked at, but has no value yet.
	Held, Operands, Unset bundle

	// A table or route stage has Lookups, for the packets of which Mine is true. LookupClocks includes KeyClocks, which make the key.
	Lookups                 []stageLookup
	Mine                    string
	LookupClocks, KeyClocks int
	// Loop is set if those take turns at one memory.
	Loop *loopView
	// Ring says that all tables share the stage.
	Ring bool

	Group       *group.Layout
	GroupBlock  blockView
	GroupStream Stream
	// Chained says that it is a later link in a chain of groups. Traffic is nil unless it counts bytes.
	Chained bool
	Traffic *action.GroupTraffic

	Labels      *label.Layout
	LabelStream Stream

	Queue, Programs, Steps, Sets, Order, Keys, Hits, Reports queue
}

// stageLookup is a pipeline within a stage, whose answer counts for the packets that it Applies to.
type stageLookup struct {
	lookupView
	Key, Applies string
}

func (*switchStageView) PassAt() int          { return action.PassAt }
func (*switchStageView) HostTable() int       { return action.HostTable }
func (*switchStageView) MissAt() int          { return action.MissAt }
func (*switchStageView) TicketBits() int      { return ticketBits }
func (*switchStageView) VisitClocks() int     { return VisitClocks }
func (s *switchStageView) ReadIndexBits() int { return indexBits(s.Counters) }
func (s *switchStageView) ArgBits() int       { return action.ArgBits(s.codes) }
func (s *switchStageView) StepBits() int      { return s.Arg.LSB + s.ArgBits() }
func (s *switchStageView) UsedArg() memory.Field {
	return memory.Field{Name: s.Arg.Name, LSB: s.Arg.LSB, Width: s.ArgBits()}
}

// Does says whether the stage has logic for a step.
func (s *switchStageView) Does(name string) bool {
	return slices.ContainsFunc(s.codes, func(code action.Code) bool { return code.Name == name })
}

// AddressBits is the width of the longest address that the loop takes.
func (v loopView) AddressBits() int { return v.Families[len(v.Families)-1].KeyBits }

// LoopKey is the address that a packet asks a loop for. IPv4's lies in the low bits of IPv6's.
func (s *switchStageView) LoopKey() string { return s.Lookups[len(s.Lookups)-1].Key }

func (v *switchView) addStages(inside Inside) {
	if inside.Labels != nil {
		v.addLabelStage(inside.Labels)
	}
	for _, l := range inside.Flows {
		v.addTableStage(l)
	}
	if v.ActionSet {
		s := v.addStage("set_stage", "the action set", nil, v.SetCodes())
		s.looksAt.add("set_has")
		for _, arg := range v.SetArgs() {
			s.looksAt.add(arg.Name)
		}
	}
	if inside.Routes != nil {
		v.addRouteStage(inside.Routes)
	}
	for link := 0; inside.Groups != nil && link < v.GroupStages(); link++ {
		v.addGroupStage(inside.Groups, link)
	}
}

// addGroupStage adds a link to the chain of groups. Each has a copy of the same table and programs.
func (v *switchView) addGroupStage(l *group.Layout, link int) {
	name, doc := "group_stage", "the group table"
	if link > 0 {
		name, doc = fmt.Sprintf("group%d_stage", link+1), fmt.Sprintf("link %d of a chain of groups", link+1)
	}
	s, groups := v.addStage(name, doc, v.GroupStore, v.GroupStore.Codes), v.target.Groups(l)
	s.Group, s.GroupBlock, s.GroupStream, s.Chained = l, groups.instances[0], groups.lookups[0].Stream, link > 0
	s.LookupClocks = s.GroupStream.Latency
	if s.looksAt.add("hash", "in_port", "target"); s.HeedsMark() {
		s.looksAt.add("diverted")
	}
	if s.own(l.Memories()); s.Chained {
		s.Counters = nil
	}
	if link < len(v.GroupTraffic) {
		s.Traffic = &v.GroupTraffic[link]
		s.Counters = append(s.Counters, s.Traffic.Memories()...)
		s.looksAt.add("length")
	}
}

// HeedsMark says that the stage's sharing groups keep a frame that has been diverted already.
func (s *switchStageView) HeedsMark() bool { return s.MarksDiverted() && !s.Chained }

// copies lists the memories of which the stage has a copy, beside the one that the design counts.
func (s *switchStageView) copies() []*memory.Spec {
	if !s.Chained {
		return nil
	}
	return append(slices.Clone(s.Memories), s.Group.Turns())
}

func (v *switchView) addStage(name, doc string, store *action.StoreWords, codes []action.Code) *switchStageView {
	s := &switchStageView{switchView: v, stageUses: newStageUses(codes), Name: name, Module: "fsngen_" + name, Doc: doc, Next: "egress", Store: store, codes: codes}
	if len(v.Stages) > 0 {
		v.Stages[len(v.Stages)-1].Next = name
	}
	v.Stages = append(v.Stages, s)
	return s
}

// own gives the stage its lookup block's memories, and then its store's.
func (s *switchStageView) own(memories []*memory.Spec) {
	s.Memories, s.Counters = divide(slices.Concat(memories, s.Store.Memories()))
}

func (v *switchView) addLabelStage(l *label.Layout) {
	s := v.addStage("label_stage", "labels", nil, nil)
	s.Labels, s.LabelStream = l, v.target.Labels(l).lookups[0].Stream
	s.LookupClocks = s.LabelStream.Latency
	s.reads.add("labels", "label_count", "has_ipv4", "has_ipv6")
	s.writes.add(relabelled...)
	s.own(l.Memories())
}

func (v *switchView) addTableStage(l *fico.Layout) {
	store := v.TableStores[l.Table]
	s := v.addStage(l.Name()+"_stage", fmt.Sprint("flow table ", l.Table), store, store.Codes)
	var key []string
	for _, f := range l.Fields {
		key = append(key, s.look(keyOf(f)))
	}
	if s.Ring = v.SharedTables; s.Ring {
		s.Doc, s.Mine = "all flow tables", s.look("$kind == TO_TABLE")
		key = append(key, s.look("$target"+bus(l.TablePlace.Width)), "key_starts")
		s.reads.add("length", "ticket")
		s.writes.add("ticket")
	} else {
		s.Mine, s.KeyClocks = s.look(fmt.Sprintf("$kind == TO_TABLE && $target[7:0] == 8'd%d", l.Table)), 1
		s.looksAt.add("length")
	}
	for _, arg := range v.SetArgs() {
		s.writes.add(arg.Name)
	}
	lookup := v.target.classifierView(l).Lookup
	s.Lookups, s.LookupClocks = []stageLookup{{lookup, concatenation(key), "1'b1"}}, s.KeyClocks+lookup.CoreClocks()
	s.own(lookup.Memories)
}

func (v *switchView) addRouteStage(layouts []*fsn.Layout) {
	s := v.addStage("route_stage", "the route lookup", v.RouteStore, v.RouteStore.Codes)
	if s.Mine = s.look("$kind == TO_ROUTE"); layouts[0].Loops() {
		s.Loop = new(v.target.loopView(layouts))
	}
	var memories []*memory.Spec
	for i, lookup := range v.target.Routes(layouts...).lookups {
		destination := map[string]table.Field{"ipv4": table.IPv4Dst, "ipv6": table.IPv6Dst}[layouts[i].Family()]
		s.Lookups = append(s.Lookups, stageLookup{lookup, s.look(keyForms[destination].bits), s.look("$is_ip && " + keyForms[destination].present)})
		memories, s.LookupClocks = append(memories, lookup.Memories...), max(s.LookupClocks, lookup.CoreClocks())
	}
	s.own(memories)
}

// clocks is about the longest that a packet takes through the stage, with none before it.
func (s *switchStageView) clocks() int {
	if s.Ring {
		return len(s.Tables) * s.lapClocks()
	}
	return s.LookupClocks + stageClocks
}

func (s *switchStageView) lapClocks() int {
	return memory.CeilDiv(s.LookupClocks+stageClocks, VisitClocks) * VisitClocks
}

// laterLaps is the clocks of a ring's laps after the first. They need no more room, since frames then come more slowly too.
func (v *switchView) laterLaps() (clocks int) {
	for _, s := range v.Stages {
		if s.Ring {
			clocks += s.clocks() - s.lapClocks()
		}
	}
	return clocks
}

func (s *switchStageView) sizeQueues() {
	// With an action set, a frame is usually two packets.
	packetClocks := s.FrameClocks
	if s.ActionSet {
		packetClocks = max(FastestFrameClocks, s.FrameClocks/2)
	}
	places := (s.LookupClocks+stageClocks)/packetClocks + reservedPlaces
	// A chain of groups fills the largest part. One row of LUT RAM is half the logic, and nearly as fast.
	atMost := func(places int) int {
		if s.GroupDepth > 1 {
			return 0
		}
		return places
	}
	switch {
	case s.Ring:
		places = 1 << ticketBits
		s.Hits = s.queue(s.Store.Entries.IndexBits()+2, places)
	case s.Loop != nil:
		places = atMost((s.LookupClocks+stageClocks)/max(packetClocks, s.Loop.LookupClocks) + reservedPlaces)
		s.Keys, s.Order = s.queue(len(s.Lookups)+s.Loop.AddressBits(), places), s.queue(len(s.Lookups)+1, places)
		for _, f := range s.Loop.Families {
			s.noteQueue(f.UserBits+f.AnswerBits, f.QueueDepth())
		}
	case s.Group != nil:
		places = atMost(min(places, s.GroupStream.QueueDepth()))
		orderBits := 1
		if s.Traffic != nil {
			orderBits += s.Arriving.Of("length").Width
		}
		s.Order = s.queue(orderBits, places)
		s.noteQueue(s.GroupStream.QueueBits, s.GroupStream.QueueDepth())
	case s.Labels != nil:
		s.Queue = s.queue(s.In.Bits()+1, min(places, s.LabelStream.QueueDepth()))
		s.noteQueue(s.LabelStream.QueueBits, s.LabelStream.QueueDepth())
		return
	}
	s.Queue, s.Steps = s.queue(s.Queued.Bits(), places), s.queue(s.StepBits()+2, 0)
	if s.Does("METER") {
		s.Reports = s.queue(s.MeterReportBits(), 0)
	}
	if s.Store == nil {
		s.Sets = s.queue(s.SetArgs().Bits()+len(s.SetMembers())+2, places)
	} else {
		s.Programs = s.queue(s.Store.Entries.Width+1, places)
	}
}

// noteQueue counts one that a lookup block has behind its port.
func (v *switchView) noteQueue(width, depth int) {
	v.queues = append(v.queues, queue{width, depth, v.target.queueStyle(depth)})
}
