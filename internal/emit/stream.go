package emit

import (
	"fmt"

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
	// LookupClocks, if not 0, says that a lookup is accepted only every so many clocks. While the stream that
	// TakesTurnsWith names has lookups waiting too, each gets every other turn. In a switch it is the pace of routed frames.
	LookupClocks   int    `json:"lookup_clocks,omitempty"`
	TakesTurnsWith string `json:"takes_turns_with,omitempty"`
	// Last says that a lookup can get several beats, and that m_axis_NAME_tlast marks the last.
	Last bool `json:"last,omitempty"`
	// QueueBits is the width of the output queue, where that is not AnswerBits.
	QueueBits int `json:"queue_bits,omitempty"`
	// SharedQueue says that tuser waits in the output queue's RAM, not in one of its own.
	SharedQueue bool `json:"shared_queue,omitempty"`
	// A fabric has several Inputs and Outputs, each numbered from 0 after NAME, and Links in place of
	// the output queue. Its Latency is that of an empty fabric.
	Inputs  int          `json:"inputs,omitempty"`
	Outputs int          `json:"outputs,omitempty"`
	Links   []LinkQueues `json:"links,omitempty"`
	// Frames marks a switch's stream, which carries frames in place of lookups. Its Latency is a rough one.
	Frames bool `json:"frames,omitempty"`
}

// LinkQueues is the queues of the links that leave one node.
type LinkQueues struct {
	Count int `json:"count"`
	Width int `json:"width"`
	Depth int `json:"depth"`
}

// Input begins the names of an input's ports. Only a fabric has more than input 0.
func (s Stream) Input(n int) string { return s.prefix("s_axis_", n) }

// Output is Input for outputs.
func (s Stream) Output(n int) string { return s.prefix("m_axis_", n) }

func (s Stream) prefix(side string, n int) string {
	if s.Inputs == 0 {
		return side + s.Name
	}
	return fmt.Sprint(side, s.Name, "_", n)
}

// DrainClocks is about the longest that a fence takes on account of the stream, with its outputs ready.
func (s Stream) DrainClocks() int {
	if s.Inputs > 0 || s.Frames {
		// About so many packets can be in a switch, each waiting for a turn at its route lookup.
		const packets = 64
		return 4*s.Latency + packets*s.LookupClocks
	}
	return s.Latency + s.LookupClocks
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
func (s Stream) QueueDepth() int { return 1 << memory.IndexBits(s.LookupsIn(s.Latency+creditClocks)) }

// LookupsIn is the most lookups that the stream accepts in so many clocks.
func (s Stream) LookupsIn(clocks int) int { return memory.CeilDiv(clocks, max(s.LookupClocks, 1)) }

func wholeBytes(bits int) int { return (bits + 7) / 8 * 8 }

func (s Stream) ports() (ports []Port) {
	for n := range max(s.Inputs, 1) {
		in := s.Input(n)
		ports = append(ports, Port{in + "_tvalid", false, 1}, Port{in + "_tready", true, 1},
			Port{in + "_tdata", false, s.KeyPortBits()}, Port{in + "_tuser", false, s.UserBits})
	}
	for n := range max(s.Outputs, 1) {
		out := s.Output(n)
		ports = append(ports, Port{out + "_tvalid", true, 1}, Port{out + "_tready", false, 1}, Port{out + "_tdata", true, s.AnswerPortBits()})
		if s.Last {
			ports = append(ports, Port{out + "_tlast", true, 1})
		}
		if s.Inputs > 0 {
			ports = append(ports, Port{out + "_tid", true, memory.IndexBits(s.Inputs)})
		}
		ports = append(ports, Port{out + "_tuser", true, s.UserBits})
	}
	return ports
}

// Hit is the answer that names a number: a next hop's, or a rule's. A miss is zero.
func (s Stream) Hit(number int) uint64 { return 1<<(s.AnswerBits-1) | uint64(number) }

// Number undoes Hit. It returns -1 for a miss, and an error for what is neither.
func (s Stream) Number(answer uint64) (int, error) {
	if answer == 0 {
		return -1, nil
	}
	if answer>>(s.AnswerBits-1) != 1 {
		return 0, fmt.Errorf("the malformed answer %#x", answer)
	}
	return int(answer &^ s.Hit(0)), nil
}

// NextHop decodes a route lookup's answer with the names of the numbers. A miss is "".
func (s Stream) NextHop(answer uint64, nameOf func(number int) string) (string, error) {
	number, err := s.Number(answer)
	if err != nil || number < 0 {
		return "", err
	}
	if nameOf(number) == "" {
		return "", fmt.Errorf("the unassigned next hop number %d", number)
	}
	return nameOf(number), nil
}
