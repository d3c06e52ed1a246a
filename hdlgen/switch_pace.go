package hdlgen

import (
	"cmp"

	"fsngen/internal/compile/action"
	"fsngen/internal/emit"
)

const (
	shortFrameBits = 8 * 64
	// ethernetMaxFrame is 1,500 bytes of payload, with room for tags and labels.
	ethernetMaxFrame = 1536

	// At steadyMHz, two gigabit ports bring a frame every 25 clocks, so gigabitClocks keeps up with them.
	steadyMHz     = 75
	gigabitClocks = 24
	// A router keeps up with them too, and has time for IPv6's 30 narrow levels, which take half the RAM of 24 wide ones.
	routerMHz    = 90
	routerClocks = 30
	// A switch of more than largeSwitchLUTs, or with a board's Ethernet round it, aims for steadyMHz.
	largeSwitchLUTs = 16_000
	// One of more than crowdedSwitchLUTs spreads over the whole of the largest part, and its wires are long.
	crowdedSwitchLUTs, crowdedMHz = 50_000, 40
)

func (b *build) hasEthernet() bool { return len(b.board.Ethernet.Ports) > 0 }

func (b *build) maxFrame() int {
	if b.hasEthernet() {
		return cmp.Or(b.design.Config.MaxFrame, ethernetMaxFrame)
	}
	return cmp.Or(b.design.Config.MaxFrame, action.MostMaxFrame)
}

// frameClocks is the pace of 64-byte frames that a switch is sized for: that of its bus, if its tables can follow.
func (b *build) frameClocks() int {
	clocks := max(emit.FastestFrameClocks, shortFrameBits/b.design.Config.DataBits)
	if b.design.Config.isRouter() {
		return routerClocks
	} else if b.general != nil {
		return max(clocks, b.general.frameClocks)
	}
	return clocks
}

// paceRoutes slows a switch's route lookup to the pace of its frames, where that is worth the
// logic saved: on a small board, or where frames come slowly. Flags that shape a pipeline keep it.
func (b *build) paceRoutes(hasIPv6 bool) {
	const leastClocks, mostClocks = 8, 32
	c := &b.design.Config
	if b.inSwitch == nil || b.asked.LookupClocks+b.asked.Stages+b.asked.Stride+b.asked.InitialBits > 0 {
		return
	}
	clocks, small := min(b.frameClocks(), mostClocks), b.board.LUTs < largePartLUTs
	// A general switch would rather spend its RAM on hosts.
	if small = small || b.general != nil && b.general.shared && b.general.hosts > 0; clocks < leastClocks || clocks == leastClocks && !small {
		return
	}
	if c.LookupClocks = clocks; hasIPv6 {
		c.LookupClocks = max(clocks, gigabitClocks)
	}
}

// paceClock lowers the clock that synthesis aims for, in a switch that could not be sure of the board's usual one.
func (b *build) paceClock() {
	if s := b.design.Switch; s != nil && b.board.TargetMHz > steadyMHz && (b.hasEthernet() || s.SharedTables || s.Meters > 0 || b.design.PredictedLUTs > largeSwitchLUTs) {
		if s.ClockMHz = steadyMHz; s.SharedTables && b.design.PredictedLUTs > crowdedSwitchLUTs {
			s.ClockMHz = crowdedMHz
		}
	}
	if b.design.IsRouter() {
		b.design.Switch.ClockMHz = min(routerMHz, b.board.TargetMHz)
	}
}
