// Package rtl embeds the fixed, parameterised Verilog modules. The source keeps them in a folder for each block.
package rtl

import (
	"embed"

	"fsngen/internal/sys/embedded"
)

// Prefix begins every module's name. A design replaces it with its own.
const Prefix = "fsngen_"

//go:embed */fsngen_*.v
var byBlock embed.FS

// Modules holds one file for each module, named after it, all in one folder.
var Modules = embedded.Flatten(byBlock, 0)
