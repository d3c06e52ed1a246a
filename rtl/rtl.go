// Package rtl embeds the fixed, parameterised Verilog modules.
package rtl

import "embed"

// Prefix begins every module's name. A design replaces it with its own.
const Prefix = "fsngen_"

// Modules holds one file for each module, named after it.
//
//go:embed *.v
var Modules embed.FS
