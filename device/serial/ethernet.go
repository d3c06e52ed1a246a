package serial

import (
	"errors"
	"fmt"

	"fsngen/internal/fpga/board"
)

// ErrNoEthernet reports a board top without Ethernet ports.
var ErrNoEthernet = errors.New("its bitstream has no Ethernet ports; generate a switch for a board that has them, such as --blocks switch --board colorlight-5a-75b, and flash it")

// Link is the state of one port of a switch.
type Link struct {
	Port int `json:"port"`
	// Up says that the port carries frames. On a board with no Ethernet every port is up, and leads nowhere.
	Up bool `json:"up"`
	// Ethernet says that the port has a jack. If not, all below is zero.
	Ethernet bool `json:"ethernet"`
	// PHYFound says that its transceiver answers on MDIO, at PHYAddress, with PHYID in its registers 2 and 3.
	PHYFound   bool   `json:"phy_found"`
	PHYAddress int    `json:"phy_address"`
	PHYID      uint32 `json:"phy_id"`
	// Carrier, FullDuplex and Mbps are what the PHY reports of the link.
	Carrier    bool `json:"carrier"`
	FullDuplex bool `json:"full_duplex"`
	Mbps       int  `json:"speed_mbps"`
	// ClockMbps is the speed that the rate of the PHY's receive clock stands for, or 0 if that has stopped.
	ClockMbps int `json:"clock_mbps"`
}

// EthernetCounts is what an Ethernet port has counted since the board started. Each count wraps.
type EthernetCounts struct {
	// A frame that arrives is in one of these six. ReceiveErrors were marked bad by the PHY, had no start
	// delimiter, or were cut by the link going down.
	Received      uint32 `json:"received"`
	BadFCS        uint32 `json:"bad_fcs"`
	Runts         uint32 `json:"runts"`
	Oversize      uint32 `json:"oversize"`
	ReceiveErrors uint32 `json:"receive_errors"`
	ReceiveNoRoom uint32 `json:"receive_no_room"`
	// A frame for the port is in one of these four. Underruns were spoilt because the core's clock is too slow for the link.
	Sent        uint32 `json:"sent"`
	SendNoRoom  uint32 `json:"send_no_room"`
	DroppedDown uint32 `json:"dropped_down"`
	Underruns   uint32 `json:"underruns"`
	LinkDowns   uint32 `json:"link_downs"`
	// ClockTicks grows by one for every 16 cycles of the PHY's receive clock.
	ClockTicks uint32 `json:"rxc_ticks"`
}

// Links reads the state of every port, from port 1.
func (p *Port) Links() ([]Link, error) {
	r, err := p.registers()
	if err != nil {
		return nil, err
	}
	links := make([]Link, max(p.design.Switch.Ports, r.hello.EthernetPorts))
	for i := range links {
		number := i + 1
		if links[i] = (Link{Port: number, Up: r.hello.EthernetPorts == 0}); number > r.hello.EthernetPorts {
			continue
		}
		first := board.EthernetStatus(number)
		words, err := r.read(first, board.EthernetPHYID(number)-first+1)
		if err != nil {
			return nil, err
		}
		s := board.DecodePortStatus(words[0])
		links[i] = Link{
			Port: number, Up: s.Up, Ethernet: true, PHYFound: s.PHYFound, PHYAddress: s.PHYAddress, PHYID: words[len(words)-1],
			Carrier: s.Link, FullDuplex: s.FullDuplex, Mbps: s.Mbps, ClockMbps: s.RXCMbps,
		}
	}
	return links, nil
}

// EthernetCounts reads the counters of a port that has a jack.
func (p *Port) EthernetCounts(port int) (EthernetCounts, error) {
	r, err := p.ethernet()
	if err != nil {
		return EthernetCounts{}, err
	}
	if port < 1 || port > r.hello.EthernetPorts {
		return EthernetCounts{}, fmt.Errorf("the board has no Ethernet port %d; give 1 to %d", port, r.hello.EthernetPorts)
	}
	w, err := r.read(board.EthernetCounter(port, 0), int(board.PortCounters))
	return EthernetCounts{
		Received: w[board.Received], BadFCS: w[board.BadFCS], Runts: w[board.Runts], Oversize: w[board.Oversize],
		ReceiveErrors: w[board.ReceiveErrors], ReceiveNoRoom: w[board.ReceiveNoRoom],
		Sent: w[board.Sent], SendNoRoom: w[board.SendNoRoom], DroppedDown: w[board.DroppedDown], Underruns: w[board.Underruns],
		LinkDowns: w[board.LinkDowns], ClockTicks: w[board.RXCTicks],
	}, err
}

// Divert makes all that the Ethernet ports receive skip the tables and come to the host, or ends that.
func (p *Port) Divert(on bool) error {
	r, err := p.ethernet()
	if err != nil {
		return err
	}
	var word uint32
	if on {
		word = 1
	}
	return r.store(r.set(board.EthernetDivert, word))
}

// Diverting says whether Divert is in force.
func (p *Port) Diverting() (bool, error) {
	r, err := p.ethernet()
	if err != nil {
		return false, err
	}
	words, err := r.read(board.EthernetDivert, 1)
	return words[0]&1 != 0, err
}

func (p *Port) ethernet() (registers, error) {
	if hello, _ := p.bridge(); hello.EthernetPorts == 0 {
		return registers{}, fmt.Errorf("%s: %w", p.path, ErrNoEthernet)
	}
	return p.registers()
}
