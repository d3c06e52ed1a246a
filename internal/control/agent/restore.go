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
		g.last = nil
		a.pollGroup(g)
	}
	for number := 1; number < len(a.ports); number++ {
		a.ports[number].rx.based, a.ports[number].tx.based = false, false
		a.pollPort(number)
	}
	return nil
}
