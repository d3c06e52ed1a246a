package verify

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// switchCase is tables and traffic for a switch that has just started. Copies share their slices, so none is changed in place.
type switchCase struct {
	// flows are in order of winning, and name ports and tables by number.
	flows     []table.Flow
	groups    []table.Group
	routes    []table.Route
	swaps     []table.Swap
	threshold int

	frames    []verilator.Frame
	down      []int
	pace      verilator.Pace
	nullBeats bool
	// full makes sharing groups divert frames, however few flows are left.
	full     bool
	settings device.SwitchSettings
	overRate map[uint32]bool
}

// wrongFrame is a run's first wrong output, with the tables and the batch that it came in.
type wrongFrame struct {
	switchCase
	at int
	// scripted says that the bus was written to meanwhile.
	scripted bool
}

// noteWrong is called at once, since lent flows are taken back even after a failure.
func (c *switchCheck) noteWrong(batch verilator.Batch, frames []verilator.Frame, at int) {
	if c.report.Failure != nil {
		return
	}
	w := switchCase{
		flows: c.ledger.allFlows(), groups: c.ledger.allGroups(), routes: c.ledger.routes.All(),
		frames: frames, down: c.portsDown(), pace: batch.Pace, nullBeats: c.nullBeats, full: c.state.Full,
		settings: c.settings, overRate: c.overRate,
	}
	for i, flow := range w.flows {
		if in, err := c.tables.Flows.Instructions(flow); err == nil {
			w.flows[i].Actions = in.String()
		}
	}
	if labels := c.ledger.labels; labels != nil {
		w.swaps, w.threshold = sortedValues(labels.Swaps), labels.Threshold
	}
	c.wrongFrame = &wrongFrame{w, at, len(batch.Script) > 0}
}

func (c switchCase) ruleCount() int {
	return len(c.flows) + len(c.groups) + len(c.routes) + len(c.swaps)
}

// meters lists those that the flows name.
func (c switchCase) meters() []table.Meter {
	named := map[uint32]table.Meter{}
	for _, flow := range c.flows {
		if id := flow.Meter(); id != 0 {
			named[id] = *meterThatDrops(id, c.overRate[id])
		}
	}
	return sortedValues(named)
}

// tableKinds name a table's file, and its flag.
var tableKinds = []string{"flows", "groups", "routes", "labels"}

// files gives the text of each table that the design has, by kind.
func (c switchCase) files(design *hdlgen.Design) (map[string][]byte, error) {
	var flows, groups, routes, labels bytes.Buffer
	for _, flow := range c.flows {
		fmt.Fprintln(&flows, flow)
	}
	for _, meter := range c.meters() {
		fmt.Fprintln(&flows, meter)
	}
	for _, group := range c.groups {
		fmt.Fprintln(&groups, group)
	}
	err := table.WriteRoutes(&routes, c.routes)
	files := map[string][]byte{"flows": flows.Bytes()}
	if design.Groups != nil {
		files["groups"] = groups.Bytes()
	}
	if design.Routes != nil {
		files["routes"] = routes.Bytes()
	}
	if design.Labels != nil {
		err = errors.Join(err, table.WriteLabels(&labels, &table.LabelFile{Threshold: c.threshold, Swaps: c.swaps}))
		files["labels"] = labels.Bytes()
	}
	return files, err
}

// parseTables reads what files gave, so that a trial runs just what a user would replay.
func parseTables(files map[string][]byte) (tables hdlgen.Tables, err error) {
	tables.Flows, err = table.ParseFlows(bytes.NewReader(files["flows"]), "flows")
	if text, present := files["groups"]; present && err == nil {
		tables.Groups, err = table.ParseGroups(bytes.NewReader(text), "groups")
	}
	if text, present := files["routes"]; present && err == nil {
		tables.Routes, err = table.ParseRoutes(bytes.NewReader(text), "routes")
	}
	if text, present := files["labels"]; present && err == nil {
		tables.Labels, err = table.ParseLabels(bytes.NewReader(text), "labels")
	}
	return tables, err
}

// ruleLines lists the case's rules, one a line.
func (c switchCase) ruleLines() []string {
	lines := []string{}
	for _, flow := range c.flows {
		lines = append(lines, flow.String())
	}
	for _, group := range c.groups {
		lines = append(lines, group.String())
	}
	for _, route := range c.routes {
		lines = append(lines, fmt.Sprint(route.Prefix, " ", route.NextHop))
	}
	for _, swap := range c.swaps {
		lines = append(lines, fmt.Sprintf("swap %d %d %d # threshold %d", swap.In, swap.Out, swap.Port, c.threshold))
	}
	return lines
}

// beyondForward lists what it takes to see a failure of the case, and fsngen forward cannot give.
func (c switchCase) beyondForward(design *hdlgen.Design, cause string) (needs []string) {
	need := func(needed bool, what string) {
		if needed {
			needs = append(needs, what)
		}
	}
	inPort := c.frames[0].InPort
	need(c.pace != verilator.Pace{}, "gaps or back-pressure")
	need(c.nullBeats, "a last beat that keeps no byte")
	need(c.settings != device.SwitchSettings{}, "settings of the switch or its ports")
	need(c.full, "flow tables that count as full")
	need(inPort < 1 || int(inPort) > design.Switch.Ports, "an ingress port that the switch lacks")
	need(slices.ContainsFunc(c.frames, func(f verilator.Frame) bool { return f.InPort != inPort }), "several ingress ports")
	need(len(c.frames) > verilator.DistinctTags(design), "more frames back to back than there are tags")
	need(strings.Contains(cause, "tuser"), "a view of tuser")
	return needs
}
