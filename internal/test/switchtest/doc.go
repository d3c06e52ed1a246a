// Package switchtest holds only tests. They check the golden switch and the switch's RTL against outside references:
// Ryu's conformance cases, gopacket and Open vSwitch.
package switchtest
