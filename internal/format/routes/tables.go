package routes

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// mainTable is the table, or VRF, that a router uses unless told otherwise.
const mainTable = ""

func isMainTable(name string) bool {
	return slices.Contains([]string{mainTable, "main", "default", "254", "master", "master4", "master6"}, strings.ToLower(name))
}

// tableUse is a table that has routes in a file.
type tableUse struct {
	name              string
	routes, firstLine int
}

// tableCensus lists a file's tables in the order of first mention.
type tableCensus struct {
	uses   []tableUse
	places map[string]int
}

// count notes one route, and returns its table's name, which is mainTable however that is spelt.
func (c *tableCensus) count(name string, line int) string {
	if name != mainTable && isMainTable(name) {
		name = mainTable
	}
	at, known := c.places[name]
	if !known {
		if at = len(c.uses); at == 0 {
			c.places = map[string]int{}
		}
		c.places[name], c.uses = at, append(c.uses, tableUse{name: name, firstLine: line})
	}
	c.uses[at].routes++
	return name
}

// chooseTable picks the table that was asked for, else the main one, else the only one.
func (s *routeSet) chooseTable(uses []tableUse) (string, error) {
	s.tableChosen = true
	chosen := s.options.VRF
	if isMainTable(chosen) {
		chosen = mainTable
	}
	others := slices.DeleteFunc(slices.Clone(uses), func(u tableUse) bool { return u.name == chosen })
	fault := func(line int, cause string, args ...any) error {
		return &format.Error{File: s.File, Line: line, Cause: fmt.Sprintf(cause, args...)}
	}
	switch {
	case len(others) < len(uses), len(uses) == 0 && chosen == mainTable:
	case len(uses) == 0 || len(uses) == 1 && uses[0].name == mainTable:
		return "", fault(0, "the file names no table or VRF %s, nor any other; leave out --vrf", format.Quote(chosen))
	case s.options.VRF != "":
		return "", fault(0, "table or VRF %s has no routes here; give --vrf one of %s", format.Quote(s.options.VRF), tableNames(uses))
	case len(uses) > 1:
		return "", fault(uses[1].firstLine, "tables or VRFs %s are listed, and none is the main one; pick one with --vrf NAME", tableNames(uses))
	default:
		chosen, others = uses[0].name, nil
	}
	if chosen != mainTable {
		s.choose("table or VRF %s", format.Quote(chosen))
	}
	if len(others) > 0 {
		routes := 0
		for _, u := range others {
			routes += u.routes
		}
		s.Summarise("left out %s in other tables or VRFs (%s); to use one, give --vrf NAME", format.Counted(routes, "route"), tableNames(others))
	}
	return chosen, nil
}

func tableNames(uses []tableUse) string {
	const most = 8
	var names []string
	for _, u := range uses[:min(len(uses), most)] {
		if u.name == mainTable {
			u.name = "main"
		}
		names = append(names, format.Quote(u.name))
	}
	if len(uses) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}
