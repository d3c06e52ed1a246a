package main

import "fsngen/table"

func (a *app) readRoutes(path string) (*table.RouteFile, error) {
	file, err := table.ReadRoutes(path)
	if err == nil {
		a.warn(file.Warnings)
	}
	return file, err
}

func (a *app) readFlows(path string) (*table.FlowFile, error) {
	file, err := table.ReadFlows(path)
	if err == nil {
		a.warn(file.Warnings)
	}
	return file, err
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.log.Warn(warning)
	}
}
