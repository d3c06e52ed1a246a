package device

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/hdlgen"
)

// STAMP holds bootStamp, or a mark that says that changes are unsaved, or the name of a saved state.
const (
	bootStamp       = 0
	exportMark      = 1
	firstSavedStamp = 1 << 24
)

// writesPerCheck bounds the writes that can follow a restart, for one read in so many.
const writesPerCheck = 4096

// newMark gives each driver its own mark, so that it notices another's writes. An export has the same bytes every time.
func newMark(bus Bus) uint32 {
	if isExport(bus) {
		return exportMark
	}
	return exportMark + 1 + rand.Uint32N(firstSavedStamp-exportMark-1)
}

// Check asks the device whether it still holds the driver's tables. If not, it returns ErrRestarted
// or another ErrUnknown. Every method that uses the bus checks by itself; call this when idle, and
// after lookups whose answers you give a meaning with NextHop or Flow.
func (d *Device) Check() error {
	if !d.Known() {
		return d.lost
	}
	if d.stamp == bootStamp {
		// Every other design boots with this stamp too.
		if err := d.checkIdentity(); err != nil {
			return err
		}
	}
	return d.checkStamp()
}

func (d *Device) checkStamp() error {
	switch stamp, err := d.bus.Read(hdlgen.RegStamp); {
	case err != nil:
		return err
	case stamp == d.stamp:
	case stamp == bootStamp:
		d.lost = ErrRestarted
	default:
		d.lost = errChangedElsewhere
	}
	return d.lost
}

// checkReachable is Check for a write of whole tables, which needs only the right design.
func (d *Device) checkReachable() error {
	if err := d.Check(); !errors.Is(err, ErrUnknown) {
		return err
	}
	return d.checkIdentity()
}

// vouch follows a read of counters, which a restart clears.
func (d *Device) vouch(err error) error {
	if err == nil && d.remembers() {
		return d.Check()
	}
	return err
}

// send marks the tables as unsaved, and then writes.
func (d *Device) send(writes []hdlgen.BusWrite) error {
	if len(writes) == 0 {
		return nil
	}
	return d.writeStamped(d.mark, writes)
}

// writeStamped sets the stamp, makes writes, and checks that the stamp outlasted them.
func (d *Device) writeStamped(stamp uint32, writes []hdlgen.BusWrite) error {
	if d.stamp != stamp || !d.Known() {
		writes = append([]hdlgen.BusWrite{{Address: hdlgen.RegStamp, Data: stamp}}, writes...)
	}
	wasRestarted, wasStamped := errors.Is(d.lost, ErrRestarted), d.Known() && d.stamp != bootStamp
	d.stamp, d.lost = stamp, nil
	for some := range slices.Chunk(writes, writesPerCheck) {
		err := writeAll(d.bus, some)
		if err == nil {
			err = d.checkStamp()
		}
		if err != nil {
			return d.abandon(err, wasRestarted, wasStamped)
		}
		wasStamped = true
	}
	return nil
}

// abandon follows writes of which any number may have been made. If the device restarted among
// them, the rest fell on its boot tables, and its stamp must stop saying that those are whole.
func (d *Device) abandon(cause error, wasRestarted, wasStamped bool) error {
	if stamp, err := d.bus.Read(hdlgen.RegStamp); d.Known() {
		d.lost = ErrUnknown
		if err == nil && stamp == bootStamp && wasStamped {
			d.lost = ErrRestarted
		}
	}
	if wasRestarted {
		d.lost = ErrRestarted
	}
	if d.checkIdentity() == nil {
		_ = d.bus.Write(hdlgen.RegStamp, d.mark) // if the bus has failed, cause says so
	}
	if errors.Is(cause, ErrUnknown) {
		return cause
	}
	return fmt.Errorf("%w; %w", cause, d.lost)
}
