package emit

import "fmt"

// AddressBits is the width of the longest address that the loop takes.
func (v loopView) AddressBits() int { return v.Families[len(v.Families)-1].KeyBits }

// LoopKey is the address that a packet asks a loop for. IPv4 takes the low bits of IPv6's place.
func (v *switchStageView) LoopKey() string {
	if len(v.Lookups) == 1 {
		return v.Lookups[0].Key
	}
	ipv4, ipv6 := v.Lookups[0], v.Lookups[1]
	return fmt.Sprintf("asks[0] ? {%d'd0, %s} : %s", ipv6.KeyBits-ipv4.KeyBits, ipv4.Key, ipv6.Key)
}

// bufferLoop notes the queues before, beside and within a stage's loop.
func (v *switchView) bufferLoop(s *switchStageView) {
	families := s.Loop.Families
	v.buffer(1, len(families)+s.Loop.AddressBits(), s.QueueDepth, true)
	s.OrderStyle = int(v.buffer(1, len(families)+1, s.QueueDepth, false))
	for _, f := range families {
		v.buffer(1, f.UserBits+f.AnswerBits, f.QueueDepth(), false)
	}
}
