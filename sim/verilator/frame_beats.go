package verilator

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
)

// The prefixes of a switch's ports, as Batch.Inputs and Outcome.Crossed know them.
const (
	FramesIn  = "s_axis_frames"
	FramesOut = "m_axis_frames"
)

// Where each part of tuser begins, in bytes. The ingress port is byte 0 both ways.
const (
	inTagAt    = 1
	outTableAt = 1
	outRuleAt  = 2
	outTagAt   = 5
)

// Frame is an Ethernet frame, without its check sequence, as it arrives.
type Frame struct {
	InPort uint32
	Data   []byte
}

// SentFrame is a frame that has left a switch. Port 0 is the controller, and only there do Table
// and Rule mean something: they name the flow that sent it.
type SentFrame struct {
	Port, InPort uint32
	Table, Rule  int
	Data         []byte
	Tag          uint64
	// Queue and Metadata are 0 unless the design has ports for them.
	Queue    uint8
	Metadata uint64
	// Expired and Bridged say why the controller gets it, as in golden.FrameOutput.
	Expired, Bridged bool
}

// beatLayout says where each signal lies in the bytes of a beat.
type beatLayout struct {
	spans map[string]span
	bytes int
}

type span struct{ from, to int }

func (s span) of(beat []byte) []byte { return beat[s.from:s.to] }

func layoutOf(design *hdlgen.Design, prefix string) beatLayout {
	l := beatLayout{spans: map[string]span{}}
	for _, port := range design.Ports {
		if signal, ok := strings.CutPrefix(port.Name, prefix+"_"); ok && slices.Contains(payloadSignals, signal) {
			from := l.bytes
			l.bytes += (port.Width + 7) / 8
			l.spans[signal] = span{from, l.bytes}
		}
	}
	return l
}

// FrameBeats packs frames for a switch, and counts the beats. Frame i gets i as its tag, as far as that fits.
func FrameBeats(design *hdlgen.Design, frames []Frame) (beats []byte, count int) {
	return packFrames(design, frames, 0)
}

// FrameBeatsWithNulls is FrameBeats, but a frame that fills its beats ends with one that keeps no byte.
func FrameBeatsWithNulls(design *hdlgen.Design, frames []Frame) (beats []byte, count int) {
	return packFrames(design, frames, 1)
}

// packFrames leaves so many bytes or more unused in each last beat.
func packFrames(design *hdlgen.Design, frames []Frame, spare int) (beats []byte, count int) {
	l := layoutOf(design, FramesIn)
	data, keep, last, user := l.spans["tdata"], l.spans["tkeep"], l.spans["tlast"], l.spans["tuser"]
	beat := make([]byte, l.bytes)
	for i, frame := range frames {
		beat[user.from] = byte(min(frame.InPort, 0xff))
		for n := range user.of(beat)[inTagAt:] {
			beat[user.from+inTagAt+n] = byte(FrameTag(design, i) >> (8 * n))
		}
		// The bytes outside tkeep are left from earlier beats, as junk that the design must ignore.
		for rest, more := frame.Data, true; more; count++ {
			kept := copy(data.of(beat), rest)
			for n := range keep.of(beat) {
				beat[keep.from+n] = byte(1<<min(max(kept-8*n, 0), 8) - 1)
			}
			rest, more, beat[last.from] = rest[kept:], len(rest)+spare > data.to-data.from, 0
			if !more {
				beat[last.from] = 1
			}
			beats = append(beats, beat...)
		}
	}
	return beats, count
}

// FrameTag is the tag that FrameBeats gives frame i. Its upper bits vary too, so that a lost one shows.
func FrameTag(design *hdlgen.Design, i int) uint64 {
	const oddSpreader = 0x9e3779b97f4a7c15
	return uint64(i) * oddSpreader & (uint64(1)<<frameStream(design).UserBits - 1)
}

// DistinctTags is how many frames in a row have tags that all differ.
func DistinctTags(design *hdlgen.Design) int { return 1 << min(frameStream(design).UserBits, 30) }

func frameStream(design *hdlgen.Design) hdlgen.Stream {
	stream, _ := design.Stream("frames")
	return stream
}

// SentFrames returns what left a switch, in order. An error says that the beats are no whole frames.
func (o *Outcome) SentFrames(design *hdlgen.Design) (frames []SentFrame, err error) {
	l := layoutOf(design, FramesOut)
	data, keep, last, dest, user := l.spans["tdata"], l.spans["tkeep"], l.spans["tlast"], l.spans["tdest"], l.spans["tuser"]
	var first, bytes []byte
	for beat := range slices.Chunk(o.Outputs[FramesOut], l.bytes) {
		if first == nil {
			first = beat
		}
		mask, isLast := littleEndian(keep.of(beat)), beat[last.from] != 0
		kept := 0
		for mask>>kept&1 != 0 {
			kept++
		}
		if kept == 0 || mask>>kept != 0 || !isLast && kept != data.to-data.from {
			return frames, fmt.Errorf("output frame %d has a beat with tkeep %#x", len(frames)+1, mask)
		}
		if !slices.Equal(beat[dest.from:], first[dest.from:]) {
			return frames, fmt.Errorf("tdest or tuser changed within output frame %d", len(frames)+1)
		}
		if bytes = append(bytes, data.of(beat)[:kept]...); isLast {
			side := user.of(beat)
			rule := int(littleEndian(side[outRuleAt:outTagAt]))
			frames = append(frames, SentFrame{
				Port: uint32(beat[dest.from]), InPort: uint32(side[0]), Table: int(side[outTableAt]),
				Rule: rule &^ (action.ExpiredFlag | action.BridgedFlag), Data: bytes, Tag: littleEndian(side[outTagAt:]),
				Queue: uint8(littleEndian(l.spans["tid"].of(beat))), Metadata: littleEndian(l.spans["tmetadata"].of(beat)),
				Expired: rule&action.ExpiredFlag != 0, Bridged: rule&action.BridgedFlag != 0,
			})
			first, bytes = nil, nil
		}
	}
	if first != nil {
		return frames, errors.New("the last output frame has no tlast")
	}
	return frames, nil
}
