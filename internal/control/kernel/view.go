// Package kernel reads how Linux would forward packets among a router's ports, in the present network namespace.
package kernel

import (
	"fmt"
	"net"
	"net/netip"
)

// Family is IPv4 or IPv6, as an index.
type Family int

// The families.
const (
	IPv4 Family = iota
	IPv6
	Families
)

func (f Family) String() string { return [...]string{"IPv4", "IPv6"}[f] }

// FamilyOf is an address's family.
func FamilyOf(address netip.Addr) Family {
	if address.Is4() {
		return IPv4
	}
	return IPv6
}

// InterfaceName is what Linux calls a port.
func InterfaceName(port int) string { return fmt.Sprint("fsn", port) }

// View is all that decides where a packet goes.
type View struct {
	// Ports has port 1 first.
	Ports []Port
	// Routes has the route that wins for each prefix.
	Routes     map[netip.Prefix]Route
	Neighbours map[Hop]Neighbour
	// Filters names what is on each family's forwarding path that the hardware would bypass.
	Filters [Families][]string
}

// Port is a port's interface.
type Port struct {
	Index int
	MAC   net.HardwareAddr
	// Up is true if the interface is up and has a carrier.
	Up bool
	// MTU is the lower of the two families'.
	MTU int
	// Forwards says whether Linux forwards what comes in here.
	Forwards [Families]bool
	// Filters is as in View, for what comes in here.
	Filters [Families][]string
}

// Kind is what a route does.
type Kind int

// The kinds.
const (
	// Forward leads out of the router's ports, through gateways.
	Forward Kind = iota
	// Connected leads straight out of one port, to whichever neighbour has the address.
	Connected
	// Local is for the host itself.
	Local
	Blackhole
	// Refuse is unreachable, prohibit, throw and the like, which the kernel must answer.
	Refuse
	// Elsewhere has a path out of some other interface.
	Elsewhere
	// Special has something that only the kernel can do, such as an encapsulation, an MTU or a source prefix.
	Special
)

// Route is the winning route of a prefix.
type Route struct {
	Kind Kind
	// Paths is empty unless the kind is Forward or Connected.
	Paths []Path
}

// Hop is an address on one port's link.
type Hop struct {
	Port    int
	Address netip.Addr
}

// Path is one way of a route's. That of a Connected route has no address.
type Path struct {
	Hop
	Weight int
}

// Neighbour is one that Linux would send to without asking first.
type Neighbour struct {
	MAC net.HardwareAddr
	// Stale says that Linux would confirm it, if it saw traffic for it.
	Stale bool
}
