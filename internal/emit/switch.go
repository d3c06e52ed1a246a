package emit

import (
	"fmt"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/label"
	"fsngen/internal/compile/memory"
)

const (
	framesStream = "frames"
	// About the clocks that the frame's ends take, and a stage beyond its lookup.
	frameEndClocks, stageClocks = 45, 18
	// reservedPlaces of a queue are kept for what is on its way there.
	reservedPlaces = 8
	// FastestFrameClocks is what the egress takes over a frame with one output.
	FastestFrameClocks = 3
)

// switchView fills the templates of the switch and its two ends.
type switchView struct {
	*action.Layout
	switchEnds
	Block  blockView
	Stages []*switchStageView

	target Target
	queues []queue
}

// Inside is the lookup blocks within a switch. Those that it lacks are nil.
type Inside struct {
	Labels *label.Layout
	Flows  []*fico.Layout
	Routes []*fsn.Layout
	Groups *group.Layout
	// Memories is all of theirs and the switch's own, in the order of the register map.
	Memories []*memory.Spec
}

func (*switchView) VerdictNames() []string { return action.VerdictNames }
func (v *switchView) CodeCount() int       { return 1 << v.Code.Width }
func (v *switchView) MeterReportBits() int { return memory.IndexBits(v.Meters) + 15 }

// MeteredStages names those that report to the meters.
func (v *switchView) MeteredStages() (stages []string) {
	for _, s := range v.Stages {
		if s.Does("METER") {
			stages = append(stages, s.Name)
		}
	}
	return stages
}

// OfMeteredStages is the Verilog that joins a signal of each, the first lowest.
func (v *switchView) OfMeteredStages(ending string) string {
	signals := v.MeteredStages()
	for i := range signals {
		signals[i] += ending
	}
	return concatenation(signals)
}

// Switch is the hardware of a frame path, which encloses the design's other blocks.
func (t Target) Switch(l *action.Layout, inside Inside) (h Hardware) {
	v, edits := &switchView{Layout: l, target: t}, l.FlowEdits()|l.BucketEdits()
	v.Relabels, v.EditsTTL = edits&action.LabelEdits != 0 || inside.Labels != nil, edits&action.TTLEdits != 0
	v.Resizes, v.RewritesHeaders = v.Relabels || edits&action.TagEdits != 0, edits&action.Rewrites != 0
	v.addStages(inside)
	v.link(v.egressUses())

	stream := Stream{Name: framesStream, KeyBits: v.DataBits, AnswerBits: v.DataBits, UserBits: v.TagBits, Latency: frameEndClocks, Frames: true}
	for _, stage := range v.Stages {
		if stage.sizeQueues(); stage.Labels != nil {
			h.addModule(stage.Module, "switch_labels.v.tmpl", stage)
		} else {
			h.addModule(stage.Module+"_executor", "switch_executor.v.tmpl", stage)
			h.addModule(stage.Module, "switch_stage.v.tmpl", stage)
		}
		if stream.Latency += stage.clocks(); stage.Loop != nil {
			stream.LookupClocks = stage.Loop.LookupClocks
		}
	}
	v.sizeEnds(stream.Latency - v.laterLaps())

	in, out := stream.Input(0), stream.Output(0)
	ports := []Port{
		{in + "_tvalid", false, 1}, {in + "_tready", true, 1}, {in + "_tdata", false, v.DataBits}, {in + "_tkeep", false, v.DataBits / 8},
		{in + "_tlast", false, 1}, {in + "_tuser", false, v.InSideBits()},
		{out + "_tvalid", true, 1}, {out + "_tready", false, 1}, {out + "_tdata", true, v.DataBits}, {out + "_tkeep", true, v.DataBits / 8},
		{out + "_tlast", true, 1}, {out + "_tdest", true, 8}, {out + "_tuser", true, v.TagBits + 40},
	}
	answerDoc := "a frame; `tdest` is its port, or 0 for the controller; `tuser` is {tag, rule in 24 bits, table in 8, ingress port in 8}"
	if v.Managed {
		answerDoc += "; port 254 is LOCAL"
	}
	if v.TellsQueue() {
		ports, answerDoc = append(ports, Port{out + "_tid", true, 8}), answerDoc+"; `tid` is its queue"
	}
	if v.TellsMetadata() {
		ports, answerDoc = append(ports, Port{out + "_tmetadata", true, 64}), answerDoc+"; `tmetadata` is OpenFlow's"
	}
	v.Block = newBlockView("frame_path", "The switch", inside.Memories, append(ports, Port{"port_up", false, v.Ports}))
	v.Block.Drains, v.Block.ClockKHz = true, v.MeterKHz
	h.addModule("fsngen_switch_ingress", "switch_ingress.v.tmpl", v)
	h.addModule("fsngen_switch_egress", "switch_egress.v.tmpl", v)
	h.addModule(v.Block.Module, "switch.v.tmpl", v)
	h.instances, h.lookups = []blockView{v.Block}, []lookupView{{
		Stream: stream, KeyDoc: "a frame, its first byte lowest; `tuser` is {tag, ingress port in 8 bits}",
		AnswerDoc: answerDoc + "; latency varies",
	}}
	h.encloses, h.Buffers, h.luts = true, v.buffers(), t.area().framePath(v)
	return h
}

// queue is an fsngen_fifo of the switch's own. It prints as that module's parameters.
type queue struct {
	Width, Depth int
	Style        memory.Style
}

func (q queue) String() string { return fmt.Sprintf(".DEPTH(%d), .STYLE(%d)", q.Depth, q.Style) }

// queue notes one with at least so many places. Up to two rows of LUT RAM cost less than the blocks that they would leave nearly empty.
func (v *switchView) queue(width, places int) queue {
	const row = 16
	q := queue{width, 1 << memory.IndexBits(max(places, row)), memory.BlockRAM}
	// A router keeps its block RAM for routes.
	if v.target.RAM.LUTRAM && (q.Depth <= 2*row || v.Router && q.Depth <= 4*row) {
		q.Style = memory.LUTRAM
	}
	v.queues = append(v.queues, q)
	return q
}

// buffers lists the block RAM that has no window of its own: the frame buffer's words, the deep queues, and the copies in a chain of groups.
func (v *switchView) buffers() []LinkQueues {
	all := []LinkQueues{{v.BeatBytes() / 4, 32, 1 << v.AddressBits}}
	for _, q := range v.queues {
		if q.Style == memory.BlockRAM {
			all = append(all, LinkQueues{1, q.Width, q.Depth})
		}
	}
	for _, s := range v.Stages {
		for _, spec := range s.copies() {
			for _, bank := range spec.Physical() {
				if bank.Style == memory.BlockRAM {
					all = append(all, LinkQueues{1, bank.Width, bank.Depth})
				}
			}
		}
	}
	return all
}
