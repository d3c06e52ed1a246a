package hdlgen

import (
	"cmp"

	"fsngen/constraints"
	"fsngen/internal/emit"
)

// FrameTop sizes what the top of a board adds round a switch. A design has that on a board with Ethernet, and
// on any other ECP5 where it leaves room.
//
// Deprecated: It serves fsngen's own packages. PredictedBlockRAMs and PredictedLUTs count it.
func (d *Design) FrameTop(board constraints.Board) (top emit.FrameTop, present bool) {
	if d.Switch == nil {
		return top, false
	}
	top = frameTop(d.Config, d.Switch.LongestFrame(), board)
	return top, top.EthernetPorts > 0 || board.Family == constraints.ECP5 &&
		d.BlockRAMs(board.Family)+top.BlockRAMs() <= board.BlockRAMs && d.PredictedCoreLUTs+top.LUTs() <= board.LUTs
}

// frameTop gives the host's slow line room for jumbo frames only if --max-frame asks for them.
func frameTop(c Config, maxFrame int, board constraints.Board) emit.FrameTop {
	return emit.FrameTop{EthernetPorts: len(board.Ethernet.Ports), DataBits: c.DataBits, MaxFrame: maxFrame, HostFrame: cmp.Or(c.MaxFrame, ethernetMaxFrame)}
}

// ethernetBlocks is the block RAM that a switch must leave for the board's ports.
func (b *build) ethernetBlocks() int {
	if b.inSwitch == nil || !b.hasEthernet() {
		return 0
	}
	return frameTop(b.design.Config, b.maxFrame(), b.board).BlockRAMs()
}

// addFrameTop counts the top in the predictions, which have the core's already.
func (b *build) addFrameTop() {
	// A switch is not made smaller for a controller port that it can do without.
	if b.trial && !b.hasEthernet() {
		return
	}
	if top, present := b.design.FrameTop(b.board); present {
		b.design.PredictedBlockRAMs += top.BlockRAMs()
		b.design.PredictedLUTs += top.LUTs()
	}
}
