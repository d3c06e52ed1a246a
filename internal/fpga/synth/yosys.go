package synth

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/internal/fpga/board"
	"fsngen/internal/sys/toolchain"
)

// unresolvedName is a warning that must stop the build: Yosys takes such a name for a wire with no
// driver, even under `default_nettype none, and drops the logic behind it.
const unresolvedName = "is implicitly declared"

// runYosys maps the core, inside the wrapper if there is one, to a netlist in dir.
func runYosys(ctx context.Context, dir string, c core, wrapper *board.Top, family constraints.Family) (Cells, ramUse, error) {
	if err := c.copyTo(dir, family); err != nil {
		return Cells{}, ramUse{}, err
	}
	defer removeFiles(dir, c.files()...)

	top, sources := c.top, c.verilog
	if wrapper != nil {
		top, sources = wrapper.Name, append(slices.Sorted(maps.Keys(wrapper.Files)), sources...)
		for name, verilog := range wrapper.Files {
			if err := writeFile(dir, name, verilog); err != nil {
				return Cells{}, ramUse{}, err
			}
		}
	}
	if err := writeFile(dir, scriptFile, []byte(yosysScript(top, sources, family.Traits().Flow, c.packsTightly))); err != nil {
		return Cells{}, ramUse{}, err
	}
	if _, err := toolchain.Yosys.Run(ctx, dir, "-q", "-e", unresolvedName, "-l", yosysLogFile, "-s", scriptFile); err != nil {
		return Cells{}, ramUse{}, err
	}
	cells, err := readCells(filepath.Join(dir, cellsFile), family)
	rams := Retiming{BlockRAMs: cells.BlockRAMs}
	if err != nil || !family.Traits().RAMOutputRegister || cells.BlockRAMs == 0 {
		return cells, rams.use(), err
	}
	err = editNetlist(filepath.Join(dir, netlistFile), top, func(module *flatModule) { rams.add(module, everyRAM, false) })
	cells.FlipFlops -= rams.FlipFlopsSaved
	return cells, rams.use(), err
}

func yosysScript(top string, sources []string, flow constraints.Flow, packsTightly bool) string {
	var lines []string
	for _, source := range sources {
		// Deferred, so that no module is built with its default parameters and default boot image.
		lines = append(lines, fmt.Sprintf(`read_verilog -defer "./%s"`, filepath.ToSlash(source)))
	}
	if mapping := flow.SynthCommand + " -top " + top; packsTightly && flow.RareResetsCommand != "" {
		lines = append(lines, mapping+" -run :map_ffs", "opt_clean", flow.RareResetsCommand, mapping+" -run map_ffs:", flow.SharedResetsCommand)
	} else {
		lines = append(lines, mapping)
	}
	lines = append(lines,
		// Boundaries have done their work once the logic is mapped.
		"setattr -unset keep_hierarchy",
		"setattr -mod -unset keep_hierarchy",
		"flatten",
		// Newer versions of Yosys leave these markers, which older versions of nextpnr refuse.
		"delete t:$scopeinfo",
		"hierarchy -top "+top,
		"tee -q -o "+cellsFile+" stat -json -top "+top,
		"write_json "+netlistFile,
	)
	return strings.Join(lines, "\n") + "\n"
}

func countCells(ctx context.Context, c core, family constraints.Family) (Cells, error) {
	if err := c.validate(); err != nil {
		return Cells{}, err
	}
	dir, err := os.MkdirTemp("", "fsngen-yosys-")
	if err != nil {
		return Cells{}, err
	}
	defer os.RemoveAll(dir)
	cells, _, err := runYosys(ctx, dir, c, nil, family)
	return cells, err
}
