package device

import (
	"cmp"
	"fmt"
	"slices"

	"fsngen/hdlgen"
	"fsngen/table"
)

// snapshot is every table as users know it, without its place in the hardware.
type snapshot struct {
	Routes []table.Route
	// NextHops holds the next hop of each number. Those not in it get free numbers.
	NextHops []string
	Flows    table.FlowFile
	Groups   []table.Group
	Labels   table.LabelFile
	FullAt   int
	Entries  []Entry
	// Routed says that a switch has had a route, so that NORMAL routes.
	Routed   bool
	Settings SwitchSettings
}

func (s *snapshot) readBoot(design *hdlgen.Design) (err error) {
	if design.Routes != nil {
		if s.Routes, err = design.BootRoutes(); err != nil {
			return err
		}
		if s.NextHops, err = design.NextHops(); err != nil {
			return err
		}
	}
	if design.Flows != nil {
		file, err := design.BootFlows()
		if err != nil {
			return err
		}
		s.Flows = *file
	}
	if design.Groups != nil {
		file, err := design.BootGroups()
		if err != nil {
			return err
		}
		s.Groups, s.FullAt = file.Groups, design.Config.FullAt
	}
	if design.Labels != nil {
		file, err := design.BootLabels()
		if err != nil {
			return err
		}
		s.Labels = *file
	}
	return nil
}

// replace takes those tables that are given.
func (s *snapshot) replace(design *hdlgen.Design, tables hdlgen.Tables) error {
	if err := checkBlocks(design, tables); err != nil {
		return err
	}
	if tables.Routes != nil {
		s.Routes = slices.Clone(tables.Routes.Routes)
	}
	if tables.Flows != nil {
		s.Flows = namesOf(tables.Flows)
		s.Flows.Flows, s.Flows.Meters = slices.Clone(tables.Flows.Flows), slices.Clone(tables.Flows.Meters)
	}
	if tables.Labels != nil {
		s.Labels = *tables.Labels
	}
	var err error
	if s.Groups, err = wantedGroups(s.Groups, tables); err != nil || design.Groups == nil {
		return err
	}
	return table.CheckGroupUses(s.Groups, s.Routes, s.Flows.Flows)
}

// firstMultipathGroup is where the route reader begins to number the groups that it makes.
const firstMultipathGroup = 1_000_001

// wantedGroups replaces the written groups if there is a group file, and those of multipath routes
// if there is a route file.
func wantedGroups(held []table.Group, tables hdlgen.Tables) ([]table.Group, error) {
	given, err := tables.AllGroups()
	if err != nil {
		return nil, err
	}
	wanted := slices.Clone(cmp.Or(given, &table.GroupFile{}).Groups)
	for _, g := range held {
		replaced := tables.Groups != nil
		if g.ID >= firstMultipathGroup && tables.Routes != nil {
			replaced = replaced || !slices.ContainsFunc(tables.Routes.Routes, func(r table.Route) bool { return r.NextHop == fmt.Sprint("group:", g.ID) })
		} else if g.ID >= firstMultipathGroup {
			replaced = false
		}
		if !replaced && !slices.ContainsFunc(wanted, func(w table.Group) bool { return w.ID == g.ID }) {
			wanted = append(wanted, g)
		}
	}
	return wanted, nil
}

func checkBlocks(design *hdlgen.Design, tables hdlgen.Tables) error {
	if tables.Routes != nil && design.Routes == nil {
		return fmt.Errorf("%s has no route lookup; generate it with --routes", design.Dir)
	}
	if tables.Flows != nil && design.Flows == nil {
		return fmt.Errorf("%s has no classifier; generate it with --flows", design.Dir)
	}
	if tables.Labels != nil && design.Labels == nil {
		return fmt.Errorf("%s has no label stage; generate it with --labels", design.Dir)
	}
	if groups, _ := tables.AllGroups(); groups != nil && design.Groups == nil {
		return fmt.Errorf("%s has no group table, which groups and multipath routes need; generate it with --blocks groups", design.Dir)
	}
	return nil
}
