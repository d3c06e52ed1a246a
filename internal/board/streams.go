package board

import (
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
		if answerBits := widths["m_axis_"+name+"_tdata"]; isInput && isData && answerBits > 0 {
			streams = append(streams, Stream{
				Name: name, Channel: firstStreamChannel + len(streams),
				KeyBits: port.Width, AnswerBits: answerBits, HasLast: widths["m_axis_"+name+"_tlast"] > 0,
			})
		}
	}
	return streams
}
