package verify

import (
	"fsngen/hdlgen"
	"fsngen/table"
)

// bootTables reads the folder's copy of the table of each block that the design has.
func bootTables(design *hdlgen.Design) (tables hdlgen.Tables, err error) {
	if design.Routes != nil {
		tables.Routes = &table.RouteFile{}
		tables.Routes.Routes, err = design.BootRoutes()
	}
	if design.Flows != nil && err == nil {
		tables.Flows, err = design.BootFlows()
	}
	if design.Groups != nil && err == nil {
		tables.Groups, err = design.BootGroups()
	}
	if design.Labels != nil && err == nil {
		tables.Labels, err = design.BootLabels()
	}
	return tables, err
}

// bootNumbers is the numbers that a design's documents promise: those of next-hops.txt, and for
// flows and groups their places in the files.
type bootNumbers struct {
	hops, flows map[string]int
	groups      map[uint32]int
}

func readBootNumbers(design *hdlgen.Design, tables hdlgen.Tables) (*bootNumbers, error) {
	n := &bootNumbers{hops: map[string]int{}, flows: map[string]int{}, groups: map[uint32]int{}}
	if tables.Flows != nil {
		for _, flows := range hdlgen.ByTable(tables.Flows.Flows) {
			for place, flow := range flows {
				n.flows[flow.Key()] = place
			}
		}
	}
	if tables.Groups != nil {
		for place, group := range tables.Groups.Groups {
			n.groups[group.ID] = place
		}
	}
	if tables.Routes == nil {
		return n, nil
	}
	names, err := design.NextHops()
	for number, name := range names {
		if first, twice := n.hops[name]; twice && name != "" {
			return nil, tableFaultf("next-hops.txt gives %s both the number %d and %d", name, first, number)
		}
		n.hops[name] = number
	}
	return n, err
}

func (n *bootNumbers) NextHopNumber(nextHop string) (int, bool) {
	number, present := n.hops[nextHop]
	return number, present
}

func (n *bootNumbers) FlowNumber(flow table.Flow) (int, bool) {
	number, present := n.flows[flow.Key()]
	return number, present
}

func (n *bootNumbers) GroupSlot(id uint32) (int, bool) {
	number, present := n.groups[id]
	return number, present
}

// openBootLedger starts from the design as it boots.
func (s *session) openBootLedger() (err error) {
	if s.tables, err = bootTables(s.design); err != nil {
		return err
	}
	s.asked, s.booted = s.tables, true
	numbers, err := readBootNumbers(s.design, s.tables)
	if err == nil {
		s.ledger, err = newLedger(s.design, s.tables, numbers)
	}
	return err
}
