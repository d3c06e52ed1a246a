package board

import (
	"fmt"
	"strings"

	"fsngen/hdlgen"
)

// Stream is a pair of ports, s_axis_NAME and m_axis_NAME, as the bridge reaches it.
type Stream struct {
	Name    string
	Channel int
	// KeyBits and AnswerBits are the widths of the two tdata ports.
	KeyBits, AnswerBits int
	// HasLast says that an answer runs until tlast.
	HasLast bool
	// Input and Outputs begin the names of its ports. A fabric is entered by its first input, and
	// answers on any output.
	Input   string
	Outputs []string
}

// KeyBytes is the length of a request's payload.
func (s Stream) KeyBytes() int { return (s.KeyBits + 7) / 8 }

// AnswerBytes is the length of each beat in a reply.
func (s Stream) AnswerBytes() int { return (s.AnswerBits + 7) / 8 }

// Streams lists the pairs among a top module's ports, in their order.
func Streams(ports []hdlgen.Port) []Stream {
	widths := map[string]int{}
	for _, port := range ports {
		widths[port.Name] = port.Width
	}
	var streams []Stream
	for _, port := range ports {
		name, isInput := strings.CutPrefix(port.Name, "s_axis_")
		name, isData := strings.CutSuffix(name, "_tdata")
		answerBits := widths["m_axis_"+name+"_tdata"]
		if !isInput || !isData || answerBits == 0 || widths["m_axis_"+name+"_tkeep"] > 0 {
			continue
		}
		s := Stream{
			Name: name, Channel: firstStreamChannel + len(streams), Input: "s_axis_" + name, Outputs: []string{"m_axis_" + name},
			KeyBits: port.Width, AnswerBits: answerBits, HasLast: widths["m_axis_"+name+"_tlast"] > 0,
		}
		if widths["m_axis_"+name+"_tid"] > 0 {
			var first bool
			if s.Name, first = strings.CutSuffix(name, "_0"); !first {
				continue
			}
			for n := 1; widths[fmt.Sprint("m_axis_", s.Name, "_", n, "_tid")] > 0; n++ {
				s.Outputs = append(s.Outputs, fmt.Sprint("m_axis_", s.Name, "_", n))
			}
		}
		streams = append(streams, s)
	}
	return streams
}
