package agent

import (
	"errors"
	"maps"
	"slices"
	"time"

	"fsngen/device"
	"fsngen/internal/control/openflow"
)

// meter is a meter that the device holds.
type meter struct {
	openflow.Meter
	added           time.Time
	passed, dropped traffic
}

func (a *Agent) meterMod(m openflow.MeterMod) error {
	exists := a.meters[m.ID] != nil
	switch {
	case m.Command == openflow.DeleteMeter:
		return a.deleteMeters(a.selectMeters(m.ID))
	case m.Command == openflow.AddMeter && exists:
		return openflow.ErrMeterExists
	case m.Command == openflow.ModifyMeter && !exists:
		return openflow.ErrUnknownMeter
	}
	switch err := a.apply(device.Change{Meter: &m.Meter.Meter}); {
	case errors.Is(err, device.ErrNoRoom):
		return because(openflow.ErrOutOfMeters, err)
	case err != nil:
		return because(openflow.ErrMeterBurst, err)
	}
	a.enterMeter(m.Meter)
	return nil
}

// enterMeter records a meter that the device has just taken. One that is modified keeps its age and its counts.
func (a *Agent) enterMeter(held openflow.Meter) {
	if a.meters[held.ID] == nil {
		a.meters[held.ID] = &meter{added: a.now()}
	}
	a.meters[held.ID].Meter = held
	a.pollMeter(a.meters[held.ID])
}

// deleteMeters takes the flows that name them too.
func (a *Agent) deleteMeters(chosen []*meter) error {
	var changes []device.Change
	var flows []*flow
	for _, m := range chosen {
		changes, flows = append(changes, device.Change{Meter: &m.Meter.Meter, Delete: true}), append(flows, a.flowsMeteredBy(m)...)
	}
	if err := a.removeFlows(flows, openflow.Deleted, changes...); err != nil {
		return err
	}
	for _, m := range chosen {
		delete(a.meters, m.ID)
	}
	return nil
}

func (a *Agent) selectMeters(id uint32) (chosen []*meter) {
	for _, own := range slices.Sorted(maps.Keys(a.meters)) {
		if id == openflow.AllMeters || id == own {
			chosen = append(chosen, a.meters[own])
		}
	}
	return chosen
}

func (a *Agent) flowsMeteredBy(m *meter) []*flow {
	return a.flowsWhere(func(f *flow) bool { return f.Instructions.Meter == m.ID })
}

func (a *Agent) meterStats(m *meter) []byte {
	a.pollMeter(m)
	return openflow.MeterStats{
		Meter: m.Meter.Meter, Flows: len(a.flowsMeteredBy(m)), Age: a.now().Sub(m.added),
		InPackets: m.passed.packets + m.dropped.packets, InBytes: m.passed.bytes + m.dropped.bytes,
		DroppedPackets: m.dropped.packets, DroppedBytes: m.dropped.bytes,
	}.Record()
}
