// Package rtl embeds the fixed, parameterised Verilog modules.
package rtl

import (
	"embed"
	"strings"
)

// Prefix begins every module's name. A design replaces it with its own.
const Prefix = "fsngen_"

// Modules holds one file for each module, named after it.
//
//go:embed *.v
var Modules embed.FS

// Tools want a time scale in every file or in none. Verilator can be told to take any mix.
const timescale = "`ifdef VERILATOR\n/* verilator lint_off TIMESCALEMOD */\n`elsif FSNGEN_NO_TIMESCALE\n`else\n`timescale 1ns / 1ps\n`endif\n"

// WithTimescale returns a module's source as a design holds it: fit to stand beside files that have a time scale.
func WithTimescale(source string) string {
	const opening = "`default_nettype none\n"
	return strings.Replace(source, opening, timescale+opening, 1)
}
