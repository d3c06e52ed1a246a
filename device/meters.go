package device

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

func (c *contents) applyMeter(m table.Meter, remove bool) ([]memory.Write, error) {
	if !remove {
		return c.actions.SetMeter(m)
	}
	if slices.ContainsFunc(c.flows.all().Flows, func(f table.Flow) bool { return f.Meter() == m.ID }) {
		return nil, fmt.Errorf("a flow still names meter %d; delete that first", m.ID)
	}
	return c.actions.DeleteMeter(m.ID), nil
}

func (diff *difference) addMeters(held, wanted []table.Meter) {
	has := func(all []table.Meter, id uint32) bool {
		return slices.ContainsFunc(all, func(m table.Meter) bool { return m.ID == id })
	}
	for i, m := range wanted {
		if !slices.Contains(held, m) {
			diff.first = append(diff.first, Change{Meter: &wanted[i]})
			diff.count(has(held, m.ID))
		}
	}
	for i, m := range held {
		if !has(wanted, m.ID) {
			diff.last = append(diff.last, Change{Meter: &held[i], Delete: true})
			diff.Deleted++
		}
	}
}

// SetMeter adds a meter, or replaces the one with its ID. It starts with its whole burst to spend.
func (d *Device) SetMeter(m table.Meter) error { return d.Apply(Change{Meter: &m}) }

// DeleteMeter removes a meter that no flow names, if it is there.
func (d *Device) DeleteMeter(id uint32) error {
	return d.Apply(Change{Meter: &table.Meter{ID: id}, Delete: true})
}

// Meters lists the meters that a switch holds.
func (d *Device) Meters() []table.Meter {
	if t := d.actionTable(); t != nil && len(t.AllMeters()) > 0 {
		return t.AllMeters()
	}
	return nil
}

// CreditMeters refills every meter as if so much time had passed. It is for a simulation, whose clock stands still between batches.
func (d *Device) CreditMeters(passed time.Duration) error {
	var writes []hdlgen.BusWrite
	if t := d.actionTable(); t != nil {
		for _, w := range t.CreditMeters(passed) {
			writes = d.design.Bus.AppendWrite(writes, w)
		}
	}
	return writeAll(d.bus, writes)
}

// MeterCounts is what a meter has let pass, and what it has dropped.
type MeterCounts struct {
	PassedPackets, DroppedPackets uint32
	PassedBytes, DroppedBytes     uint64
}

// MeterCounts reads the counters of a meter's slot. They wrap and are never cleared, so take differences.
func (d *Device) MeterCounts(id uint32) (c MeterCounts, err error) {
	slot, present := 0, false
	if t := d.actionTable(); t != nil {
		slot, present = t.MeterSlot(id)
	}
	if !present || !d.Known() {
		return c, cmp.Or(d.lost, fmt.Errorf("there is no meter %d", id))
	}
	l := d.design.Switch.Layout()
	if c.PassedPackets, c.PassedBytes, err = d.readTraffic(l.MeterStore.Packets, l.MeterStore.Bytes, slot); err == nil {
		c.DroppedPackets, c.DroppedBytes, err = d.readTraffic(l.MeterStore.Packets, l.MeterStore.Bytes, l.Meters+slot)
	}
	return c, d.vouch(err)
}
