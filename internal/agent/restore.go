package agent

import (
	"fsngen/device"
	"fsngen/hdlgen"
)

// Rough sizes of what the driver's history keeps.
const (
	changeBytes = 256
	partBytes   = 64 // a match or a bucket
)

// apply makes changes, all or none, and keeps a tally of the history that they add.
func (a *Agent) apply(changes ...device.Change) error {
	if len(changes) == 0 {
		return nil
	}
	if err := a.dev.Apply(changes...); err != nil {
		return err
	}
	for _, c := range changes {
		a.historyBytes += changeBytes
		if c.Flow != nil {
			a.historyBytes += partBytes*len(c.Flow.Matches) + len(c.Flow.Actions)
			continue
		}
		for _, bucket := range c.Group.Buckets {
			a.historyBytes += partBytes + len(bucket.Actions)
		}
	}
	return nil
}

// boundHistory has the tables written whole once the history is large, as nothing else lets the driver forget it.
// That numbers flows and groups anew, so their counts are taken before and based again after.
func (a *Agent) boundHistory() {
	if a.historyBytes < a.options.HistoryBytes {
		return
	}
	a.historyBytes = 0
	for _, f := range a.flows {
		a.pollFlow(f)
	}
	for _, g := range a.groups {
		a.pollGroup(g)
	}
	if err := a.dev.Reload(hdlgen.Tables{}); err != nil {
		a.options.Log("the driver's history could not be shortened: %v", err)
		return
	}
	a.mu.Lock()
	clear(a.origins)
	a.mu.Unlock()
	for _, f := range a.flows {
		a.locate(f)
	}
	for _, g := range a.groups {
		g.last = nil
		a.pollGroup(g)
	}
}
