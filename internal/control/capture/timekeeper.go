package capture

import (
	"slices"
	"time"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// timeStep is how finely meters follow a capture. Frames that are closer together run back to back.
const timeStep = 100 * time.Microsecond

// timekeeper lets a switch's meters see the time between a capture's frames, without simulating it.
type timekeeper struct {
	sim    *verilator.Simulator
	driver *device.Device
	design *hdlgen.Design
	// boot is when the simulator would have started, by the capture's clock, had it been clocked all the time.
	boot time.Time
}

// advanceTo credits the meters up to the first record's time, and returns how many records can run together.
func (k *timekeeper) advanceTo(records []Record) (count int, err error) {
	if !slices.ContainsFunc(k.driver.Meters(), func(m table.Meter) bool { return m.Drops }) {
		return len(records), nil
	}
	now, err := k.sim.Run(verilator.Batch{})
	if err != nil {
		return 0, err
	}
	boot := records[0].Time.Add(-time.Duration(float64(now.FirstClock) / float64(k.design.Switch.MeterKHz) * float64(time.Millisecond)))
	if k.boot.IsZero() {
		k.boot = boot
	} else if boot.After(k.boot) {
		err, k.boot = k.driver.CreditMeters(boot.Sub(k.boot)), boot
	}
	for count = 1; count < len(records) && records[count].Time.Sub(records[0].Time) < timeStep; {
		count++
	}
	return count, err
}
