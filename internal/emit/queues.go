package emit

import (
	"cmp"
	"fmt"

	"fsngen/internal/compile/memory"
)

// queueStyle puts a short queue in LUT RAM where there is some, since it would leave a block nearly empty.
func (t Target) queueStyle(depth int) memory.Style {
	const deepestInLUTs = 64
	if t.RAM.LUTRAM && depth <= deepestInLUTs {
		return memory.LUTRAM
	}
	return memory.BlockRAM
}

// sharingQueue queues a stream's tuser with its answers, if few registers can carry it there and a block RAM is saved.
func (t Target) sharingQueue(s Stream) Stream {
	const mostRegisters = 64
	shared := s
	shared.SharedQueue = true
	if s.UserBits*(s.Latency-portClocks) <= mostRegisters && t.RAM.Blocks(t.Queues(shared)) < t.RAM.Blocks(t.Queues(s)) {
		return shared
	}
	return s
}

// CheckQueues bounds the counts, since each queue is listed singly when memory is summed.
func CheckQueues(queues []LinkQueues) error {
	const most = 1 << 16
	for _, q := range queues {
		if q.Count < 0 || q.Count > most {
			return fmt.Errorf("a count of %d queues is out of range", q.Count)
		}
	}
	return nil
}

// Queues lists the memories of a stream's queues.
func (t Target) Queues(s Stream) (specs []*memory.Spec) {
	for _, links := range s.Links {
		for range links.Count {
			specs = append(specs, &memory.Spec{Width: links.Width, Depth: links.Depth, Style: t.queueStyle(links.Depth)})
		}
	}
	if specs != nil || s.Frames {
		return specs
	}
	depth := s.QueueDepth()
	if s.SharedQueue {
		return []*memory.Spec{{Width: s.AnswerBits + s.UserBits, Depth: depth, Style: t.queueStyle(depth)}}
	}
	return []*memory.Spec{
		{Width: cmp.Or(s.QueueBits, s.AnswerBits), Depth: depth, Style: t.queueStyle(depth)},
		{Width: s.UserBits, Depth: depth, Style: t.queueStyle(depth)},
	}
}
