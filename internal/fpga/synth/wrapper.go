package synth

import (
	_ "embed"
	"fmt"
	"strings"
	"text/template"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// outputsPerFold leaves a four-input LUT one input for the fold before it.
const outputsPerFold = 3

//go:embed measuring_wrapper.v.tmpl
var measuringSource string

var measuringTemplate = template.Must(template.New("wrapper").Parse(measuringSource))

type connection struct{ Port, Signal string }

// measuringWrapper registers every port of a core, so that the core's own size
// and speed are what the tools report. The result does no useful work on a board.
func measuringWrapper(top string, ports []hdlgen.Port, target constraints.Board) (board.Top, error) {
	var connections []connection
	inputs, outputs := 0, 0
	for _, port := range ports {
		signal := port.Name
		switch {
		case port.Name == "clk" || port.Name == "rst":
		case port.Output:
			signal = bitRange("outputs", outputs, port.Width)
			outputs += port.Width
		default:
			signal = bitRange("inputs", inputs, port.Width)
			inputs += port.Width
		}
		connections = append(connections, connection{port.Name, signal})
	}
	if inputs == 0 || outputs == 0 {
		return board.Top{}, fmt.Errorf("%s needs an output, and an input besides clk and rst", top)
	}
	name := top + "_wrapper"
	var verilog strings.Builder
	err := measuringTemplate.Execute(&verilog, map[string]any{
		"Name": name, "Top": top, "Board": target, "Connections": connections,
		"Inputs": inputs, "Outputs": outputs, "ResetBits": board.ResetBits(target.Family, target.ClockMHz),
		"OutputsPerFold": outputsPerFold, "Folds": (outputs + outputsPerFold - 1) / outputsPerFold,
	})
	return board.Top{Name: name, Files: map[string][]byte{name + ".v": []byte(verilog.String())}}, err
}

func bitRange(vector string, low, width int) string {
	if width == 1 {
		return fmt.Sprintf("%s[%d]", vector, low)
	}
	return fmt.Sprintf("%s[%d:%d]", vector, low+width-1, low)
}
