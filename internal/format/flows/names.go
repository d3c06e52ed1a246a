package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// references are the ports and tables that a file mentions.
type references struct {
	portNumbers  map[uint32]bool
	portNames    map[string]bool
	tableNumbers [lastTable + 1]bool
	tableNames   []string // in the order met, repeats included
}

// numberNames gives each named port and table the lowest number that the file does not use. Ports go in the order
// of their names, so that a new dump keeps its numbers; tables in the order met, which is a dump's pipeline order.
func numberNames(flows []writtenFlow, file *FlowFile) error {
	refs := findReferences(flows)
	file.Ports, file.TableNames = refs.numberPorts(), map[string]int{}
	for _, name := range refs.tableNames {
		if _, numbered := file.TableNames[name]; numbered {
			continue
		}
		free := slices.Index(refs.tableNumbers[:], false)
		if free < 0 {
			return fmt.Errorf("no number is left for table %s; use at most %d tables", quote(name), lastTable+1)
		}
		file.TableNames[name], refs.tableNumbers[free] = free, true
	}
	for i := range flows {
		flow := &flows[i]
		if flow.portName != "" {
			flow.Matches[0].Value = Number(uint64(file.Ports[flow.portName])) // InPort sorts first
		}
		if flow.tableName != "" {
			flow.Table = file.TableNames[flow.tableName]
		}
	}
	return nil
}

func (r *references) numberPorts() map[string]uint32 {
	ports := map[string]uint32{}
	port := uint32(1)
	for _, name := range slices.Sorted(maps.Keys(r.portNames)) {
		for r.portNumbers[port] {
			port++
		}
		ports[name] = port
		port++
	}
	return ports
}

func findReferences(flows []writtenFlow) *references {
	refs := &references{portNumbers: map[uint32]bool{}, portNames: map[string]bool{}}
	for _, flow := range flows {
		refs.addTableOf(flow)
		if flow.portName != "" {
			refs.portNames[flow.portName] = true
		}
		for _, m := range flow.Matches {
			if notations[m.Field] == asPort {
				refs.portNumbers[uint32(m.Value.Lo)] = true
			}
		}
	}
	for _, flow := range flows {
		refs.addActions(flow.Actions)
	}
	return refs
}

func (r *references) addTableOf(flow writtenFlow) {
	if flow.tableName != "" {
		r.tableNames = append(r.tableNames, flow.tableName)
	} else {
		r.tableNumbers[flow.Table] = true
	}
}

// addActions notes the ports and tables in a list of actions, and passes over whatever it does not know.
func (r *references) addActions(actions string) {
	for _, port := range outputsOf(actions) {
		r.addPort(port)
	}
	for term := range eachTerm(actions) {
		switch term.name {
		case "goto_table":
			r.addTable(term.argument)
		case "resubmit":
			port, rest, _ := strings.Cut(term.argument, ",")
			target, _, _ := strings.Cut(rest, ",")
			r.addPort(strings.TrimSpace(port))
			r.addTable(strings.TrimSpace(target))
		case "ct", "learn":
			for name, value := range eachAction(term.argument) {
				if name == "table" {
					r.addTable(value)
				}
			}
		}
	}
}

func (r *references) addPort(text string) {
	switch number, name, err := parsePort(text); {
	case err != nil:
	case name != "":
		r.portNames[name] = true
	default:
		r.portNumbers[number] = true
	}
}

func (r *references) addTable(text string) {
	var target writtenFlow
	if target.setTable(text) == nil {
		r.addTableOf(target)
	}
}
