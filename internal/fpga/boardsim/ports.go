package boardsim

import (
	"context"
	"errors"
	"fmt"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/control/softswitch"
)

// cabledPorts is how many ports, from the first, the cable joins.
const cabledPorts = 2

// EthernetPorts is how many ports a design has on a board.
func EthernetPorts(design *hdlgen.Design, target constraints.Board) int {
	if design.Switch == nil {
		return 0
	}
	return len(target.Ethernet.Ports)
}

// plugIn checks what the options ask of the Ethernet ports, and opens their links.
func (b *Board) plugIn(design *hdlgen.Design, target constraints.Board, options Options) error {
	ports := EthernetPorts(design, target)
	if ports == 0 && (options.Cable || len(options.Ports)+len(options.PHYs) > 0) {
		return fmt.Errorf("%s has no Ethernet on %s; generate it with --blocks switch --board colorlight-5a-75b", design.Dir, target.Name)
	}
	exists := func(port int) error {
		if port < 1 || port > ports {
			return fmt.Errorf("%s has no Ethernet port %d; choose 1 to %d", target.Name, port, ports)
		}
		return nil
	}
	b.phys, b.part, b.cabled = make([]PHY, ports), target.Ethernet.PHY, options.Cable
	for port, phy := range options.PHYs {
		if err := errors.Join(exists(port), phy.check()); err != nil {
			return err
		}
		b.phys[port-1] = phy
	}
	if options.Cable {
		b.phys[0].Plugged, b.phys[1].Plugged = true, true
	}
	err := b.links.Open(options.Ports, func(port int) error {
		if options.Cable && port >= 1 && port <= cabledPorts {
			return fmt.Errorf("the cable is in port %d; leave out --cable or --port", port)
		}
		return exists(port)
	})
	b.panel = softswitch.NewPanel(ports, b.links)
	return err
}

// powerUp returns once the board is out of reset, and knows its links.
func (b *Board) powerUp() error {
	if b.cabled {
		b.order(header{Kind: orderCable}, nil)
	}
	for port := 1; port <= len(b.phys); port++ {
		b.ChangePHY(port, func(phy *PHY) {
			if b.links[port] != nil {
				phy.Plugged = b.panel.Up(port)
			}
		})
	}
	return b.Settle()
}

// carry moves frames between the links and the PHYs until ctx ends.
func (b *Board) carry(ctx context.Context) { b.panel.Run(ctx, jacks{b}, b.log) }

// crossed passes a frame on to its link, unless a real partner would drop it.
func (b *Board) crossed(c Crossing) {
	if b.watch != nil {
		b.watch(c)
	}
	switch {
	case !c.Left || c.Flaws == LinkLost:
	case c.Flaws != 0:
		b.log("port %d sent a frame with %s", c.Port, c.Flaws)
	default:
		b.panel.Send(c.Port, c.Frame)
	}
}

// jacks is the board as its links see it.
type jacks struct{ *Board }

func (j jacks) Inject(port int, frame []byte) { j.Receive(port, NewBurst(Padded(frame))) }

func (j jacks) SetPortUp(port int, up bool) { j.ChangePHY(port, func(phy *PHY) { phy.Plugged = up }) }
