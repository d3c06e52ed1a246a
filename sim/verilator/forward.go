package verilator

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/hdlgen"
)

// roundBytes keeps a batch's output within the harness's bound, even if every frame is flooded.
const roundBytes = 1 << 18

// Forward runs frames through a switch at full rate, with every port up. It returns the outputs of each.
func (s *Simulator) Forward(design *hdlgen.Design, frames []Frame) ([][]SentFrame, error) {
	return s.ForwardWithDown(design, frames, nil)
}

// PortsDown gives the Batch.Pins that take some of a switch's ports down.
func PortsDown(design *hdlgen.Design, down []int) map[string][]byte {
	up := make([]byte, (design.Switch.Ports+7)/8)
	for bit := range design.Switch.Ports {
		if !slices.Contains(down, bit+1) {
			up[bit/8] |= 1 << (bit % 8)
		}
	}
	return map[string][]byte{"port_up": up}
}

// ForwardWithDown is Forward with some ports down.
func (s *Simulator) ForwardWithDown(design *hdlgen.Design, frames []Frame, down []int) ([][]SentFrame, error) {
	if frameStream(design).Name == "" {
		return nil, errors.New(design.Dir + " has no switch; generate it with --blocks switch")
	}
	outputs := make([][]SentFrame, 0, len(frames))
	for len(frames) > 0 {
		// A dropped frame leaves no trace, so no tag may come twice in a batch.
		count := 0
		for bytes := 0; count < min(len(frames), DistinctTags(design)) && bytes < roundBytes; count++ {
			bytes += len(frames[count].Data)
		}
		beats, _ := FrameBeats(design, frames[:count])
		outcome, err := s.Run(Batch{Inputs: map[string][]byte{FramesIn: beats}, Pins: PortsDown(design, down)})
		if err != nil {
			return nil, err
		}
		round, err := outcome.OutputsByFrame(design, count)
		if err != nil {
			return nil, &StoppedError{err.Error() + "; run fsngen verify"}
		}
		outputs, frames = append(outputs, round...), frames[count:]
	}
	return outputs, nil
}

// OutputsByFrame shares what left a switch among the batch's frames, of which there are at most DistinctTags.
func (o *Outcome) OutputsByFrame(design *hdlgen.Design, count int) ([][]SentFrame, error) {
	if o.Fault != "" {
		return nil, errors.New(o.Fault)
	}
	sent, err := o.SentFrames(design)
	if err != nil {
		return nil, err
	}
	outputs := make([][]SentFrame, count)
	for i := range outputs {
		own := 0
		for tag := FrameTag(design, i); own < len(sent) && sent[own].Tag == tag; {
			own++
		}
		outputs[i], sent = sent[:own:own], sent[own:]
	}
	if len(sent) > 0 {
		return nil, fmt.Errorf("a frame left with the tag %#x, which is unknown or out of order", sent[0].Tag)
	}
	return outputs, nil
}
