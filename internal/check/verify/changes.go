package verify

import (
	"errors"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

// mostRefusals is how many additions to one kind of table may be refused before any is taken.
const mostRefusals = 50

// result is what became of a change.
type result int

const (
	refused result = iota
	// needless is the deletion of what was not there.
	needless
	made
)

// offer gives a change to the driver and, if that takes it, to the ledger. Its writes wait in the recorder.
func (s *session) offer(change device.Change) (result, error) {
	switch err := s.driver.Apply(change); {
	case errors.Is(err, device.ErrNoRoom) && kindOf(change) == "":
		return refused, tableFaultf("the driver refused a change that needs no room: %w", err)
	case errors.Is(err, device.ErrNoRoom):
		return refused, nil
	case err != nil && s.report.Simulator != "":
		return refused, tableFaultf("the driver failed on a sound change: %w", err)
	case err != nil:
		return refused, err
	}
	if !change.Delete {
		s.tookOne[kindOf(change)] = true
	}
	changed, err := s.ledger.apply(change, s.driver)
	if !changed {
		return needless, err
	}
	return made, err
}

// require is offer for a change that is known to fit.
func (s *session) require(change device.Change) error {
	result, err := s.offer(change)
	if result == refused && err == nil {
		return tableFaultf("the driver refused %s, which needs no more room", change)
	}
	return err
}

// kindOf names the table that a change needs room in, or is "" if it needs none. Even deleting a
// route needs some, for the copy of its path.
func kindOf(change device.Change) string {
	switch {
	case change.Route != nil:
		return "routes"
	case change.Delete:
		return ""
	case change.Flow != nil:
		return "flows"
	case change.Group != nil:
		return "groups"
	case change.Label != nil && change.Label.Swap != nil:
		return "label swaps"
	}
	return ""
}

// countRefusal cannot tell whether one update fits, since only a compiler can. It can tell that a
// design with headroom has room for some.
func (s *session) countRefusal(change device.Change) error {
	kind, headroom := kindOf(change), s.design.Config.Headroom
	s.report.Refused++
	if s.refusals[kind]++; s.refusals[kind] >= mostRefusals && !s.tookOne[kind] && headroom > 0 && s.booted {
		return tableFaultf("the driver refused %d %s and took none, in a design with %d%% headroom", s.refusals[kind], kind, headroom)
	}
	return nil
}

func (s *session) takeScript(script []verilator.Step) []verilator.Step {
	for _, w := range s.recorder.Take() {
		script = append(script, verilator.Write(w.Address, w.Data))
	}
	return script
}

// flushWrites makes the writes that the driver has planned.
func (s *session) flushWrites() error {
	if writes := s.recorder.Take(); len(writes) > 0 {
		return s.sim.WriteAll(writes)
	}
	return nil
}

// scriptBus keeps the driver's writes for a script, and reads counters from the simulator. The
// recorder answers for the registers, since the checks of the bus leave stamps of their own.
type scriptBus struct {
	*device.Recorder
	session *session
}

func (b scriptBus) Read(address uint32) (uint32, error) {
	if address < hdlgen.RegData {
		return b.Recorder.Read(address)
	}
	if err := b.session.flushWrites(); err != nil {
		return 0, err
	}
	return b.session.sim.Read(address)
}

func (s *session) full() bool { return s.ledger.full(s.driver.Full()) }
