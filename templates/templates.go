// Package templates embeds the text of everything in a design folder that varies in shape. The source
// keeps the Verilog in a folder for each block.
package templates

import (
	"embed"

	"fsngen/internal/sys/embedded"
)

//go:embed verilog/*/*.tmpl text/*.tmpl
var byBlock embed.FS

// Files holds Verilog templates directly under verilog/, and the rest under text/.
var Files = embedded.Flatten(byBlock, 1)
