package agent

import (
	"context"
	"time"

	"fsngen/internal/control/openflow"
)

const (
	sweepEvery = 250 * time.Millisecond
	// pollEvery is well inside the 286 s in which 2^32 packets pass at 15 million a second.
	pollEvery = time.Minute
)

// Run expires flows, keeps up with the counters and restores the tables after a restart, until ctx
// ends, and then returns nil. It fails if the device is lost and there is no Options.Reconnect.
func (a *Agent) Run(ctx context.Context) error {
	waiting := false
	for ; ctx.Err() == nil; pause(ctx, sweepEvery) {
		err := a.sweep(ctx)
		switch {
		case ctx.Err() != nil:
		case err != nil && a.options.Reconnect == nil:
			return err
		case err != nil && !waiting:
			a.options.Log("waiting for the device: %v", err)
		case err == nil && waiting:
			a.options.Log("the device is back")
		}
		waiting = err != nil
	}
	return nil
}

// sweep takes the lock for one flow, group or port at a time, so that a slow bus does not keep frames and requests waiting.
func (a *Agent) sweep(ctx context.Context) error {
	if err := a.Mend(); err != nil {
		return err
	}
	a.options.Lock.Lock()
	chores := a.chores()
	a.options.Lock.Unlock()
	for _, chore := range chores {
		if ctx.Err() != nil {
			break
		}
		a.options.Lock.Lock()
		chore()
		a.options.Lock.Unlock()
	}
	return nil
}

func (a *Agent) chores() (chores []func()) {
	now := a.now()
	a.mu.Lock()
	a.bridge.expire(now)
	a.mu.Unlock()
	// The last controller that wanted frames with an expired TTL may have gone.
	chores = append(chores, func() { _ = a.writeSettings() }) // the next sweep tries again
	for _, f := range a.flowsWhere(func(f *flow) bool { return f.isDue(now) }) {
		chores = append(chores, func() { a.visit(f) })
	}
	for _, g := range a.groups {
		if now.Sub(g.polled) >= pollEvery {
			chores = append(chores, func() {
				if a.groups[g.ID] == g {
					a.pollGroup(g)
				}
			})
		}
	}
	for _, m := range a.meters {
		if now.Sub(m.passed.polled) >= pollEvery {
			chores = append(chores, func() {
				if a.meters[m.ID] == m {
					a.pollMeter(m)
				}
			})
		}
	}
	for number, t := range a.tables {
		if now.Sub(t.missed.polled) >= pollEvery {
			chores = append(chores, func() { a.pollTable(number) })
		}
	}
	for number, p := range a.ports {
		if now.Sub(p.rx.polled) >= pollEvery {
			chores = append(chores, func() { a.pollPort(number) })
		}
	}
	return chores
}

func passed(seconds int, since, now time.Time) bool {
	return seconds > 0 && now.Sub(since) >= time.Duration(seconds)*time.Second
}

// isDue says that a flow may have expired, or that its counters should be read. They are all that tells when it was last used.
func (f *flow) isDue(now time.Time) bool {
	every := pollEvery
	if f.IdleTimeout > 0 {
		every = min(every, time.Duration(f.IdleTimeout)*time.Second/4)
	}
	return now.Sub(f.polled) >= every || passed(f.HardTimeout, f.added, now) || passed(f.IdleTimeout, f.used, now)
}

func (a *Agent) visit(f *flow) {
	if a.flows[f.key] != f {
		return
	}
	var err error
	if counted := a.pollFlow(f); passed(f.HardTimeout, f.added, a.now()) {
		err = a.removeFlows([]*flow{f}, openflow.HardTimeout)
	} else if counted && passed(f.IdleTimeout, f.used, a.now()) {
		err = a.removeFlows([]*flow{f}, openflow.IdleTimeout)
	}
	if err != nil {
		a.options.Log("a flow that has expired could not be deleted: %v", err)
	}
}
