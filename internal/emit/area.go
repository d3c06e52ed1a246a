package emit

import (
	"math"

	"fsngen/constraints"
	"fsngen/internal/compile/memory"
)

// lutModel estimates the LUTs that Yosys spends on each module of rtl/ and templates/. The forms
// follow the Verilog; the coefficients come from synthesising modules alone, and then whole designs.
type lutModel struct {
	Target
	constraints.LUTRates
}

func (t Target) area() lutModel { return lutModel{t, t.traits.LUTRates} }

// equalRate is for each bit of an equality: a LUT takes two pairs, and others gather those.
const equalRate = 0.7

// LUTs estimates what synthesis reports with the board top, and with the measuring wrapper.
func (d *Top) LUTs() (onBoard, asCore int) {
	m := d.area()
	core := m.control(d) + d.joined.luts
	for _, stream := range d.Streams {
		core += m.port(stream)
	}
	return int(math.Round(core + m.boardTop(d.Streams))), int(math.Round(core + wrapperLUTs(d.Ports)))
}

// control is the bus slave and the registers, then a decoder for each window and staged piece.
func (m lutModel) control(d *Top) float64 {
	tables, counters := divide(d.memories)
	luts := m.Registers + 3*float64(memory.Pieces(wordBits(tables))) + 22*float64(len(counters))
	for _, spec := range d.memories {
		luts += 3
		if spec.Depth&(spec.Depth-1) != 0 {
			luts += float64(d.Bus.IndexBits) * 0.7
		}
	}
	if len(counters) > 0 {
		luts += 32
	}
	return luts
}

// port is fsngen_lookup_port. Fabrics and switches have queues of their own.
func (m lutModel) port(s Stream) float64 {
	if s.Inputs > 0 || s.Frames {
		return 0
	}
	luts := queueReaderLUTs(s.QueueDepth()) + creditLUTs(s.QueueDepth())
	for _, queue := range m.Queues(s) {
		luts += m.queueStore(queue.Width, queue.Depth, queue.Style)
	}
	return luts
}

// boardTop is the UART bridge, which chooses among the answers of every output.
func (m lutModel) boardTop(streams []Stream) float64 {
	luts, widest := m.Bridge, 32
	for _, s := range streams {
		if !s.Frames {
			luts += 12 + float64(s.AnswerPortBits()*max(1, s.Outputs))*0.8
			widest = max(widest, s.AnswerPortBits())
		}
	}
	return luts + float64(widest-32)
}

// wrapperLUTs is the measuring wrapper, which folds three outputs into each LUT, and counts out the reset.
func wrapperLUTs(ports []Port) float64 {
	outputs := 0
	for _, port := range ports {
		if port.Output {
			outputs += port.Width
		}
	}
	return 10 + float64(outputs)/3
}
