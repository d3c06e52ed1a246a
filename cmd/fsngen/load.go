package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/sys/outfolder"
	"fsngen/internal/sys/progress"
	"fsngen/table"
)

type loadFlags struct {
	paths         tablePaths
	port          *deviceFlags
	export, after string
	changesPath   string
	changes       *table.ChangeFile
	reload        bool
	fullAt        int
	options       device.Options
}

type loadResult struct {
	device.Loaded
	Stamp string `json:"stamp"`
	// Memories says how full the route lookup now is.
	Memories []hdlgen.MemoryUse `json:"memories,omitempty"`
}

func (a *app) loadCommand() *cobra.Command {
	var f loadFlags
	cmd := &cobra.Command{
		Use:     "load [DIR]",
		Short:   "Bring a running design's tables in line with files, while its lookups go on",
		Example: "  fsngen load --device /dev/ttyUSB0 --routes new.routes\n  fsngen load --device /dev/ttyUSB0 --changes examples/campus.changes\n  fsngen load --export writes.c --routes new.routes",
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
			if f.changesPath != "" && f.paths.given() {
				return errors.New("--changes alters the tables that the device holds; load whole tables in a command of their own")
			}
			if f.changes, err = a.readChanges(design, f.changesPath); err != nil {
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
	flags.StringVar(&f.changesPath, "changes", "", "make the changes in a `FILE` of \"set PREFIX NEXTHOP\" and \"delete PREFIX\" lines, in order")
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
	options := device.LoadOptions{Whole: f.reload, Changes: f.changes, Warn: func(message string) { a.log.Warn(message) }}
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
	result.Stamp, result.Memories = fmt.Sprintf("%08x", stamp), driver.RouteMemories()
	if err := verify.NoteLoad(design, before, stamp, tables, f.changes); err != nil {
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
	switch {
	case r.Changes > 0:
		fmt.Fprintf(w, "%d changes made; stamp %s\n", r.Changes, r.Stamp)
	case r.Reloaded:
		fmt.Fprintf(w, "Loaded the tables whole; stamp %s\n", r.Stamp)
	default:
		fmt.Fprintf(w, "%d added, %d replaced, %d deleted; stamp %s\n", r.Added, r.Replaced, r.Deleted, r.Stamp)
	}
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	defer columns.Flush()
	for _, m := range r.Memories {
		fmt.Fprintf(columns, "  %s\t%d of %d words\t%d%% full\n", m.Name, m.Used, m.Depth, 100*m.Used/m.Depth)
	}
}
