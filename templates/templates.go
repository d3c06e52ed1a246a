// Package templates embeds the text of everything in a design folder that varies in shape.
package templates

import "embed"

// Files holds Verilog templates under verilog/ and the rest under text/.
//
//go:embed verilog/*.tmpl text/*.tmpl
var Files embed.FS
