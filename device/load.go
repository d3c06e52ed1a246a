package device

import (
	"errors"
	"fmt"

	"fsngen/hdlgen"
	"fsngen/table"
)

// LoadOptions steer Load.
type LoadOptions struct {
	// Whole writes every table whole, even if the device's are known.
	Whole bool
	// Changes, if set, are then made in order: all of them or, if one is refused, none.
	Changes *table.ChangeFile
	// FullAt, if set, is given to SetFullAt.
	FullAt *int
	// Warn, if set, is told when tables are written whole without being asked.
	Warn func(message string)
}

// Loaded says what Load did.
type Loaded struct {
	Summary
	Reloaded bool `json:"reloaded"`
	// Changes is the number of LoadOptions.Changes.
	Changes int `json:"changes,omitempty"`
	// FromBoot says that the tables were unknown, so those that were not given went back to the boot tables.
	FromBoot bool `json:"-"`
}

// Load brings the device in line with the tables that are given: by Sync if what it holds is known,
// and otherwise by Reload.
func (d *Device) Load(tables hdlgen.Tables, options LoadOptions) (result Loaded, err error) {
	if d.Known() && !options.Whole {
		if result.Summary, err = d.Sync(tables); err != nil && !errors.Is(err, ErrRestarted) {
			return Loaded{}, err
		}
	}
	if !d.Known() && options.Warn != nil {
		options.Warn(d.reloadWarning())
	}
	if options.Whole || !d.Known() {
		result = Loaded{Reloaded: true, FromBoot: !d.remembers() && d.salvaged == nil}
		err = d.Reload(tables)
	}
	if err == nil && options.Changes != nil {
		result.Changes, err = len(options.Changes.Changes), d.applyFile(options.Changes)
	}
	if err == nil && options.FullAt != nil {
		err = d.SetFullAt(*options.FullAt)
	}
	return result, err
}

func (d *Device) applyFile(file *table.ChangeFile) error {
	changes := make([]Change, len(file.Changes))
	for i := range file.Changes {
		changes[i] = Change{Route: &file.Changes[i].Route, Delete: file.Changes[i].Delete}
	}
	err := d.Apply(changes...)
	if refused, is := errors.AsType[changeError](err); is {
		return fmt.Errorf("%s:%d: %w", file.Name, file.Changes[refused.index].Line, err)
	}
	return err
}

func (d *Device) reloadWarning() string {
	cause := ""
	if own, has := errors.AsType[*unknownError](d.lost); has {
		cause = own.cause.Error() + "; "
	}
	if d.remembers() || d.salvaged != nil {
		return cause + "the tables are loaded whole, and any that is not given stays as it was"
	}
	return cause + "what the tables hold is not known, so they are loaded whole; any that is not given goes back to its boot table"
}
