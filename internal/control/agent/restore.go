package agent

import (
	"errors"

	"fsngen/device"
)

// apply makes changes, all or none. A restart before or among them costs the controller nothing.
func (a *Agent) apply(changes ...device.Change) error {
	if len(changes) == 0 {
		return nil
	}
	err := a.dev.Apply(changes...)
	if errors.Is(err, device.ErrRestarted) {
		if err = a.restore(); err == nil {
			err = a.dev.Apply(changes...)
		}
	}
	return err
}

// Mend checks the device, and restores its tables if it has lost them.
func (a *Agent) Mend() error {
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	if a.options.Reconnect != nil {
		if err := a.options.Reconnect(); err != nil {
			return err
		}
	}
	err := a.dev.Check()
	if errors.Is(err, device.ErrUnknown) {
		return a.restore()
	}
	return err
}

// restore keeps the totals, and counts on from whatever the counters now hold.
func (a *Agent) restore() error {
	if err := a.dev.Restore(); err != nil {
		return err
	}
	a.options.Log("the device had lost its tables, and they have been restored")
	for _, f := range a.flows {
		f.based, f.used = false, a.now()
		a.pollFlow(f)
	}
	for _, g := range a.groups {
		for i := range g.counts {
			g.counts[i].based = false
		}
		a.pollGroup(g)
	}
	for _, m := range a.meters {
		m.passed.based, m.dropped.based = false, false
		a.pollMeter(m)
	}
	for number, t := range a.tables {
		t.missed.based = false
		a.pollTable(number)
	}
	for number, p := range a.ports {
		p.rx.based, p.tx.based = false, false
		a.pollPort(number)
	}
	return nil
}
