// Package board puts a design on a board: the top module with its PLL and UART bridge, and the
// protocol that a host speaks to that bridge.
package board

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"math/bits"
	"slices"
	"strings"
	"text/template"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/emit"
	"fsngen/rtl"
)

//go:embed *.v.tmpl
var templateFiles embed.FS

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"inc":  func(n int) int { return n + 1 },
	"dec":  func(n int) int { return n - 1 },
	"log2": func(n int) int { return bits.Len(uint(n)) - 1 },
	"widen": func(signal string, from, to int) string {
		if from == to {
			return signal
		}
		return fmt.Sprintf("{%d'd0, %s}", to-from, signal)
	},
}).ParseFS(templateFiles, "*.v.tmpl"))

// bridgeModules are the modules of rtl/ that make up the bridge.
var bridgeModules = []string{"uart_rx", "uart_tx", "crc32", "frame_rx", "frame_tx", "burst", "bridge"}

// controllerModules are those that make up the controller port.
var controllerModules = []string{"board_bus", "frame_merge", "frame_packer", "host_queue", "to_host", "from_host", "controller_port"}

// Options say what a board top is for.
type Options struct {
	Board constraints.Board
	// Clock's zero value makes the PLL a wire, as simulation needs.
	Clock        Clock
	ClocksPerBit int
	// VendorCells builds the Ethernet pins from the FPGA's own DDR and delay cells, which only synthesis knows.
	VendorCells bool
	// RxDelayTaps and TxDelayTaps delay the Ethernet data, when VendorCells is set.
	RxDelayTaps, TxDelayTaps int
	// ShortWaits hurries the PHYs' power-up and MDIO, which only a simulated PHY can follow.
	ShortWaits bool
}

// Top is the Verilog that goes round a design. Its top module has the ports clk, rx and tx, led if the board has one,
// the Ethernet pins if the design is a switch, and any further pins that the board needs held.
type Top struct {
	Name string
	// Files holds each module's source under its file name.
	Files map[string][]byte
}

// NewTop writes the board top for a design.
func NewTop(design *hdlgen.Design, options Options) (Top, error) {
	view, err := newView(design, options)
	if err != nil {
		return Top{}, err
	}
	top := Top{Name: view.Prefix + "board", Files: map[string][]byte{}}
	modules := bridgeModules
	if view.Frames != nil {
		modules = slices.Concat(modules, controllerModules)
	}
	for _, module := range modules {
		text, err := fs.ReadFile(rtl.Modules, rtl.Prefix+module+".v")
		if err != nil {
			return Top{}, err
		}
		top.Files[view.Prefix+module+".v"] = []byte(emit.WithTimescale(strings.ReplaceAll(string(text), rtl.Prefix, view.Prefix)))
	}
	for _, module := range []string{"pll", "board"} {
		var text strings.Builder
		if err := templates.ExecuteTemplate(&text, module+".v.tmpl", view); err != nil {
			return Top{}, err
		}
		top.Files[view.Prefix+module+".v"] = []byte(emit.WithTimescale(text.String()))
	}
	if len(view.EthernetPorts()) > 0 {
		files, err := ethernetFiles(design, options)
		if err != nil {
			return Top{}, err
		}
		maps.Copy(top.Files, files)
	}
	return top, nil
}
