// Package hdlgen writes and opens design folders: Verilog, boot images and their description.
package hdlgen

// Design is a design folder, as its design.json describes it.
type Design struct {
	Dir    string `json:"-"`
	Format int    `json:"format"`
	Name   string `json:"name"`
	Top    string `json:"top"`
	Board  string `json:"board"`
	// Ports lists the top module's ports, clk and rst among them.
	Ports []Port `json:"ports"`
}

// Port is one port of the top module.
type Port struct {
	Name   string `json:"name"`
	Output bool   `json:"output"`
	Width  int    `json:"width"`
}
