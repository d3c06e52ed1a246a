package hdlgen

import (
	"fmt"

	"fsngen/internal/compile/fico"
	"fsngen/table"
)

// FlowStream returns the stream that classifies headers in the flow table of that number.
func (d *Design) FlowStream(tableNumber int) (Stream, error) {
	_, stream, err := d.classifier(tableNumber)
	return stream, err
}

// AppendHeader appends a header as the tdata of a flow table's stream, lowest byte first. Fields that the
// table cannot match on are left out.
func (d *Design) AppendHeader(keys []byte, tableNumber int, header *table.Header) ([]byte, error) {
	layout, _, err := d.classifier(tableNumber)
	if err != nil {
		return keys, err
	}
	return layout.AppendHeader(keys, header), nil
}

func (d *Design) classifier(tableNumber int) (*fico.Layout, Stream, error) {
	if d.Flows == nil {
		return nil, Stream{}, fmt.Errorf("%s has no classifier; generate it with --flows", d.Dir)
	}
	var numbers []int
	for _, layout := range d.Flows.layouts {
		if layout.Table != tableNumber {
			numbers = append(numbers, layout.Table)
			continue
		}
		stream, found := d.Stream(layout.Name())
		if !found {
			return nil, Stream{}, fmt.Errorf("%s is a switch, whose flow tables have no ports; send it frames", d.Dir)
		}
		return layout, stream, nil
	}
	return nil, Stream{}, fmt.Errorf("%s has no table %d; its tables are %v", d.Dir, tableNumber, numbers)
}
