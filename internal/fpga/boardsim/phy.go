package boardsim

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// Speeds are those of a link, in Mb/s.
var Speeds = []int{1000, 100, 10}

// Fault is a set of things that are wrong with a PHY or its tracks.
type Fault uint32

// The faults. Receiving and sending are the board's.
const (
	NoMDIO Fault = 1 << iota
	NoClock
	HalfDuplex
	ReceivesNothing
	GarblesReceived
	SendsNothing
	GarblesSent
	// ClockRunsWhenDown is the way of some sound PHYs: RXC slows to 2.5 MHz, and does not stop.
	ClockRunsWhenDown
)

// PHY is the state of a port's transceiver. The zero value is a sound one, with nothing plugged in.
type PHY struct {
	// Plugged says that there is a link partner. A link or the cable decides that for its own ports at the start.
	Plugged bool
	// Speed is the partner's best, in Mb/s; 0 means 1000.
	Speed int
	// PPM is how fast its clock runs, in parts per million.
	PPM    float64
	Faults Fault
	// Address is its place on MDIO; 0 means the port's number.
	Address int
}

// Mbps is the speed of its link when that is up.
func (p PHY) Mbps() int { return cmp.Or(p.Speed, Speeds[0]) }

// phyIDs are registers 2 and 3 of each part.
var phyIDs = map[string]uint32{"B50612D": 0x03625e62, "RTL8211F": 0x001cc916}

func (p PHY) settings(port int, part string) []byte {
	var mbps int
	if p.Plugged {
		mbps = p.Mbps()
	}
	words, _ := binary.Append(nil, binary.NativeEndian, []uint32{
		uint32(mbps), uint32(cmp.Or(p.Address, port)), phyIDs[part], uint32(p.Faults), uint32(int32(math.Round(p.PPM * 1000))),
	})
	return words
}

func (p PHY) check() error {
	if !slices.Contains(Speeds, p.Mbps()) {
		return fmt.Errorf("a link cannot run at %d Mb/s; choose 1000, 100 or 10", p.Speed)
	}
	return nil
}

// AtSpeeds returns sound PHYs for the speeds of some ports, as --speed gives them.
func AtSpeeds(speeds map[string]int) (map[int]PHY, error) {
	phys := map[int]PHY{}
	for digits, speed := range speeds {
		port, err := strconv.Atoi(digits)
		if err != nil || speed == 0 {
			return nil, fmt.Errorf("--speed %s=%d: write a port's number and 1000, 100 or 10, such as 2=100", digits, speed)
		}
		phys[port] = PHY{Speed: speed}
	}
	return phys, nil
}

// PHY returns the state of a port's PHY.
func (b *Board) PHY(port int) PHY {
	b.changing.Lock()
	defer b.changing.Unlock()
	return b.phys[port-1]
}

// ChangePHY alters a port's PHY at once. Another speed takes the link down, and up again once the board has seen that.
func (b *Board) ChangePHY(port int, change func(*PHY)) {
	b.changing.Lock()
	defer b.changing.Unlock()
	change(&b.phys[port-1])
	for i, phy := range b.phys {
		if b.cabled && i < cabledPorts {
			other := b.phys[1-i]
			phy.Plugged, phy.Speed = phy.Plugged && other.Plugged, min(phy.Mbps(), other.Mbps())
		}
		b.order(header{Kind: orderConfigure, Port: uint32(i)}, phy.settings(i+1, b.part))
	}
}
