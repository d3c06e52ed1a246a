package hdlgen

import (
	"cmp"
	"slices"

	"fsngen/constraints"
	"fsngen/internal/compile/memory"
)

// Port is one port of the top module.
type Port struct {
	Name   string `json:"name"`
	Output bool   `json:"output"`
	Width  int    `json:"width"`
}

// Stream is a pair of AXI4-Stream ports, s_axis_NAME and m_axis_NAME, that answers lookups in order.
type Stream struct {
	Name string `json:"name"`
	// KeyBits and AnswerBits are the bits of tdata in use, from bit 0. The ports are whole bytes.
	KeyBits    int `json:"key_bits"`
	AnswerBits int `json:"answer_bits"`
	UserBits   int `json:"user_bits"`
	// Latency is the clocks from accepting a lookup to offering its answer, with the output ready.
	Latency int `json:"latency"`
	// Last says that a lookup can get several beats, and that m_axis_NAME_tlast marks the last.
	Last bool `json:"last,omitempty"`
	// QueueBits is the width of the output queue, where that is not AnswerBits.
	QueueBits int `json:"queue_bits,omitempty"`
}

const (
	// portClocks is what fsngen_lookup_port adds to a pipeline's latency.
	portClocks = 4
	// creditClocks is how much longer than that a credit takes to come back.
	creditClocks = 4
)

// newStream describes a pipeline of so many clocks behind fsngen_lookup_port.
func newStream(name string, keyBits, answerBits, userBits, coreClocks int) Stream {
	return Stream{Name: name, KeyBits: keyBits, AnswerBits: answerBits, UserBits: userBits, Latency: coreClocks + portClocks}
}

// KeyPortBits is the width of s_axis_NAME_tdata.
func (s Stream) KeyPortBits() int { return wholeBytes(s.KeyBits) }

// AnswerPortBits is the width of m_axis_NAME_tdata.
func (s Stream) AnswerPortBits() int { return wholeBytes(s.AnswerBits) }

// QueueDepth is the most lookups that can be under way.
func (s Stream) QueueDepth() int { return 1 << memory.IndexBits(s.Latency+creditClocks) }

func wholeBytes(bits int) int { return (bits + 7) / 8 * 8 }

// queueStyle puts a short queue in LUT RAM where there is some: ECP5's block RAM is too slow for
// an output register that can stall.
func (d *Design) queueStyle(depth int) memory.Style {
	const deepestInLUTs = 64
	if board, _ := constraints.Find(d.Board); board.Family == constraints.ECP5 && depth <= deepestInLUTs {
		return memory.LUTRAM
	}
	return memory.BlockRAM
}

func (d *Design) queues(s Stream) []*memory.Spec {
	depth := s.QueueDepth()
	return []*memory.Spec{
		{Width: cmp.Or(s.QueueBits, s.AnswerBits), Depth: depth, Style: d.queueStyle(depth)},
		{Width: s.UserBits, Depth: depth, Style: d.queueStyle(depth)},
	}
}

func (s Stream) ports() []Port {
	in, out := "s_axis_"+s.Name, "m_axis_"+s.Name
	ports := []Port{
		{in + "_tvalid", false, 1}, {in + "_tready", true, 1},
		{in + "_tdata", false, s.KeyPortBits()}, {in + "_tuser", false, s.UserBits},
		{out + "_tvalid", true, 1}, {out + "_tready", false, 1},
		{out + "_tdata", true, s.AnswerPortBits()}, {out + "_tuser", true, s.UserBits},
	}
	if s.Last {
		ports = slices.Insert(ports, len(ports)-1, Port{out + "_tlast", true, 1})
	}
	return ports
}

func (b Bus) ports() []Port {
	return []Port{
		{"s_axil_awvalid", false, 1}, {"s_axil_awready", true, 1}, {"s_axil_awaddr", false, b.AddressBits},
		{"s_axil_wvalid", false, 1}, {"s_axil_wready", true, 1}, {"s_axil_wdata", false, 32}, {"s_axil_wstrb", false, 4},
		{"s_axil_bvalid", true, 1}, {"s_axil_bready", false, 1}, {"s_axil_bresp", true, 2},
		{"s_axil_arvalid", false, 1}, {"s_axil_arready", true, 1}, {"s_axil_araddr", false, b.AddressBits},
		{"s_axil_rvalid", true, 1}, {"s_axil_rready", false, 1}, {"s_axil_rdata", true, 32}, {"s_axil_rresp", true, 2},
	}
}
