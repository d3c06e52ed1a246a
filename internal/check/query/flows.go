package query

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/table"
)

// Flows answers a header a line with the line number of the rule that wins in one table.
func (q Query) Flows(ctx context.Context, number int) error {
	file, err := q.Design.BootFlows()
	if err != nil {
		return err
	}
	var numbers []int
	for _, t := range q.Design.Flows.Tables {
		numbers = append(numbers, t.Table)
	}
	if !slices.Contains(numbers, number) {
		return fmt.Errorf("%s has no table %d; its tables are %v", q.Design.Dir, number, numbers)
	}
	if q.Start == nil {
		return serve(ctx, q.In, q.Out, file.ParseHeader, modelFlows(golden.NewFlows(hdlgen.ByTable(file.Flows)[number])))
	}
	hardware, driver, err := q.open(ctx)
	if err != nil {
		return err
	}
	defer hardware.Close()
	return serve(ctx, q.In, q.Out, driver.Flows().ParseHeader, hardwareFlows(driver, number))
}

func modelFlows(model *golden.Flows) answerer[table.Header] {
	return func(headers []table.Header) ([]string, error) {
		lines := make([]string, len(headers))
		for i := range headers {
			if flow, found := model.Classify(&headers[i]); found {
				lines[i] = strconv.Itoa(flow.Line)
			}
		}
		return lines, nil
	}
}

func hardwareFlows(driver *device.Device, number int) answerer[table.Header] {
	return func(headers []table.Header) ([]string, error) {
		flows, err := driver.Classify(number, headers...)
		lines := make([]string, len(flows))
		for i, flow := range flows {
			if flow != nil {
				lines[i] = strconv.Itoa(flow.Line)
			}
		}
		return lines, err
	}
}
