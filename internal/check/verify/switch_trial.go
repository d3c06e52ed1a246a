package verify

import (
	"fmt"
	"math/rand/v2"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

// runCase scores a case as fsngen forward would run it: in a new simulator, so that no trial
// inherits a group's turn or a stale word. The failure is nil unless a frame's outputs were wrong,
// and so also if the design refuses the tables.
func (s *session) runCase(c switchCase, tables hdlgen.Tables) (failure *Failure, clocks uint64, err error) {
	trial := &session{
		design: s.design, tables: tables, random: rand.New(rand.NewPCG(0, 0)),
		recorder: &device.Recorder{Design: s.design}, report: &Report{Coverage: map[string]fmt.Stringer{}},
	}
	if trial.driver, err = device.Open(s.design, trial.recorder, device.Options{}); err != nil {
		return nil, 0, err
	}
	if trial.driver.Reload(tables) != nil || c.full && trial.driver.SetFullAt(0) != nil {
		return nil, 0, nil
	}
	if trial.ledger, err = newLedger(s.design, tables, trial.driver); err != nil {
		return nil, 0, err
	}
	check, err := trial.newSwitchCheck(Shard{})
	if err != nil {
		return nil, 0, err
	}
	if trial.sim, err = s.startAnother(); err != nil {
		return nil, 0, err
	}
	defer trial.sim.Close()
	check.overRate = c.overRate // the tables say so already
	if err := check.setUp(c.settings, c.overRate); err != nil {
		return nil, 0, err
	}
	check.nullBeats, check.state = c.nullBeats, check.stateBySettings(trial.driver.Full())
	for _, port := range c.down {
		check.state.Down[uint32(port)] = true
	}
	_, err = check.runSteady(verilator.Batch{Pins: verilator.PortsDown(s.design, c.down), Pace: c.pace}, c.frames)
	if trial.wrongFrame != nil {
		failure = trial.report.Failure
	}
	return failure, trial.report.Clocks, err
}
