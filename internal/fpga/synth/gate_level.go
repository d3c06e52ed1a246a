package synth

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/cells"
	"fsngen/internal/sys/cache"
	"fsngen/internal/sys/progress"
	"fsngen/internal/sys/toolchain"
)

// NetlistFile is the netlist itself, among the files of a Netlist.
const NetlistFile = "netlist.v"

// Netlist is a design's core, or its whole board top, as nextpnr would get it, in a form that can be simulated.
type Netlist struct {
	NetlistSummary
	// Top names its top module.
	Top string
	// Verilog holds the netlist and a model of each cell in it, by file name.
	Verilog map[string][]byte
}

// NetlistSummary says what a netlist is made of.
type NetlistSummary struct {
	Board  string             `json:"board"`
	Family constraints.Family `json:"family"`
	Yosys  string             `json:"yosys"`
	Cells
	// RegisteredBlockRAMs is how many of the block RAMs use their own output register.
	RegisteredBlockRAMs int `json:"registered_block_rams"`
}

// NewNetlist synthesises a design with no wrapper, as Build would. It writes nothing to the design's folder.
func NewNetlist(ctx context.Context, design *hdlgen.Design, target constraints.Board, progressTo io.Writer) (*Netlist, error) {
	return newNetlist(ctx, design, nil, target, progressTo)
}

// NewBoardNetlist is NewNetlist for the design in its board top, with the part's own cells on the Ethernet pins.
// As in any simulated board, the PLL is a wire and the serial line is the fastest that the bridge takes.
func NewBoardNetlist(ctx context.Context, design *hdlgen.Design, target constraints.Board, progressTo io.Writer) (*Netlist, error) {
	top, err := board.NewTop(design, board.Options{
		Board: target, ClocksPerBit: board.MinClocksPerBit, VendorCells: true, RxDelayTaps: board.DefaultRxDelayTaps, ShortWaits: true,
	})
	if err != nil {
		return nil, err
	}
	return newNetlist(ctx, design, &top, target, progressTo)
}

func newNetlist(ctx context.Context, design *hdlgen.Design, wrapper *board.Top, target constraints.Board, progressTo io.Writer) (*Netlist, error) {
	c, err := coreOf(design, target.Family)
	if err != nil {
		return nil, err
	}
	if err := c.validate(); err != nil {
		return nil, err
	}
	n := &Netlist{NetlistSummary: NetlistSummary{Family: target.Family}, Top: c.top}
	if wrapper != nil {
		n.Top, c = wrapper.Name, c.onBoard()
	}
	if n.Yosys, err = toolchain.Yosys.Version(ctx); err != nil {
		return nil, err
	}
	name, err := n.cacheName(c, wrapper)
	if err != nil {
		return nil, err
	}
	built, err := cache.Open()
	if err != nil {
		return nil, err
	}
	if text, err := os.ReadFile(built.Path(name)); err != nil || !built.Has(name) || json.Unmarshal(text, n) != nil {
		defer progress.New(progressTo, "Synthesising for "+target.Name, -1).Done()
		if err := n.synthesise(ctx, c, wrapper); err != nil {
			return nil, err
		}
		text, _ = json.Marshal(n) // numbers, strings and bytes always encode
		if err := built.Write(name, text); err != nil {
			return nil, err
		}
	}
	n.Board = target.Name
	return n, nil
}

// cacheName covers this program too, since it holds the script, the models and a pass of its own.
func (n *Netlist) cacheName(c core, wrapper *board.Top) (string, error) {
	sources, err := c.digest()
	if err != nil {
		return "", err
	}
	if wrapper != nil {
		sources += digestOf(wrapper.Files)
	}
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	program, err := os.ReadFile(path)
	return cache.Name(cache.Netlist, c.top, sources, n.Family, n.Yosys, sha256.Sum256(program)), err
}

func (n *Netlist) synthesise(ctx context.Context, c core, wrapper *board.Top) error {
	dir, err := os.MkdirTemp("", "fsngen-yosys-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if n.Cells, _, err = runYosys(ctx, dir, c, wrapper, n.Family); err != nil {
		return err
	}
	types := map[string]bool{}
	err = editNetlist(filepath.Join(dir, netlistFile), n.Top, func(module *flatModule) {
		for _, instance := range module.Cells {
			if instance.Type == tristateCell {
				writeAsAssignment(instance)
				continue
			}
			types[instance.Type] = true
			zeroUndefinedContents(instance)
			if instance.registered() {
				n.RegisteredBlockRAMs++
			}
		}
	})
	if err != nil {
		return err
	}
	if n.Verilog, err = cells.Models(slices.Collect(maps.Keys(types))...); err != nil {
		return err
	}
	script := []string{
		"read_json " + netlistFile,
		// A bit that feeds another of the same vector would look like a loop to Verilator.
		"splitnets",
		"opt_clean -purge",
		"select " + n.Top,
		"write_verilog -selected -noattr " + NetlistFile,
	}
	if _, err := toolchain.Yosys.Run(ctx, dir, "-q", "-p", strings.Join(script, "; ")); err != nil {
		return fmt.Errorf("turning the netlist into Verilog: %w", err)
	}
	n.Verilog[NetlistFile], err = os.ReadFile(filepath.Join(dir, NetlistFile))
	return err
}

const tristateCell = "$_TBUF_"

// writeAsAssignment gives a pin's tristate driver the type that Yosys writes out as plain Verilog.
func writeAsAssignment(driver *cell) {
	driver.Type, driver.Parameters["WIDTH"] = "$tribuf", 1
	driver.Connections["EN"], driver.Directions["EN"] = driver.Connections["E"], "input"
	delete(driver.Connections, "E")
	delete(driver.Directions, "E")
}

// zeroUndefinedContents fills a memory that has no boot contents as its bitstream does.
func zeroUndefinedContents(instance *cell) {
	for name := range instance.Parameters {
		if bits := instance.setting(name, ""); strings.HasPrefix(name, "INIT") && strings.Trim(bits, "01x") == "" && bits != "" {
			instance.Parameters[name] = strings.ReplaceAll(bits, "x", "0")
		}
	}
}
