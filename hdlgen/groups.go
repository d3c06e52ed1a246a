package hdlgen

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/table"
)

const groupsFile = "boot.groups"

// Groups describes a design's group table. At boot, the nth group of its file is in slot n, from 0.
type Groups struct {
	// File is the copy of the boot groups, with those made of multipath routes.
	File  string `json:"file"`
	Count int    `json:"groups"`
	group.Geometry

	layout *group.Layout
}

// Layout returns the group table's words.
//
// Deprecated: It serves fsngen's own packages. The datasheet gives the same words.
func (g *Groups) Layout() *group.Layout { return g.layout }

func (g *Groups) open() error {
	err := g.Check()
	if err == nil {
		g.layout = group.NewLayout(g.Geometry)
	}
	return err
}

func (g *Groups) memories() []*memory.Spec         { return g.layout.Memories() }
func (g *Groups) hiddenMemories() []*memory.Spec   { return []*memory.Spec{g.layout.Turns()} }
func (g *Groups) hardware(d *Design) emit.Hardware { return d.target().Groups(g.layout) }

func (g *Groups) bootFile() string {
	if g.Count == 0 {
		return ""
	}
	return g.File
}

// BootGroups reads the design's copy of the groups that it boots with.
func (d *Design) BootGroups() (*table.GroupFile, error) {
	if d.Groups == nil {
		return nil, fmt.Errorf("%s has no group table; generate it with --groups", d.Dir)
	}
	return table.ReadGroups(filepath.Join(d.Dir, groupsFile))
}

// AllGroups returns the groups of the group file and those that multipath routes make, or nil if
// there is neither.
func (t Tables) AllGroups() (*table.GroupFile, error) {
	if t.Routes == nil || len(t.Routes.Groups) == 0 {
		return t.Groups, nil
	}
	all := &table.GroupFile{}
	if t.Groups != nil {
		all.Groups, all.Ports = slices.Clone(t.Groups.Groups), t.Groups.Ports
	}
	for _, made := range t.Routes.Groups {
		if len(made.Buckets) > group.MaxBuckets {
			return nil, &table.InputError{Line: made.Line, Cause: fmt.Sprintf("the route has %d paths, and no design holds more than %d paths for a route; remove %d of them",
				len(made.Buckets), group.MaxBuckets, len(made.Buckets)-group.MaxBuckets)}
		}
		if slices.ContainsFunc(all.Groups, func(g table.Group) bool { return g.ID == made.ID }) {
			return nil, fmt.Errorf("the group file has group %d, which multipath routes take; renumber it", made.ID)
		}
	}
	all.Groups = append(all.Groups, t.Routes.Groups...)
	return all, nil
}

// TableIsFull says whether entries in use reach a threshold, in percent, of those that there are.
//
// Deprecated: It serves fsngen's own packages. Use Full in package device.
func TableIsFull(used, entries, threshold int) bool { return 100*used >= threshold*entries }

func planGroups(b *build) error {
	file, err := b.tables.AllGroups()
	if err != nil {
		return err
	}
	file = cmp.Or(file, &table.GroupFile{})
	routes, flows := cmp.Or(b.tables.Routes, &table.RouteFile{}), cmp.Or(b.tables.Flows, &table.FlowFile{})
	return errors.Join(table.CheckGroupUses(file.Groups, routes.Routes, flows.Flows), b.addGroups(file))
}

func (b *build) addGroups(file *table.GroupFile) error {
	if len(file.Groups) > group.MaxGroups {
		return fmt.Errorf("there are %d groups, and a group table holds at most %d; use fewer, or split them among designs", len(file.Groups), group.MaxGroups)
	}
	c := b.design.Config
	g := &Groups{File: groupsFile, Count: len(file.Groups), Geometry: group.Plan(file.Groups, c.Ports, c.Headroom, b.target)}
	if c.isRouter() {
		g.Geometry = b.routerGroups()
	}
	if b.inSwitch != nil {
		g.Versioned, g.Counting = true, b.target.OnePortCounting()
	}
	if err := g.open(); err != nil {
		return err
	}
	l := g.layout
	placed, err := group.Compile(l, file.Groups)
	if err != nil {
		return err
	}
	full := c.FullAt == 0
	if b.design.Flows != nil {
		for _, t := range b.design.Flows.Tables {
			full = full || TableIsFull(t.TCAMEntries+t.HashedRules, t.Room(), c.FullAt)
		}
	}
	placed.SetFull(full)
	b.addImages(l.Memories(), placed.Load)
	var text bytes.Buffer
	if err := table.WriteGroups(&text, file); err != nil {
		return err
	}
	b.files[groupsFile] = text.Bytes()

	b.design.Groups = g
	return nil
}
