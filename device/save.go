package device

import (
	"errors"
	"fmt"
	"io/fs"
)

// openSaved takes the tables from the file that the stamp names, or says why it cannot.
func (d *Device) openSaved() error {
	path := d.shelf.path(d.stamp, stateEnding)
	file, err := readStateFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		path = d.shelf.path(d.stamp, historyEnding)
		d.contents, d.salvaged, err = openHistory(d.design, path, d.stamp)
	case err != nil:
	case file.Identity != d.design.Bus.Identity || file.Stamp != d.stamp:
		err = errors.New("it belongs to another design or stamp")
	default:
		d.contents, d.salvaged, err = file.open(d.freezer)
		d.undo.checkpoint = file.Compiled
	}
	if errors.Is(err, fs.ErrNotExist) {
		return ErrUnknown
	} else if err != nil {
		return unknown("the device's saved state, %s, cannot be used: %w", path, err)
	}
	d.saved, d.bootChecked = d.stamp, true
	_ = d.shelf.use(d.stamp) // a folder that cannot be written loses nothing either
	return nil
}

// Save records the tables in the design folder and stamps the device, so that a later Open, by
// any process, knows them. It returns the stamp.
func (d *Device) Save() (uint32, error) {
	if err := d.Check(); err != nil {
		return 0, err
	}
	if !d.changed && d.saved == bootStamp {
		return bootStamp, nil
	}
	if d.changed || !d.shelf.has(d.saved) {
		if err := d.shelve(); err != nil {
			return 0, fmt.Errorf("the tables cannot be saved in %s: %w", d.shelf.dir, err)
		}
		// The disk takes long enough for a restart, which the new stamp would hide.
		if err := d.Check(); err != nil {
			return 0, err
		}
	}
	if err := d.writeStamped(d.saved, nil); err != nil {
		return 0, err
	}
	return d.saved, nil
}

func (d *Device) shelve() error {
	d.undo = undo{checkpoint: d.freezer.freeze(d.contents)}
	file, err := newStateFile(d.contents, d.undo.checkpoint)
	if err != nil {
		return err
	}
	if !d.changed {
		file.Stamp = d.saved // a history keeps its stamp
	}
	if err := d.shelf.put(file, d.saved); err != nil {
		return err
	}
	d.saved, d.changed = file.Stamp, false
	return nil
}
