package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
)

// loopView fills route_loop.v.tmpl.
type loopView struct {
	blockView
	levelView
	Families []loopFamily
	Results  *memory.Spec

	UserBits, DueBits, PtrBits, LapBits, HopBits, ValueBits int

	// EntryClock counts from the clock after a lookup is accepted. MatchClock and AnswerClock count from the start of a lap.
	LookupClocks, LapClocks, EntryClock, AnswerClock int
}

type loopFamily struct {
	Stream
	fsn.InitialWords
	// Index is the part of an address that the initial array takes, and Rest that which the levels do.
	Index, Rest memory.Field
	levels      int
}

func (v loopView) Level() levelView { return v.levelView }
func (v loopView) AnswerBits() int  { return v.HopBits + 1 }
func (v loopView) MatchBits() int   { return v.ValueBits + 2 }
func (v loopView) TagBits() int     { return v.UserBits + 1 }
func (v loopView) WalkBits() int    { return v.DueBits + 1 + v.PtrBits }

// TakenWait is the clocks for which a lookup must be carried, since the next turn takes its register.
func (v loopView) TakenWait() int { return max(0, v.EntryClock-(v.LookupClocks-1)) }

// ByFamily chooses the laps, the walk or the match that an entering lookup starts with.
func (v loopView) ByFamily(what string) (choice string) {
	for i, f := range v.Families {
		own := f.Name + "_" + what
		if what == "laps" {
			own = fmt.Sprintf("%d'd%d", v.LapBits, f.levels-1)
		}
		if i > 0 {
			own = fmt.Sprintf("(entering_tag[%s] ? %s : %s)", constant("tag_family_bit", v.UserBits), own, choice)
		}
		choice = own
	}
	return choice
}

// routeLoop is the hardware of a route lookup whose families take turns at one memory.
func (t Target) routeLoop(layouts []*fsn.Layout) (h Hardware) {
	v := t.loopView(layouts)
	for i, f := range v.Families {
		h.lookups = append(h.lookups, lookupView{
			Stream: f.Stream, writePort: writePort{layouts[i].Memories()}, KeyDoc: routeKeyDoc, AnswerDoc: routeAnswerDoc(f.AnswerBits),
		})
	}
	h.instances, h.luts = []blockView{v.blockView}, t.area().routeLoop(layouts[0], v)
	h.addModule(v.Module, "route_loop.v.tmpl", v)
	return h
}

func (t Target) loopView(layouts []*fsn.Layout) loopView {
	l := layouts[0]
	v := loopView{
		levelView: levelView{LevelWords: l.Words[0], Split: l.Levels[0].Split(), Stride: l.Stride, PathBits: fsn.MaxSkip * l.Stride},
		Results:   l.Hops[0].Memory, UserBits: t.userBits, DueBits: fsn.MaxSkip, PtrBits: l.Levels[0].PointerBits(),
		HopBits: l.HopBits, ValueBits: max(l.HopBits, memory.IndexBits(l.Results[0])), LookupClocks: l.LookupClocks,
	}
	levels := 0
	for _, own := range layouts {
		levels, v.EntryClock = max(levels, own.LevelCount()), max(v.EntryClock, t.ramClocks(own.Initial.Memory))
		v.KeyBits = max(v.KeyBits, v.PathBits, own.AddressBits-own.InitialBits)
	}
	v.Slot = memory.Field{Name: "slot", LSB: v.KeyBits - v.Stride, Width: v.Stride}
	v.Path = memory.Field{Name: "path", LSB: v.KeyBits - v.PathBits, Width: v.PathBits}
	v.Slowest = slices.MaxFunc([]*memory.Spec{v.Nodes, v.CAMs}, func(a, b *memory.Spec) int { return t.ramClocks(a) - t.ramClocks(b) })
	v.DescendClocks, v.MatchClock = descendClocks(v.Stride), t.ramClocks(v.Slowest)+matchClocks(v.Stride)
	v.AnswerClock = v.MatchClock + 1 + t.ramClocks(v.Results) + 1
	v.LapBits, v.LapClocks = memory.IndexBits(levels), lapClocks(1+t.ramClocks(v.Slowest)+v.DescendClocks, levels, v.LookupClocks)

	var memories []*memory.Spec
	var ports []Port
	for i, own := range layouts {
		rest := own.AddressBits - own.InitialBits
		f := loopFamily{
			Stream:       newStream(own.Family(), own.AddressBits, v.AnswerBits(), t.userBits, v.EntryClock+1+(own.LevelCount()-1)*v.LapClocks+v.AnswerClock),
			InitialWords: own.Initial, levels: own.LevelCount(),
			Index: memory.Field{Name: "initial", LSB: rest, Width: own.InitialBits}, Rest: memory.Field{Name: "rest", Width: rest},
		}
		if f.LookupClocks, f.SharedQueue = v.LookupClocks, true; len(layouts) == 2 {
			f.TakesTurnsWith = layouts[1-i].Family()
		}
		v.Families, memories, ports = append(v.Families, f), append(memories, own.Memories()...), append(ports, f.ports()...)
	}
	v.blockView = newBlockView("routes", "The route lookup", memories, ports)
	return v
}

// lapClocks lengthens a lap until none of a lookup's later ones begins on a clock when another lookup may enter.
func lapClocks(least, laps, lookupClocks int) int {
	for lap := 1; lap < laps; lap++ {
		if lap*least%lookupClocks == 0 {
			return lapClocks(least+1, laps, lookupClocks)
		}
	}
	return least
}

// routeLoop is one level's logic, and the choice between a lookup that enters and one that comes round.
func (m lutModel) routeLoop(l *fsn.Layout, v loopView) float64 {
	luts := m.match(l, 0, v.ValueBits) + m.descend(v.LevelWords, v.SlotCount()) + float64(2*v.MatchBits()+v.HopBits)
	for _, spec := range v.Memories {
		luts += m.ram(spec)
	}
	entering := v.KeyBits + v.TagBits() + v.WalkBits() + 2*v.LapBits
	if len(v.Families) > 1 {
		entering += v.Families[0].Rest.Width + v.TagBits() + v.WalkBits() + v.AnswerBits()
	}
	return luts + float64(entering+2*memory.IndexBits(v.LookupClocks)+4*len(v.Families))
}
