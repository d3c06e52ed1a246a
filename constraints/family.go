package constraints

// Family is a line of FPGAs that share primitives and a place-and-route tool.
type Family string

// The supported families, named as Yosys and nextpnr name them.
const (
	ICE40 Family = "ice40"
	ECP5  Family = "ecp5"
)

// RAMShape is one way to configure a block RAM: Depth words of Width bits.
type RAMShape struct{ Depth, Width int }

// RAMShapes lists the simple-dual-port shapes of one block RAM, widest first.
func (f Family) RAMShapes() []RAMShape {
	switch f {
	case ICE40:
		return []RAMShape{{256, 16}, {512, 8}, {1024, 4}, {2048, 2}}
	case ECP5:
		// The ninth bit of each byte is out of reach below a width of 9.
		return []RAMShape{{512, 36}, {1024, 18}, {2048, 9}, {4096, 4}, {8192, 2}, {16384, 1}}
	}
	return nil
}
