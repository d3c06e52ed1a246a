package device

import (
	"slices"

	"fsngen/table"
)

// Work is counted roughly, in changes to one route.
const (
	writesPerWork = 16
	rulesPerWork  = 128
	// A checkpoint is taken afresh once the work since is a few times what taking it costs.
	checkpointBytesPerWork = 128
	leastStaleWork         = 256
)

// undo can build the copy as it was after the last step that succeeded. Its size, and the time that
// it takes, follow the tables' size.
type undo struct {
	checkpoint []byte
	// steps came after the checkpoint. Placement is deterministic, so they give the same words again.
	steps []step
	work  int
}

func (u *undo) isStale() bool {
	return u.checkpoint == nil || u.work > max(leastStaleWork, len(u.checkpoint)/checkpointBytesPerWork)
}

func (u *undo) record(c *contents, s step, writes int) {
	u.steps, u.work = append(u.steps, s.detached()), u.work+max(len(s.Changes), 1)+writes/writesPerWork
	if s.Lines != nil {
		u.work += len(s.Lines.Flows)
	}
	for _, change := range s.Changes {
		// A change to flows or groups may look through every rule.
		if change.Route == nil && c.flows != nil {
			u.work += c.flows.held() / rulesPerWork
		}
	}
}

func (u *undo) rebuild(f freezer) (*contents, error) {
	c, err := f.thaw(u.checkpoint)
	for i := 0; i < len(u.steps) && err == nil; i++ {
		_, err = c.plan(u.steps[i])
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}

// detached returns a copy that the caller's later edits cannot reach.
func (s step) detached() step {
	if s.Lines != nil {
		lines := namesOf(s.Lines)
		lines.Flows, s.Lines = s.Lines.Flows, &lines
	}
	s.Changes = slices.Clone(s.Changes)
	for i := range s.Changes {
		c := &s.Changes[i]
		c.Route, c.FullAt, c.Meter, c.Settings = clone(c.Route), clone(c.FullAt), clone(c.Meter), clone(c.Settings)
		if c.Flow = clone(c.Flow); c.Flow != nil {
			c.Flow.Matches = slices.Clone(c.Flow.Matches)
		}
		if c.Group = clone(c.Group); c.Group != nil {
			c.Group.Buckets = slices.Clone(c.Group.Buckets)
		}
		if c.Entry != nil {
			c.Entry = &Entry{c.Entry.Index, slices.Clone(c.Entry.Value), slices.Clone(c.Entry.Mask)}
		}
		if c.Label = clone(c.Label); c.Label != nil {
			if c.Label.Swap = clone(c.Label.Swap); c.Label.Push != nil {
				c.Label.Push = &table.Push{Route: c.Label.Push.Route, Stack: slices.Clone(c.Label.Push.Stack)}
			}
		}
	}
	return s
}

func clone[T any](original *T) *T {
	if original == nil {
		return nil
	}
	copied := *original
	return &copied
}
