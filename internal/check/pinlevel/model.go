package pinlevel

import (
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/table"
)

// bootModel is the golden model of a switch as it boots.
func bootModel(design *hdlgen.Design) (_ *golden.Switch, err error) {
	var (
		flows  *table.FlowFile
		groups *table.GroupFile
		routes []table.Route
		labels *table.LabelFile
	)
	if design.Flows != nil {
		flows, err = design.BootFlows()
	}
	if design.Groups != nil && err == nil {
		groups, err = design.BootGroups()
	}
	if design.Routes != nil && err == nil {
		routes, err = design.BootRoutes()
	}
	if design.Labels != nil && err == nil {
		labels, err = design.BootLabels()
	}
	if err != nil {
		return nil, err
	}
	model, err := golden.NewSwitch(flows, groups, routes, design.Switch.Ports)
	if err != nil {
		return nil, err
	}
	if model.SetMaxFrame(design.Switch.LongestFrame()); labels != nil {
		model.SetLabels(golden.NewLabels(labels))
	}
	return model, nil
}
