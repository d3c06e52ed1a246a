package main

import (
	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/table"
)

// tablePaths is the flags that name table files.
type tablePaths struct{ routes, flows, groups, labels string }

func (p *tablePaths) add(cmd *cobra.Command, purpose string) {
	cmd.Flags().StringVar(&p.routes, "routes", "", "`FILE` of routes "+purpose)
	cmd.Flags().StringVar(&p.flows, "flows", "", "`FILE` of OpenFlow or ClassBench rules "+purpose)
	cmd.Flags().StringVar(&p.groups, "groups", "", "`FILE` of OpenFlow groups "+purpose)
	cmd.Flags().StringVar(&p.labels, "labels", "", "`FILE` of a label table "+purpose)
}

// readTables reads each file whose flag was given, and logs its warnings.
func (a *app) readTables(cmd *cobra.Command, paths tablePaths) (tables hdlgen.Tables, err error) {
	if cmd.Flags().Changed("routes") {
		if tables.Routes, err = table.ReadRoutes(paths.routes); err != nil {
			return tables, err
		}
		a.warn(tables.Routes.Warnings)
	}
	if cmd.Flags().Changed("flows") {
		if tables.Flows, err = table.ReadFlows(paths.flows); err != nil {
			return tables, err
		}
		a.warn(tables.Flows.Warnings)
	}
	if cmd.Flags().Changed("groups") {
		if tables.Groups, err = table.ReadGroups(paths.groups); err != nil {
			return tables, err
		}
		a.warn(tables.Groups.Warnings)
	}
	if cmd.Flags().Changed("labels") {
		tables.Labels, err = table.ReadLabels(paths.labels)
	}
	return tables, err
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn(warning)
	}
}
