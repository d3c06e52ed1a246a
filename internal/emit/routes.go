package emit

import (
	"fmt"
	"math/bits"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// The clocks that the modules of the same names in rtl/ take.
func popcountClocks(width int) int { return 1 + bits.Len(uint((width+3)/4-1)) }
func offsetClocks(width int) int   { return popcountClocks(width) + 1 }
func descendClocks(stride int) int { return 1 + offsetClocks(1<<stride) }
func matchClocks(stride int) int   { return 2 + offsetClocks(fsn.PrefixBits(stride)) }

const directClocks = 2

// routeView fills route.v.tmpl.
type routeView struct {
	writePort
	Module, Family                   string
	AddressBits, AnswerBits, Latency int
	Stages                           []stageView
	// Long is nil unless a CAM beside the trie holds the longest prefixes.
	Long     *longView
	userBits int
}

// longView is the CAM for long prefixes. Its answer is ready on Clock, and the trie's on TrieClock.
type longView struct {
	fsn.LongWords
	Geometry tcam.Geometry
	// Trie is the part of the key that the trie takes.
	Trie             memory.Field
	Clock, TrieClock int
}

// Join is the clock on which both answers are there.
func (v longView) Join() int { return max(v.Clock, v.TrieClock) }

// stageView fills route_stage.v.tmpl. Its clocks count from the stage's key_in.
type stageView struct {
	writePort
	Module, Family            string
	Number, FirstBit, LastBit int
	Last                      bool
	Initial                   *fsn.InitialWords
	InitialIndex              memory.Field
	Levels                    []levelView
	Results                   *memory.Spec

	KeyInBits, KeyOutBits, DueBits, PtrBits   int
	HopBits, AnswerBits, ValueBits, MatchBits int

	AnswerInClock, AnswerLead, OwnWait, ResultClock, WalkClocks, AnswerClock int
}

func (s stageView) LastLevel() levelView { return s.Levels[len(s.Levels)-1] }

type levelView struct {
	fsn.LevelWords
	// Previous is "" in a stage's first level, and Next in the pipeline's last.
	Name, Previous, Next                   string
	Split                                  bool
	Stride, KeyBits, NextKeyBits, PathBits int
	// Slot is the part of the key that this level takes, and Path that which a skip can be compared with.
	Slot, Path memory.Field

	// Slowest is whichever of its memories takes longer to read.
	Slowest                                *memory.Spec
	Clock, MatchClock, Lead, DescendClocks int
}

func (v levelView) SlotCount() int { return 1 << v.Stride }

// levelReadView fills the level_read template: a read of one of a level's memories, timed to end with the other's.
type levelReadView struct {
	levelView
	Memory         *memory.Spec
	Instance, Word string
}

// RouteCapacity is the routes that one family has room for.
type RouteCapacity struct {
	Family string `json:"family"`
	// Routes is the number that it was sized for, before headroom: shaped like its table or, with none, like the Internet.
	Routes int `json:"routes"`
	// Guaranteed is the number that can be loaded whatever their shape.
	Guaranteed int `json:"guaranteed"`
	// NextHops is the most that can be in use at once, in both families together.
	NextHops int `json:"next_hops"`
}

// NextHopsFile is the file of a design folder that says what each next hop's number stands for.
const NextHopsFile = "next-hops.txt"

// Routes is the hardware of a route lookup: a pipeline or a fabric for each family of addresses.
func (t Target) Routes(layouts ...*fsn.Layout) (h Hardware) {
	if layouts[0].Loops() {
		return t.routeLoop(layouts)
	}
	for _, layout := range layouts {
		if layout.Fabric != nil {
			t.addFabric(&h, layout)
			continue
		}
		view := t.routeView(layout)
		for _, stage := range view.Stages {
			h.addModule(stage.Module, "route_stage.v.tmpl", stage)
		}
		h.addModule(view.Module, "route.v.tmpl", view)
		h.lookups, h.luts = append(h.lookups, view.Lookup()), h.luts+t.area().routes(layout)
		if layout.Long != nil {
			h.tcams = append(h.tcams, namedTCAM{*layout.Long, layout.LongWords.Rows.Name})
		}
	}
	return h
}

// Lookup describes the pipeline to the top module.
func (v routeView) Lookup() lookupView {
	return lookupView{
		Stream:    newStream(v.Family, v.AddressBits, v.AnswerBits, v.userBits, v.Latency),
		writePort: v.writePort, Module: v.Module, Doc: "The " + v.Family + " route lookup",
		KeyDoc: routeKeyDoc, AnswerDoc: routeAnswerDoc(v.AnswerBits),
	}
}

const routeKeyDoc = "the destination address, its first bit at the top"

func routeAnswerDoc(bits int) string {
	return fmt.Sprintf("bit %d: a route matched; bits %d:0: its next hop's number (see %s)", bits-1, bits-2, NextHopsFile)
}

func (t Target) routeView(l *fsn.Layout) routeView {
	v := routeView{
		writePort: writePort{l.Memories()}, Module: "fsngen_" + l.Family(), Family: l.Family(),
		AddressBits: l.AddressBits, AnswerBits: l.HopBits + 1, userBits: t.userBits,
	}
	v.Stages, v.Latency = t.stageViews(l, 0, l.StageCount()-1)
	if l.Long != nil {
		v.Long = &longView{
			LongWords: l.LongWords, Geometry: *l.Long, Trie: memory.Field{Name: "trie", LSB: l.AddressBits - l.End(), Width: l.End()},
			Clock: t.tcamClocks(*l.Long) + priorityClocks(l.Long.Entries) + t.ramClocks(l.LongWords.Results), TrieClock: v.Latency,
		}
		v.Latency = v.Long.Join() + 1
	}
	return v
}

// stageViews schedules some stages one after another, and returns the clock of the last one's answer.
func (t Target) stageViews(l *fsn.Layout, first, last int) (stages []stageView, answerReady int) {
	if first == 0 {
		answerReady = t.ramClocks(l.Initial.Memory)
	}
	for stage, start := first, 0; stage <= last; stage++ {
		s := t.stageView(l, stage, answerReady-start)
		stages, answerReady, start = append(stages, s), start+s.AnswerClock, start+s.WalkClocks
	}
	return stages, answerReady
}

func (t Target) stageView(l *fsn.Layout, stage, answerInClock int) stageView {
	s := stageView{
		Module: fmt.Sprintf("fsngen_%s_stage%d", l.Name, stage+1), Family: l.Family(), Number: stage + 1,
		Last: stage == l.StageCount()-1, AnswerInClock: answerInClock,
		DueBits: fsn.MaxSkip, HopBits: l.HopBits, AnswerBits: l.HopBits + 1,
	}
	if s.ValueBits = l.HopBits; !l.Direct {
		s.Results, s.ValueBits = l.Hops[stage].Memory, max(l.HopBits, memory.IndexBits(l.Results[stage]))
	}
	s.MatchBits = s.ValueBits + 2
	if stage == 0 {
		s.Initial, s.WalkClocks = &l.Initial, t.ramClocks(l.Initial.Memory)
		s.InitialIndex = memory.Field{Name: "initial", LSB: l.End() - l.InitialBits, Width: l.InitialBits}
		s.Memories = append(s.Memories, l.Initial.Memory)
	}
	s.PtrBits = l.NextNodes().LSB + l.NextNodes().Width
	for level := range l.Levels {
		if l.StageOf(level) == stage {
			t.addLevel(&s, l, level)
		}
	}

	s.KeyInBits, s.KeyOutBits = s.Levels[0].KeyBits, s.LastLevel().NextKeyBits
	if stage == 0 {
		s.KeyInBits = l.End()
	}
	s.FirstBit, s.LastBit = l.End()-s.Levels[0].KeyBits, l.End()-s.KeyOutBits-1
	s.AnswerClock = s.ResultClock + 1
	if s.Results != nil {
		s.Memories, s.AnswerClock = append(s.Memories, s.Results), s.AnswerClock+t.ramClocks(s.Results)
	}
	// An earlier stage's answer can be the later one, if its memory of next hops is deep.
	s.OwnWait = max(0, s.AnswerInClock-(s.AnswerClock-1))
	s.AnswerClock += s.OwnWait
	s.AnswerLead = s.AnswerClock - 1 - s.AnswerInClock
	return s
}

// addLevel schedules a level after those that the stage has.
func (t Target) addLevel(s *stageView, l *fsn.Layout, level int) {
	v := levelView{
		LevelWords: l.Words[level], Name: fmt.Sprint("level", level+1), Split: l.Levels[level].Split(),
		Stride: l.StrideAt(level), KeyBits: l.End() - l.Start(level), PathBits: fsn.MaxSkip * l.StrideAt(level), Clock: s.WalkClocks,
	}
	v.NextKeyBits, v.DescendClocks = v.KeyBits-v.Stride, descendClocks(v.Stride)
	v.Slot = memory.Field{Name: "slot", LSB: v.NextKeyBits, Width: v.Stride}
	v.Path = memory.Field{Name: "path", LSB: max(0, v.KeyBits-v.PathBits), Width: min(v.KeyBits, v.PathBits)}
	if level+1 < len(l.Levels) {
		v.Next = fmt.Sprint("level", level+2)
	}
	if v.Slowest = v.Nodes; t.ramClocks(v.CAMs) > t.ramClocks(v.Nodes) {
		v.Slowest = v.CAMs
	}
	wordClock := v.Clock + t.ramClocks(v.Slowest)
	if v.MatchClock = wordClock + matchClocks(v.Stride); l.Direct {
		v.MatchClock = wordClock + directClocks
	}
	s.WalkClocks = wordClock + v.DescendClocks
	if len(s.Levels) == 0 {
		s.ResultClock = v.MatchClock
	} else {
		v.Previous, v.Lead = s.LastLevel().Name, v.MatchClock-s.ResultClock
		s.ResultClock = v.MatchClock + 1
	}
	s.Levels = append(s.Levels, v)
	s.Memories = append(s.Memories, v.Nodes)
	if v.Split {
		s.Memories = append(s.Memories, v.CAMs)
	}
}
