package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"fsngen/hdlgen"
	"fsngen/internal/sys/interrupt"
	"fsngen/table"
)

// tablePaths is the flags that name table files.
type tablePaths struct {
	routes, flows, groups, labels string
	routeOptions                  table.RouteOptions
}

func (p *tablePaths) add(cmd *cobra.Command, purpose string) {
	cmd.Flags().StringVar(&p.routes, "routes", "", "`FILE` of routes "+purpose)
	cmd.Flags().StringVar(&p.routeOptions.VRF, "vrf", "", "`NAME` of the table or VRF to take from the routes (default: the main one)")
	cmd.Flags().StringSliceVar(&p.routeOptions.Columns, "columns", nil, "`LIST` of what the routes' columns hold, such as -,prefix,mask,nexthop (default: found from titles and values)")
	cmd.Flags().StringVar(&p.flows, "flows", "", "`FILE` of OpenFlow or ClassBench rules "+purpose)
	cmd.Flags().StringVar(&p.groups, "groups", "", "`FILE` of OpenFlow groups "+purpose)
	cmd.Flags().StringVar(&p.labels, "labels", "", "`FILE` of a label table "+purpose)
}

func (p *tablePaths) given() bool { return p.routes+p.flows+p.groups+p.labels != "" }

// readTables reads each file whose flag was given, and logs its warnings.
func (a *app) readTables(cmd *cobra.Command, paths tablePaths) (tables hdlgen.Tables, err error) {
	if cmd.Flags().Changed("routes") {
		if tables.Routes, err = readFile(cmd, paths.routeOptions.Read, paths.routes); err != nil {
			return tables, err
		}
		a.warn(tables.Routes.Warnings)
		if _, err := tables.AllGroups(); err != nil {
			if fault, ok := errors.AsType[*table.InputError](err); ok {
				fault.File = paths.routes
			}
			return tables, err
		}
	} else if paths.routeOptions.VRF != "" || paths.routeOptions.Columns != nil {
		return tables, errors.New("--vrf and --columns say how to read a file of routes; give one with --routes")
	}
	if cmd.Flags().Changed("flows") {
		if tables.Flows, err = readFile(cmd, table.ReadFlows, paths.flows); err != nil {
			return tables, err
		}
		a.warn(tables.Flows.Warnings)
	}
	if cmd.Flags().Changed("groups") {
		if tables.Groups, err = readFile(cmd, table.ReadGroups, paths.groups); err != nil {
			return tables, err
		}
		a.warn(tables.Groups.Warnings)
	}
	if cmd.Flags().Changed("labels") {
		tables.Labels, err = readFile(cmd, table.ReadLabels, paths.labels)
	}
	return tables, err
}

// readFile gives way to Ctrl-C, since a file may be long, or a pipe that stays silent.
func readFile[T any](cmd *cobra.Command, read func(string) (T, error), path string) (T, error) {
	return interrupt.Abandon(cmd.Context(), func() (T, error) { return read(path) })
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn(warning)
	}
}

// readChanges reads the file of --changes, or returns nil if path is "".
func (a *app) readChanges(design *hdlgen.Design, path string) (*table.ChangeFile, error) {
	if path == "" {
		return nil, nil
	}
	if design.Routes == nil {
		return nil, fmt.Errorf("%s has no route lookup for --changes to change; generate it with --routes", design.Dir)
	}
	file, err := table.ReadChanges(path)
	if err == nil && len(file.Changes) == 0 {
		a.log.Warn(path + ": holds no changes")
	}
	return file, err
}
