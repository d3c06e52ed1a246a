// Package cells holds simulation models of the FPGA primitives that synthesis maps a design to.
package cells

import (
	"embed"
	"fmt"
	"io/fs"
)

//go:embed ecp5/*.v ice40/*.v
var models embed.FS

// Models returns the Verilog of each type of cell, by file name.
func Models(types ...string) (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, cellType := range types {
		name := cellType + ".v"
		paths, _ := fs.Glob(models, "*/"+name)
		if len(paths) != 1 {
			return nil, fmt.Errorf("the netlist has a cell of type %s, of which fsngen has no model; generate the design again, or leave out --netlist", cellType)
		}
		files[name], _ = models.ReadFile(paths[0])
	}
	return files, nil
}
