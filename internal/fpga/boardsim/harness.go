package boardsim

import (
	"bytes"
	"embed"
	"fmt"
	"maps"
	"text/template"

	"fsngen/constraints"
	"fsngen/internal/fpga/board"
)

var (
	//go:embed model/*.h model/main.cpp
	harnessFiles embed.FS
	//go:embed model/wiring.v.tmpl
	wiringText     string
	wiringTemplate = template.Must(template.New("").Parse(wiringText))
)

// WiredTop is the top module of a simulated board that has Ethernet.
const WiredTop = "wired_board"

func pinPrefixes(ports int) (prefixes []string) {
	for port := 1; port <= ports; port++ {
		prefixes = append(prefixes, fmt.Sprint("eth", port))
	}
	return prefixes
}

// harness is the C++ for a board with so many Ethernet ports, as the one file that verilator.Build takes.
func harness(ports int) []byte {
	var source bytes.Buffer
	if ports > 0 {
		source.WriteString("#define EACH_PORT(DO)")
		for _, prefix := range pinPrefixes(ports) {
			fmt.Fprintf(&source, " DO(%s)", prefix)
		}
		source.WriteString("\n")
	}
	dropped := map[string]bool{"#pragma once\n": true}
	for _, name := range []string{"uart.h", "rgmii.h", "mdio.h", "phy.h", "circuit.h", "main.cpp"} {
		text, _ := harnessFiles.ReadFile("model/" + name)
		for line := range bytes.Lines(text) {
			if !dropped[string(line)] {
				source.Write(line)
			}
		}
		dropped[fmt.Sprintf("#include %q\n", name)] = true
	}
	return source.Bytes()
}

// wire puts a board top inside a module that has no pin with two drivers.
func wire(top board.Top, target constraints.Board) (board.Top, error) {
	var verilog bytes.Buffer
	err := wiringTemplate.Execute(&verilog, map[string]any{
		"Name": WiredTop, "Top": top.Name, "Board": target, "Ports": pinPrefixes(len(target.Ethernet.Ports)),
	})
	files := maps.Clone(top.Files)
	files[WiredTop+".v"] = verilog.Bytes()
	return board.Top{Name: WiredTop, Files: files}, err
}
