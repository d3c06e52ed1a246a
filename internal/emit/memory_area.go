package emit

import (
	"fsngen/internal/compile/memory"
)

// lutRAMCost is how synthesis reports a LUT RAM of 16 words by 4 bits.
const lutRAMCost = 6

// muxLUTs is the cost of choosing one bit of several.
func muxLUTs(inputs int) float64 {
	if inputs <= 4 {
		return float64((inputs + 1) / 2 * min(inputs-1, 1))
	}
	return 0.7 * float64(inputs)
}

// blockRows is how many blocks deep Yosys stacks a memory.
func (m lutModel) blockRows(width, depth int) (rows int) {
	blocks, fullDepth := m.RAM.Fit(width, depth)
	for _, shape := range m.RAM.Shapes {
		own := m.RAM
		own.Shapes = []memory.Shape{shape}
		if count, full := own.Fit(width, depth); count == blocks && full == fullDepth {
			rows = fullDepth / shape.Depth
		}
	}
	return rows
}

// storage is a memory's words, with the read multiplexer and write enables of its rows.
func (m lutModel) storage(width, depth int, style memory.Style) float64 {
	rows, cells := depth, m.Inverter*float64(width)
	switch style {
	case memory.BlockRAM:
		rows, cells = m.blockRows(width, depth), 0
	case memory.LUTRAM:
		rows = memory.CeilDiv(depth, 16)
		cells = float64(lutRAMCost * rows * memory.CeilDiv(width, 4))
	}
	return cells + float64(width)*muxLUTs(rows) + float64(rows-1)
}

// ram is an fsngen_ram for each bank. In block RAM it bypasses a read of the word being written.
func (m lutModel) ram(spec *memory.Spec) (luts float64) {
	for _, bank := range spec.Physical() {
		luts += m.storage(bank.Width, bank.Depth, bank.Style)
		if bank.Style == memory.BlockRAM {
			luts += float64(bank.Width) + collisionLUTs(bank.Depth)
		}
		if spec.RowDepth > 0 {
			// A row's share of the ORs that gather the rows, and its two decoders
			luts += float64(bank.Width)/3 + 4
		}
	}
	return luts
}

func collisionLUTs(depth int) float64 { return 1 + equalRate*float64(memory.IndexBits(depth)) }

func queueReaderLUTs(depth int) float64 { return 9 + 2*float64(memory.IndexBits(depth)) }
func creditLUTs(depth int) float64      { return 4 + 1.5*float64(memory.IndexBits(depth)) }

func (m lutModel) queueStore(width, depth int, style memory.Style) float64 {
	return m.storage(width, depth, style) + float64(1+memory.IndexBits(depth))
}

// fifo is an fsngen_fifo in the style that short queues have, and link the same with credits.
func (m lutModel) fifo(width, depth int) float64 {
	return queueReaderLUTs(depth) + m.queueStore(width, depth, m.queueStyle(depth))
}

func (m lutModel) link(width, depth int) float64 { return m.fifo(width, depth) + creditLUTs(depth) + 4 }

// stateRAM is fsngen_state_ram, which forwards the result of each clock that a read takes.
func (m lutModel) stateRAM(width, depth int) float64 {
	clocks := float64(m.blockClocks())
	return m.storage(width, depth, memory.BlockRAM) + float64(width)*(clocks+0.5) + (clocks+1)*collisionLUTs(depth)
}

// counters is fsngen_counters: an adder and a state RAM for every 16 bits, and the host's copy. Or it is an fsngen_tally for each word.
func (m lutModel) counters(spec *memory.Spec) float64 {
	whole := spec.Banks[0]
	if spec.OnePort {
		each := 40 + m.storage(32, whole.Depth, whole.Style)
		if whole.Style == memory.BlockRAM {
			each = 40 + m.stateRAM(32, whole.Depth)
		}
		return float64(len(spec.Banks)) * each
	}
	return m.ram(&memory.Spec{Width: whole.Width, Depth: whole.Depth}) + float64(whole.Width/16)*(m.stateRAM(16, whole.Depth)+17)
}
