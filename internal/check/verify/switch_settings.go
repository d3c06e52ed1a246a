package verify

import (
	"fmt"
	"math"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// The model knows no time, so while frames are scored each meter drops everything or nothing. checkMeterRates times them.

// spareMeters is how many the check adds for its own flows, from firstSpareMeter on.
const spareMeters, firstSpareMeter = 3, 2_000_000

func meterThatDrops(id uint32, drops bool) *table.Meter { return &table.Meter{ID: id, Drops: drops} }

// takeOverMeters makes the boot meters pass everything, and adds some.
func (c *switchCheck) takeOverMeters() error {
	if c.design.Switch.Meters == 0 {
		return nil
	}
	var ids []uint32
	for _, m := range c.tables.Flows.Meters {
		ids = append(ids, m.ID)
	}
	for id := uint32(firstSpareMeter); id < firstSpareMeter+spareMeters && len(ids) < c.design.Switch.Meters; id++ {
		ids = append(ids, id)
	}
	for _, id := range ids {
		if err := c.driver.Apply(device.Change{Meter: meterThatDrops(id, false)}); err != nil {
			return err
		}
	}
	c.changes.actions.Meters = ids
	return c.flushWrites()
}

// drawSettings gives a third of the batches odd settings, or meters that drop.
func (c *switchCheck) drawSettings() error {
	var settings device.SwitchSettings
	overRate, r := map[uint32]bool{}, c.random
	if s := c.design.Switch; !s.Managed && s.Meters == 0 || r.IntN(3) > 0 {
		return c.setUp(settings, overRate)
	}
	if c.design.Switch.Managed {
		somePorts := func() uint64 { return r.Uint64() & r.Uint64() & r.Uint64() & table.Ones(c.ports+1).Lo }
		settings = device.SwitchSettings{Down: somePorts(), NoReceive: somePorts(), NoForward: somePorts(), ReportExpired: r.IntN(3) > 0, HostBridges: r.IntN(2) == 0}
	}
	for _, id := range c.changes.actions.Meters {
		overRate[id] = r.IntN(2) == 0
	}
	return c.setUp(settings, overRate)
}

// setUp writes what differs.
func (c *switchCheck) setUp(settings device.SwitchSettings, overRate map[uint32]bool) error {
	var changes []device.Change
	if settings != c.settings {
		changes = append(changes, device.Change{Settings: &settings})
	}
	for _, m := range c.driver.Meters() {
		if overRate[m.ID] != c.overRate[m.ID] {
			changes = append(changes, device.Change{Meter: meterThatDrops(m.ID, overRate[m.ID])})
		}
	}
	if c.settings, c.overRate = settings, overRate; len(changes) == 0 {
		return nil
	}
	if err := c.driver.Apply(changes...); err != nil {
		return err
	}
	return c.flushWrites()
}

// stateBySettings is the model's state while every link is up.
func (c *switchCheck) stateBySettings(full bool) golden.SwitchState {
	portsOf := func(set uint64) map[uint32]bool {
		ports := map[uint32]bool{golden.LocalPort: set&1 != 0}
		for port := 1; port <= c.ports; port++ {
			ports[uint32(port)] = set>>port&1 != 0
		}
		return ports
	}
	s := c.settings
	return golden.SwitchState{
		Down: portsOf(s.Down), NoReceive: portsOf(s.NoReceive | s.Down), NoForward: portsOf(s.NoForward), Full: full,
		OverRate: c.overRate, ReportExpired: s.ReportExpired, HostBridges: s.HostBridges,
	}
}

const (
	// meteredFrames is about how many pass while a meter is timed, out of overload times as many.
	meteredFrames, overload = 400, 4
	// settlingTicks is enough for a meter's burst to be spent.
	settlingTicks  = 3
	meterTolerance = 0.02
)

// checkMeterRates overloads a meter of packets and one of bits, through a lent flow.
func (c *switchCheck) checkMeterRates() error {
	if c.design.Switch.Meters == 0 || len(c.changes.actions.Meters) == 0 || !c.mayLend() {
		return nil
	}
	for _, packets := range []bool{true, false} {
		id := c.changes.actions.Meters[c.random.IntN(len(c.changes.actions.Meters))]
		in := outputTo(table.PortIngress)
		in.Meter = id
		lent := catchAll(0, in)
		if made, err := c.lend(device.Change{Flow: &lent}); !made {
			return err
		}
		if err := c.timeMeter(id, packets); err != nil || c.report.Failure != nil {
			return err
		}
		if err := c.driver.Apply(device.Change{Meter: meterThatDrops(id, false)}); err != nil {
			return err
		}
		if _, err := c.lend(device.Change{Flow: &lent, Delete: true}); err != nil {
			return err
		}
	}
	return nil
}

func (c *switchCheck) timeMeter(id uint32, packets bool) error {
	const meterClocks = 8
	s := c.design.Switch
	frame := verilator.Frame{InPort: 1, Data: make([]byte, rateFrameBytes)}
	hertz, frameClocks := 1000*float64(s.MeterKHz), float64(max(s.FrameClocks, meterClocks))
	tickClocks, perSecond := s.MeterTick().Seconds()*hertz, hertz/frameClocks/overload*(0.8+0.2*c.random.Float64())
	unitsPerFrame := map[bool]float64{true: 1, false: rateFrameBytes * 8 / 1000.0}[packets]
	meter := table.Meter{ID: id, Packets: packets, Drops: true, Rate: uint32(perSecond * unitsPerFrame), Burst: 1}
	if err := c.driver.SetMeter(meter); err != nil {
		return err
	} else if err := c.flushWrites(); err != nil {
		return err
	}
	// Frames pass in bunches, one for each tick, so a whole number of ticks is timed.
	timed := math.Ceil(meteredFrames/perSecond/s.MeterTick().Seconds()) * tickClocks
	frames := slices.Repeat([]verilator.Frame{frame}, int((timed+(settlingTicks+1)*tickClocks)/frameClocks))
	outcome, err := c.send(verilator.Batch{Pins: c.batchWithDown(0).Pins}, frames)
	if outcome == nil {
		return err
	}
	sent, err := outcome.SentFrames(c.design)
	if err != nil || len(sent) == 0 {
		c.fail(Failure{Cause: fmt.Sprintf("no whole frame passed %s", meter), Stream: "frames", Clock: c.report.Clocks})
		return nil
	}
	clocks, beats := outcome.Crossed[verilator.FramesOut], 0
	for _, clock := range clocks {
		if since := float64(clock-clocks[0]) - settlingTicks*tickClocks; since >= 0 && since < timed {
			beats++
		}
	}
	passed := float64(beats) / float64(len(clocks)/len(sent)) * unitsPerFrame / (timed / hertz)
	if c.covered.MeterError = max(c.covered.MeterError, math.Abs(passed/float64(meter.Rate)-1)); c.covered.MeterError > meterTolerance {
		c.fail(Failure{Cause: "wrong rate through " + meter.String(), Stream: "frames", Want: fmt.Sprint(meter.Rate), Got: fmt.Sprintf("%.0f", passed), Clock: c.report.Clocks})
	}
	for n := range frames {
		c.state.OverRate = map[uint32]bool{id: n >= len(sent)}
		c.count(frame, c.model.Forward(frame.InPort, frame.Data, c.state))
	}
	return nil
}
