// Package device changes the tables of a running design, while its lookups go on.
//
// Tables cannot be read back, so the driver keeps its own copy, and the design's STAMP register
// says which copy is right. A Device is for one goroutine, and a design for one Device at a time.
package device

import (
	"errors"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
)

var (
	// ErrUnknown says that the driver cannot tell what the tables hold. Reload mends that.
	ErrUnknown = errors.New("what the device's tables hold is not known, since a load was cut short or made from elsewhere; " +
		"fsngen load puts that right")
	// ErrNoRoom is in the error for every change that is refused because it does not fit.
	ErrNoRoom = errors.New("does not fit")
)

// Options steer a Device.
type Options struct {
	// NeverHold refuses a flow that would need its table encoded afresh, in place of holding lookups.
	NeverHold bool
}

// Device is a running design.
type Device struct {
	design  *hdlgen.Design
	bus     Bus
	options Options
	// contents is nil while the tables are unknown.
	contents *contents
	history  history
	// stamp is what the STAMP register holds.
	stamp uint32
	// bootChecked says that the copy of the boot tables is known to lie as it does in the boot images.
	bootChecked bool
}

// Open checks that the bus leads to this design, and works out what its tables hold: the boot
// tables, or those of an earlier Save. If it cannot, the Device is still returned; see Known.
func Open(design *hdlgen.Design, bus Bus, options Options) (*Device, error) {
	var registers [3]uint32
	for i, address := range []uint32{hdlgen.RegMagic, hdlgen.RegIdentity, hdlgen.RegStamp} {
		var err error
		if registers[i], err = bus.Read(address); err != nil {
			return nil, err
		}
		if registers[0] != hdlgen.Magic {
			return nil, fmt.Errorf("the device is not an fsngen design: its first register reads %#08x", registers[0])
		}
	}
	if registers[1] != design.Bus.Identity {
		return nil, fmt.Errorf("the device runs design %08x, and %s is design %08x; flash this one, or name the folder that the bitstream was built from",
			registers[1], design.Dir, design.Bus.Identity)
	}
	d := &Device{design: design, bus: bus, options: options, stamp: registers[2]}
	if d.stamp == bootStamp {
		var err error
		d.contents, err = d.history.replay(design)
		return d, err
	}
	if saved, err := readHistory(design, d.stamp); err == nil {
		if contents, err := saved.replay(design); err == nil && contents.stamp() == d.stamp {
			d.history, d.contents, d.bootChecked = saved, contents, true
		}
	}
	return d, nil
}

// Known says whether the driver knows what the tables hold. If not, only Reload works.
func (d *Device) Known() bool { return d.contents != nil }

// Apply makes changes in order, each of them hitless. If any is refused, none is made.
func (d *Device) Apply(changes ...Change) error {
	return d.commit(step{Changes: changes, MayHold: !d.options.NeverHold})
}

// commit plans a step on the driver's copy, and only then writes it.
func (d *Device) commit(s step) error {
	if !d.Known() {
		return ErrUnknown
	}
	if !d.bootChecked {
		// Another release may have laid the boot tables out otherwise.
		if d.bootChecked = true; !d.design.Boots(d.contents.load) {
			if err := d.Reload(hdlgen.Tables{}); err != nil {
				return err
			}
		}
	}
	writes, err := d.contents.plan(s)
	if err != nil {
		// One change is refused cleanly; those before it are undone by starting over.
		if len(s.Changes) > 1 || s.Lines != nil {
			d.contents, _ = d.history.replay(d.design)
		}
		return err
	}
	d.history.Steps = append(d.history.Steps, s.detached())
	return d.send(writes)
}

// send marks the tables as unsaved, and then writes.
func (d *Device) send(writes []hdlgen.BusWrite) error {
	if len(writes) > 0 && d.stamp != unsavedStamp {
		writes = append([]hdlgen.BusWrite{{Address: hdlgen.RegStamp, Data: unsavedStamp}}, writes...)
		d.stamp = unsavedStamp
	}
	if err := writeAll(d.bus, writes); err != nil {
		d.contents, d.stamp = nil, bootStamp // not even the stamp can be trusted
		return fmt.Errorf("%w; %w", err, ErrUnknown)
	}
	return nil
}

// Reload writes every table whole, whatever the device held, and holds lookups meanwhile. A table
// that is not given stays as it is or, if that is unknown, goes back to the boot table.
func (d *Device) Reload(tables hdlgen.Tables) error {
	base := snapshot{}
	if d.Known() {
		base = d.contents.snapshot()
	} else if err := base.readBoot(d.design); err != nil {
		return err
	}
	if err := base.replace(d.design, tables); err != nil {
		return err
	}
	fresh := history{Base: &base}
	contents, err := fresh.replay(d.design)
	if err != nil {
		return refusal("the table", err)
	}
	var writes []hdlgen.BusWrite
	emit := func(w memory.Write) { writes = d.design.Bus.AppendWrite(writes, w) }
	emit(memory.Hold)
	contents.load(emit)
	emit(memory.Release)
	d.history, d.contents, d.bootChecked = fresh, contents, true
	return d.send(withoutRestaging(writes))
}

// Save records the tables in the design folder and stamps the device, so that a later Open, by
// any process, knows them. It returns the stamp.
func (d *Device) Save() (uint32, error) {
	if !d.Known() {
		return 0, ErrUnknown
	}
	if d.history.Base == nil && len(d.history.Steps) == 0 {
		return bootStamp, nil
	}
	stamp := d.contents.stamp()
	if err := d.history.write(d.design, stamp); err != nil || stamp == d.stamp {
		return stamp, err
	}
	d.stamp = stamp
	return stamp, d.bus.Write(hdlgen.RegStamp, stamp)
}

// noRoom adds ErrNoRoom to an error without adding to its text.
type noRoom struct{ error }

func (e noRoom) Unwrap() []error { return []error{e.error, ErrNoRoom} }

func refusal(what string, err error) error {
	if errors.As(err, new(*memory.FullError)) || errors.As(err, new(*fico.FieldError)) || errors.Is(err, fico.ErrWouldHold) ||
		errors.As(err, new(*action.UnsupportedError)) {
		err = noRoom{err}
	}
	return fmt.Errorf("%s was refused, and nothing has changed: %w", what, err)
}
