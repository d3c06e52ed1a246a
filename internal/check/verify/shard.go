package verify

import (
	"fmt"
)

const maxShards = 100_000

// Shard is part Index, from 1, of a run that is split Count ways. The zero value is the whole run.
type Shard struct{ Index, Count int }

// Set reads "i/n".
func (s *Shard) Set(text string) error {
	var read Shard
	if _, err := fmt.Sscanf(text, "%d/%d", &read.Index, &read.Count); err != nil || read.String() != text ||
		read.Index < 1 || read.Index > read.Count || read.Count > maxShards {
		return fmt.Errorf("write part i of n as i/n, counting from 1, such as 2/8; n is at most %d", maxShards)
	}
	*s = read
	return nil
}

func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Type names the flag's value in help.
func (Shard) Type() string { return "i/n" }

// span is the shard's part of so many things. The shards' parts do not overlap, and leave nothing out.
func (s Shard) span(total int) (from, to int) {
	if s.Count == 0 {
		return 0, total
	}
	edge := func(n int) int { return total/s.Count*n + min(n, total%s.Count) }
	return edge(s.Index - 1), edge(s.Index)
}

func (s Shard) share(total int) int {
	from, to := s.span(total)
	return to - from
}

// sequence tells the shards' random numbers apart. The only shard of one is the whole run.
func (s Shard) sequence() uint64 { return uint64(max(s.Index, 1) - 1) }

// partOf returns the shard's own items, or all if there are too few for it to have any.
func partOf[T any](shard Shard, items []T) []T {
	if from, to := shard.span(len(items)); from < to {
		return items[from:to]
	}
	return items
}
