package hdlgen

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/table"
)

const (
	routesFile   = "boot.routes"
	nextHopsFile = emit.NextHopsFile
)

// Routes describes a design's route lookup.
type Routes struct {
	// File is the copy of the boot table, or "" if the design was made without one.
	File     string `json:"file"`
	Prefixes int    `json:"prefixes"`
	NextHops int    `json:"next_hops"`
	// RAMBits is the width times the depth of every table memory.
	RAMBits int `json:"ram_bits"`
	// Migrations is the subtrees of a fabric that live a stage early, since no next node reaches their ports.
	Migrations int            `json:"migrations"`
	Pipelines  []fsn.Geometry `json:"pipelines"`
	// Capacity says how many routes each pipeline holds. A fabric has none, nor has a folder from before it was recorded.
	Capacity []RouteCapacity `json:"capacity,omitempty"`
	// Memories says how full the boot table leaves each memory.
	Memories []MemoryUse `json:"memories"`

	layouts []*fsn.Layout
}

// RouteCapacity is the room that one Family has: the Routes that it was sized for, the number that is
// Guaranteed whatever their shape, and the NextHops that can be in use at once.
type RouteCapacity = emit.RouteCapacity

// MemoryUse is the size, use and cost of one memory.
type MemoryUse struct {
	Name      string `json:"name"`
	Width     int    `json:"width"`
	Depth     int    `json:"depth"`
	Used      int    `json:"used"`
	BlockRAMs int    `json:"block_rams"`
}

// Layouts returns the words of each pipeline, IPv4 first.
//
// Deprecated: It serves fsngen's own packages. Use AppendAddress and Design.Stream.
func (r *Routes) Layouts() []*fsn.Layout { return slices.Clone(r.layouts) }

func (r *Routes) open() (err error) {
	if len(r.Pipelines) == 0 {
		return errors.New("the route lookup has no pipeline")
	}
	r.layouts, err = fsn.NewLayouts(r.Pipelines)
	return err
}

func (r *Routes) memories() (specs []*memory.Spec) {
	for _, layout := range r.layouts {
		specs = append(specs, layout.Memories()...)
	}
	return specs
}

func (r *Routes) hardware(d *Design) emit.Hardware { return d.target().Routes(r.layouts...) }
func (r *Routes) bootFile() string                 { return r.File }

// BootRoutes reads the design's copy of the routes that it boots with.
func (d *Design) BootRoutes() ([]table.Route, error) {
	if d.Routes == nil {
		return nil, fmt.Errorf("%s has no route lookup; generate it with --routes", d.Dir)
	}
	if d.Routes.File == "" {
		return nil, nil
	}
	file, err := table.ReadRoutes(filepath.Join(d.Dir, routesFile))
	if err != nil {
		return nil, err
	}
	return file.Routes, nil
}

// NextHops returns the next hop that each number stands for at boot, or "" where it is free.
func (d *Design) NextHops() ([]string, error) {
	path := filepath.Join(d.Dir, nextHopsFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	names, lineNumber := make([]string, 1<<d.Routes.Pipelines[0].HopBits), 0
	for line := range strings.Lines(string(text)) {
		lineNumber++
		digits, name, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		number, err := strconv.Atoi(digits)
		if err != nil || number < 0 || number >= len(names) || name == "" {
			return nil, &table.InputError{File: path, Line: lineNumber,
				Cause: fmt.Sprintf("expected a number below %d and a next hop; generate the design again", len(names))}
		}
		names[number] = name
	}
	return names, nil
}

func nextHopsText(names []string) []byte {
	var text bytes.Buffer
	for number, name := range names {
		if name != "" {
			text.Write(strconv.AppendInt(text.AvailableBuffer(), int64(number), 10))
			text.WriteByte(' ')
			text.WriteString(name)
			text.WriteByte('\n')
		}
	}
	return text.Bytes()
}
