package ofctl

import (
	"maps"
	"slices"
)

// Ports are the ports that a file mentions, by number and by name.
type Ports struct {
	Numbers map[uint32]bool
	Names   map[string]bool
}

// NewPorts returns an empty set.
func NewPorts() Ports { return Ports{map[uint32]bool{}, map[string]bool{}} }

// Add notes a port as written, and passes over what is not a port.
func (p Ports) Add(text string) {
	switch number, name, err := ParsePort(text); {
	case err != nil:
	case name != "":
		p.Names[name] = true
	default:
		p.Numbers[number] = true
	}
}

// NumberNames gives each name, in sorted order, the lowest number that is not in use.
func (p Ports) NumberNames() map[string]uint32 {
	ports := map[string]uint32{}
	port := uint32(1)
	for _, name := range slices.Sorted(maps.Keys(p.Names)) {
		for p.Numbers[port] {
			port++
		}
		ports[name] = port
		port++
	}
	return ports
}
