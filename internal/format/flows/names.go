package flows

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

// references are the ports and tables that a file mentions.
type references struct {
	ports        ofctl.Ports
	tableNumbers [ofctl.LastTable + 1]bool
	tableNames   []string // in the order met, repeats included
}

// numberNames gives each named port and table the lowest number that the file does not use. Ports go in the order
// of their names, so that a new dump keeps its numbers; tables in the order met, which is a dump's pipeline order.
func numberNames(flows []writtenFlow, file *File) error {
	refs := findReferences(flows)
	refs.ports.NumberAround(file.Ports)
	file.TableNames = map[string]int{}
	for _, name := range refs.tableNames {
		if _, numbered := file.TableNames[name]; numbered {
			continue
		}
		free := slices.Index(refs.tableNumbers[:], false)
		if free < 0 {
			return fmt.Errorf("no number is left for table %s; use at most %d tables", format.Quote(name), ofctl.LastTable+1)
		}
		file.TableNames[name], refs.tableNumbers[free] = free, true
	}
	for i := range flows {
		flow := &flows[i]
		flow.Match.NumberPorts(file.Ports)
		if flow.tableName != "" {
			flow.Table = file.TableNames[flow.tableName]
		}
	}
	return nil
}

func findReferences(flows []writtenFlow) *references {
	refs := &references{ports: ofctl.NewPorts()}
	for _, flow := range flows {
		refs.noteTable(flow.Table, flow.tableName)
		flow.Match.NotePorts(refs.ports)
	}
	for _, flow := range flows {
		refs.addActions(flow.Actions)
	}
	return refs
}

func (r *references) noteTable(number int, name string) {
	if name != "" {
		r.tableNames = append(r.tableNames, name)
	} else {
		r.tableNumbers[number] = true
	}
}

// addActions notes the ports and tables in a list of actions, and passes over whatever it does not know.
func (r *references) addActions(actions string) {
	for _, port := range ofctl.OutputsOf(actions) {
		r.ports.Add(port)
	}
	for term := range ofctl.EachTerm(actions) {
		switch term.Name {
		case "goto_table":
			r.addTable(term.Argument)
		case "resubmit":
			port, rest, _ := strings.Cut(term.Argument, ",")
			target, _, _ := strings.Cut(rest, ",")
			r.ports.Add(strings.TrimSpace(port))
			r.addTable(strings.TrimSpace(target))
		case "ct", "learn":
			for name, value := range ofctl.EachAction(term.Argument) {
				if name == "table" {
					r.addTable(value)
				}
			}
		}
	}
}

func (r *references) addTable(text string) {
	if number, name, err := ofctl.ParseTable(text); err == nil {
		r.noteTable(number, name)
	}
}
