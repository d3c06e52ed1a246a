package verify

import (
	"cmp"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/table"
)

// switchModel is the golden model of a switch that holds some tables.
func switchModel(design *hdlgen.Design, tables hdlgen.Tables) (*golden.Switch, error) {
	model, err := golden.NewSwitch(tables.Flows, tables.Groups, cmp.Or(tables.Routes, &table.RouteFile{}).Routes, design.Switch.Ports)
	if err != nil {
		return nil, err
	}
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
