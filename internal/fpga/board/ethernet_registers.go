package board

// EthernetPorts is how many Ethernet ports a board top has, if it has any. They count from 1.
const EthernetPorts = 2

// The Ethernet registers are 32-bit words, and these are word addresses. Any other address reads as zero.
const (
	// EthernetDivert is the only one that can be written. While its bit 0 is set, received frames skip the core and go to the host.
	EthernetDivert = 0x00

	// Port N has the words from N times portWords.
	portWords                          = 0x20
	statusWord, phyIDWord, counterWord = 0x00, 0x01, 0x10
)

// EthernetStatus returns the address of the word that DecodePortStatus reads.
func EthernetStatus(port int) int { return port*portWords + statusWord }

// EthernetPHYID returns the address of the PHY's registers 2 and 3, the first in the high half. It is zero with no PHY.
func EthernetPHYID(port int) int { return port*portWords + phyIDWord }

// EthernetCounter returns the address of a count. Counts wrap, and are never cleared.
func EthernetCounter(port int, counter PortCounter) int {
	return port*portWords + counterWord + int(counter)
}

// PortCounter names one of a port's counts.
type PortCounter int

// A frame that arrives while its port is up is counted once, from Received to ReceiveNoRoom.
// A frame for a port is counted once, from Sent to Underruns.
const (
	Received PortCounter = iota
	BadFCS
	Runts
	Oversize
	// ReceiveErrors had RX_ER or no start delimiter, or were cut by the link going down.
	ReceiveErrors
	ReceiveNoRoom
	Sent
	SendNoRoom
	DroppedDown
	// Underruns were spoiled on the wire, because the core's clock is too slow for the link.
	Underruns
	// RXCTicks grows by one for every RXCCyclesPerTick cycles of RXC, whether or not the port is up.
	RXCTicks
	// LinkDowns is how often the port has gone down.
	LinkDowns
	// PortCounters is the number of counts.
	PortCounters
)

// RXCCyclesPerTick is the unit of RXCTicks.
const RXCCyclesPerTick = 16

var counterNames = [PortCounters]string{
	Received: "received", BadFCS: "bad_fcs", Runts: "runts", Oversize: "oversize", ReceiveErrors: "receive_errors",
	ReceiveNoRoom: "receive_no_room", Sent: "sent", SendNoRoom: "send_no_room", DroppedDown: "dropped_down",
	Underruns: "underruns", RXCTicks: "rxc_ticks", LinkDowns: "link_downs",
}

// String returns the count's name, which is also that of its signal in the Verilog.
func (c PortCounter) String() string { return counterNames[c] }

// statusField is a field of the status word, under the name of its signal in the Verilog.
type statusField struct {
	Name      string
	LSB, Bits int
}

func (f statusField) of(word uint32) int { return int(word >> f.LSB & (1<<f.Bits - 1)) }

var (
	upField         = statusField{"up", 0, 1}
	linkField       = statusField{"link", 1, 1}
	fullDuplexField = statusField{"full_duplex", 2, 1}
	foundField      = statusField{"found", 3, 1}
	speedField      = statusField{"speed", 4, 2}
	rxcSpeedField   = statusField{"rxc_speed", 6, 2}
	addressField    = statusField{"address", 8, 5}
	statusFields    = []statusField{upField, linkField, fullDuplexField, foundField, speedField, rxcSpeedField, addressField}
)

// PortStatus is the state of an Ethernet port.
type PortStatus struct {
	// Up says that the port carries frames: it has a full-duplex link, at the speed that RXC shows.
	Up bool
	// PHYFound says that a PHY answers on MDIO, at PHYAddress.
	PHYFound   bool
	PHYAddress int
	// Link, FullDuplex and Mbps are what the PHY reports. Without a link they are all zero.
	Link, FullDuplex bool
	Mbps             int
	// RXCMbps is the speed that the rate of RXC stands for, or zero if it has stopped.
	RXCMbps int
}

// DecodePortStatus reads the word at EthernetStatus.
func DecodePortStatus(word uint32) PortStatus {
	mbps := [...]int{10, 100, 1000, 0}
	status := PortStatus{Up: upField.of(word) == 1, RXCMbps: mbps[rxcSpeedField.of(word)]}
	if foundField.of(word) == 1 {
		status.PHYFound, status.PHYAddress = true, addressField.of(word)
	}
	if linkField.of(word) == 1 {
		status.Link, status.FullDuplex, status.Mbps = true, fullDuplexField.of(word) == 1, mbps[speedField.of(word)]
	}
	return status
}
