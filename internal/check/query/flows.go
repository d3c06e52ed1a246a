package query

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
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
	at := slices.Index(numbers, number)
	if at < 0 {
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
	return serve(ctx, q.In, q.Out, driver.Flows().ParseHeader, hardwareFlows(q.Design, q.Design.Flows.Layouts()[at], hardware, driver))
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

func hardwareFlows(design *hdlgen.Design, layout *fico.Layout, hardware Hardware, driver *device.Device) answerer[table.Header] {
	stream, _ := design.Stream(layout.Name())
	return func(headers []table.Header) ([]string, error) {
		var keys []byte
		for i := range headers {
			keys = layout.AppendHeader(keys, &headers[i])
		}
		answers, err := hardware.Lookup(stream, keys)
		if err != nil {
			return nil, err
		}
		lines := make([]string, len(headers))
		for i, answer := range answers {
			number, err := stream.Number(answer)
			flow, known := driver.Flow(layout.Table, number)
			if err != nil || number >= 0 && !known {
				return nil, fmt.Errorf("%s got the answer %#x, which names no rule; run fsngen verify", &headers[i], answer)
			}
			if number >= 0 {
				lines[i] = strconv.Itoa(flow.Line)
			}
		}
		return lines, nil
	}
}
