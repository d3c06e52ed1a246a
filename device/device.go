// Package device changes the tables of a running design, while its lookups go on.
//
// Tables cannot be read back, so the driver keeps its own copy, and the design's STAMP register
// says which copy is right. A Device is for one goroutine, and a design for one Device at a time.
package device

import (
	"errors"
	"fmt"

	"fsngen/hdlgen"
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
	freezer freezer
	shelf   shelf

	// contents is the tables as the last call that succeeded left them, or nil if they were never known.
	contents *contents
	undo     undo
	// lost says why the hardware may hold something else than contents, or is nil.
	lost error
	// salvaged is the tables of a saved state whose placement this release cannot use.
	salvaged *snapshot
	// bootChecked says that the copy of the boot tables is known to lie as it does in the boot images.
	bootChecked bool

	// stamp is what the STAMP register should hold, and mark what it holds while changes are unsaved.
	stamp, mark uint32
	// saved is the stamp of the state that was last opened or saved; changed says that contents has moved on from it.
	saved   uint32
	changed bool
}

// Open checks that the bus leads to this design, and works out what its tables hold: the boot
// tables, or those of an earlier Save. If it cannot, the Device is still returned; see Known.
func Open(design *hdlgen.Design, bus Bus, options Options) (*Device, error) {
	d := &Device{design: design, bus: bus, options: options, freezer: newFreezer(design), shelf: newShelf(design, bus), mark: newMark(bus)}
	err := d.checkIdentity()
	if err == nil {
		d.stamp, err = bus.Read(hdlgen.RegStamp)
	}
	if err != nil {
		return nil, err
	}
	if d.stamp != bootStamp {
		d.lost = d.openSaved()
		return d, nil
	}
	var boot snapshot
	if err = boot.readBoot(design); err == nil {
		d.contents, err = newContents(design, &boot)
	}
	if err != nil {
		d.contents, d.lost = nil, ErrUnknown
	}
	return d, err
}

func (d *Device) checkIdentity() error {
	magic, err := d.bus.Read(hdlgen.RegMagic)
	if err != nil {
		return err
	} else if magic != hdlgen.Magic {
		return fmt.Errorf("the device is not an fsngen design: its first register reads %#08x", magic)
	}
	identity, err := d.bus.Read(hdlgen.RegIdentity)
	if err == nil && identity != d.design.Bus.Identity {
		return fmt.Errorf("the device runs design %08x, and %s is design %08x; flash this one, or name the folder that the bitstream was built from",
			identity, d.design.Dir, d.design.Bus.Identity)
	}
	return err
}

// Known says whether the driver knew what the tables hold when it last used the bus. If not, Check
// says why, and only Load, Reload and Restore work.
func (d *Device) Known() bool { return d.lost == nil }

// remembers says that the copy is what the device holds, or held until it restarted.
func (d *Device) remembers() bool { return d.Known() || errors.Is(d.lost, ErrRestarted) }

// Apply makes changes in order, each of them hitless. If any is refused, none is made.
func (d *Device) Apply(changes ...Change) error {
	return d.commit(step{Changes: changes, MayHold: !d.options.NeverHold})
}

// commit plans a step on the driver's copy, and only then writes it. After an error the copy is as it was.
func (d *Device) commit(s step) error {
	if err := d.Check(); err != nil {
		return err
	}
	if !d.bootChecked && !d.design.Boots(d.contents.load) {
		// Another release may have laid the boot tables out otherwise.
		if err := d.Reload(hdlgen.Tables{}); err != nil {
			return err
		}
	}
	if d.bootChecked = true; d.undo.isStale() {
		d.undo = undo{checkpoint: d.freezer.freeze(d.contents)}
	}
	writes, err := d.contents.plan(s)
	if err != nil && len(s.Changes) == 1 && s.Lines == nil {
		return err // one change is refused without a trace
	}
	if err == nil {
		err = d.send(writes)
	}
	if err != nil {
		return d.rollBack(err)
	}
	d.undo.record(d.contents, s, len(writes))
	d.changed = true
	return nil
}

// rollBack takes the copy back to before a step that failed, and returns the error to report.
func (d *Device) rollBack(cause error) (err error) {
	if d.contents, err = d.undo.rebuild(d.freezer); err != nil {
		d.lost = unknown("the driver could not undo a change that failed (%v): %w", cause.Error(), err)
		return d.lost
	}
	return cause
}

// Reload writes every table whole, whatever the device held, and holds lookups meanwhile. A table
// that is not given stays as it is, or as it was before a restart. If that is unknown, it goes back
// to the boot table.
func (d *Device) Reload(tables hdlgen.Tables) error {
	if err := d.checkReachable(); err != nil {
		return err
	}
	var base snapshot
	if d.remembers() {
		base = d.contents.snapshot()
	} else if d.salvaged != nil {
		base = *d.salvaged
	} else if err := base.readBoot(d.design); err != nil {
		return err
	}
	if err := base.replace(d.design, tables); err != nil {
		return err
	}
	fresh, err := newContents(d.design, &base)
	if err != nil {
		return refusal("the table", err)
	}
	if err := d.send(fresh.wholeWrites()); err != nil {
		return err
	}
	d.contents, d.undo, d.salvaged = fresh, undo{checkpoint: d.freezer.freeze(fresh)}, nil
	d.bootChecked, d.changed = true, true
	return nil
}

// Restore writes the driver's copy whole, and holds lookups meanwhile. After a restart or a failed
// write, that brings back the tables of the last call that succeeded, and answers keep their numbers.
func (d *Device) Restore() error {
	if d.contents == nil {
		return d.lost
	}
	if err := d.checkReachable(); err != nil {
		return err
	}
	if err := d.send(d.contents.wholeWrites()); err != nil {
		return err
	}
	if d.bootChecked = true; d.changed || d.saved == bootStamp {
		d.changed = true
		return nil
	}
	return d.writeStamped(d.saved, nil)
}
