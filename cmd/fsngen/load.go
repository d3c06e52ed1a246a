package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/sys/outfolder"
	"fsngen/internal/sys/progress"
)

type loadFlags struct {
	paths         tablePaths
	port          *deviceFlags
	export, after string
	reload        bool
	fullAt        int
	options       device.Options
}

type loadResult struct {
	device.Loaded
	Stamp string `json:"stamp"`
}

func (a *app) loadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:     "load [DIR]",
		Short:   "Bring a running design's tables in line with files, while its lookups go on",
		Example: "  fsngen load --device /dev/ttyUSB0 --routes new.routes\n  fsngen load --export writes.c --routes new.routes",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if (f.port.path == "") == (f.export == "") {
				return errors.New("say where to load: give --device PORT for a board, or --export FILE for a list of bus writes")
			}
			design, err := hdlgen.Open(a.designDir(args))
			if err != nil {
				return err
			}
			tables, err := a.readTables(cmd, f.paths)
			if err != nil {
				return err
			}
			var result loadResult
			if f.export != "" {
				result, err = a.export(design, tables, f)
			} else if port, openErr := f.port.open(cmd.Context(), design); openErr != nil {
				err = openErr
			} else {
				defer port.Close()
				result, err = a.load(design, port, tables, f)
			}
			if errors.Is(err, device.ErrNoRoom) {
				return failedCheck{err}
			} else if err != nil {
				return err
			}
			return a.print(result, result.describe)
		},
	}
	f.paths.add(cmd, "to load")
	f.port = addDeviceFlags(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&f.reload, "reload", false, "write every table whole, holding lookups meanwhile")
	flags.BoolVar(&f.options.NeverHold, "never-hold", false, "refuse flows that need their table encoded afresh")
	flags.IntVar(&f.fullAt, "full-at", -1, "percent of a flow table from which sharing groups divert packets; -1 leaves it")
	flags.StringVar(&f.export, "export", "", "list the bus writes in a `FILE`, as C if it ends in .c or .h, and touch no device")
	flags.StringVar(&f.after, "after", "0", "with --export, the `STAMP` that the design will have by then; 0 is as it boots")
	return cmd
}

func (a *app) load(design *hdlgen.Design, bus device.Bus, tables hdlgen.Tables, f loadFlags) (result loadResult, err error) {
	driver, err := device.Open(design, bus, f.options)
	if err != nil {
		return result, err
	}
	before, err := bus.Read(hdlgen.RegStamp)
	if err != nil {
		return result, err
	}
	options := device.LoadOptions{Whole: f.reload, Warn: func(message string) { a.log.Warn(message) }}
	if f.fullAt >= 0 {
		options.FullAt = &f.fullAt
	}
	defer progress.New(a.stderr, "Loading", -1).Done()
	if result.Loaded, err = driver.Load(tables, options); err != nil {
		return result, err
	}
	if result.FromBoot {
		before = 0
	}
	stamp, err := driver.Save()
	if err != nil {
		return result, err
	}
	result.Stamp = fmt.Sprintf("%08x", stamp)
	if err := verify.NoteLoad(design, before, stamp, tables); err != nil {
		a.log.Warn("the tables are loaded, but no copy was kept for fsngen verify --device", "cause", err)
	}
	return result, nil
}

func (a *app) export(design *hdlgen.Design, tables hdlgen.Tables, f loadFlags) (loadResult, error) {
	stamp, err := strconv.ParseUint(f.after, 16, 32)
	if err != nil {
		return loadResult{}, fmt.Errorf("--after %q is not a stamp; give the one that the last export printed", f.after)
	}
	recorder := &device.Recorder{Design: design, Stamp: uint32(stamp)}
	result, err := a.load(design, recorder, tables, f)
	if err != nil {
		return result, err
	}
	text := recorder.Text()
	if ending := filepath.Ext(f.export); ending == ".c" || ending == ".h" {
		text = recorder.C()
	}
	return result, outfolder.ReplaceFile(f.export, text)
}

func (r loadResult) describe(w io.Writer) {
	if r.Reloaded {
		fmt.Fprintf(w, "Loaded the tables whole; stamp %s\n", r.Stamp)
	} else {
		fmt.Fprintf(w, "%d added, %d replaced, %d deleted; stamp %s\n", r.Added, r.Replaced, r.Deleted, r.Stamp)
	}
}
