package verify

import (
	"cmp"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/table"
)

// switchModel is the golden model of a switch that holds some tables.
func switchModel(design *hdlgen.Design, tables hdlgen.Tables) (*golden.Switch, error) {
	routes := cmp.Or(tables.Routes, &table.RouteFile{}).Routes
	model, err := golden.NewSwitch(tables.Flows, tables.Groups, routes, design.Switch.Ports)
	if err != nil {
		return nil, err
	}
	s := design.Switch
	model.SetFeatures(golden.Features{
		Managed: s.Managed, MarksDiverted: s.MarksDiverted(), Routes: !s.Bridges || len(routes) > 0, FirstFormat: s.IsFirstFormat(),
	})
	if model.SetMaxFrame(design.Switch.LongestFrame()); design.IsRouter() {
		model.SetRouter(design.Switch.PortTable())
	}
	if design.Labels != nil && tables.Labels != nil {
		model.SetLabels(golden.NewLabels(tables.Labels))
	}
	return model, nil
}

// BootModel is the golden model of a switch as it boots.
func BootModel(design *hdlgen.Design) (*golden.Switch, error) {
	tables, err := bootTables(design)
	if err != nil {
		return nil, err
	}
	return switchModel(design, tables)
}
