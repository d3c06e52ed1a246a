package loopback

import (
	"fmt"

	"fsngen/device/serial"
	"fsngen/internal/fpga/board"
)

// Part is what has failed.
type Part string

// The parts. A cable joins one port's transmitter to the other's receiver, so it takes more evidence to tell those two apart.
const (
	Link              Part = "link"
	Receive           Part = "receive"
	Transmit          Part = "transmit"
	TransmitOrReceive Part = "transmit or receive"
)

// Fault is one thing that is wrong. For TransmitOrReceive, Port is the sender.
type Fault struct {
	Part    Part     `json:"part"`
	Port    int      `json:"port"`
	Symptom string   `json:"symptom"`
	Try     []string `json:"try"`
}

const (
	checkBoard  = "check that --board names this board and its revision, since others have other pins and PHYs"
	checkTiming = "check that fsngen synth met timing on every clock"
	otherCable  = "try another cable, with all four pairs"
)

var (
	moveRxDelay = fmt.Sprintf("build with fsngen synth --rx-delay 0, then 40, then 120 (taps of 25 ps; the default is %d), and flash each", board.DefaultRxDelayTaps)
	moveTxDelay = "build with fsngen synth --tx-delay 40, then 80, then 120 (taps of 25 ps; the default is 0), and flash each"
)

func linkFaults(links []serial.Link) []Fault {
	faults := []Fault{}
	for _, link := range links {
		if symptom, try := linkTrouble(link); !link.Up {
			faults = append(faults, Fault{Link, link.Port, symptom, try})
		}
	}
	return faults
}

// WhyDown says what keeps an Ethernet port down.
func WhyDown(link serial.Link) string {
	symptom, _ := linkTrouble(link)
	return symptom
}

func linkTrouble(link serial.Link) (symptom string, try []string) {
	switch {
	case !link.PHYFound && link.ClockMbps == 0:
		return "no PHY answers on MDIO, and no receive clock comes", []string{"switch the board off and on", checkBoard}
	case !link.PHYFound:
		return "no PHY answers on MDIO, although the receive clock runs", []string{checkBoard}
	case !link.Carrier:
		return "the PHY has no link", []string{"plug one cable into both ports", otherCable}
	case !link.FullDuplex:
		return "the link is half duplex", []string{"join the ports directly, with no hub between them", otherCable}
	case link.ClockMbps == 0:
		return "the PHY has a link, but its receive clock does not reach the FPGA", []string{checkBoard}
	case link.ClockMbps != link.Mbps:
		return fmt.Sprintf("the PHY reports %d Mb/s, but its receive clock is that of %d Mb/s", link.Mbps, link.ClockMbps), []string{checkBoard}
	}
	return "the link has only just come up", []string{"run the test again", otherCable}
}

func (d Direction) faults() []Fault {
	if d.Intact == d.Frames {
		return nil
	}
	sender, receiver := d.sender[1], d.receiver[1]
	one := func(part Part, port int, symptom string, try ...string) []Fault {
		return []Fault{{part, port, symptom, try}}
	}
	lost := d.Frames - d.Intact
	switch accepted := int(receiver.Received + receiver.ReceiveNoRoom - d.receiver[0].Received - d.receiver[0].ReceiveNoRoom); {
	case sender.LinkDowns != d.sender[0].LinkDowns:
		return one(Link, d.From, "the link went down during the test", otherCable)
	case receiver.LinkDowns != d.receiver[0].LinkDowns:
		return one(Link, d.To, "the link went down during the test", otherCable)
	case sender.Underruns != d.sender[0].Underruns:
		return one(Transmit, d.From, "the core's clock is too slow to feed the link", "build with a higher fsngen synth --freq")
	case d.Left < d.Frames:
		return one(Transmit, d.From, fmt.Sprintf("only %d of %d frames left the FPGA", d.Left, d.Frames), checkTiming)
	case d.Altered > 0:
		return one(TransmitOrReceive, d.From, fmt.Sprintf("%d frames changed under a good check sequence, so inside the FPGA", d.Altered), checkTiming)
	case accepted >= d.Frames:
		return one(Receive, d.To, fmt.Sprintf("%d frames passed the port's checks, and were lost inside the FPGA", lost), checkTiming)
	}
	return []Fault{d.faultOnTheWire()}
}

// faultOnTheWire weighs what the receiver made of other frames since the board started.
func (d Direction) faultOnTheWire() Fault {
	symptom := fmt.Sprintf("of %d frames from port %d, %d reached port %d intact and %d damaged", d.Frames, d.From, d.Intact, d.To, d.Damaged)
	before := d.receiver[0]
	switch good := before.Received + before.ReceiveNoRoom; {
	case d.Intact > 0:
		// A path that works at times has worked at times before, so its past says nothing.
		return Fault{TransmitOrReceive, d.From, symptom, []string{otherCable, moveRxDelay, moveTxDelay}}
	case good > 0:
		symptom += fmt.Sprintf("; port %d received %d good frames earlier", d.To, good)
		return Fault{Transmit, d.From, symptom, []string{moveTxDelay, checkBoard}}
	case damaged(before) > d.sender[0].Sent:
		symptom += fmt.Sprintf("; port %d has found every frame from other senders damaged too", d.To)
		return Fault{Receive, d.To, symptom, []string{moveRxDelay, checkBoard}}
	}
	tellApart := fmt.Sprintf("to tell which, plug port %d into a computer that sends a few dozen frames, put the cable back without restarting the board, and test again; "+
		"if fsngen status counts none of those frames at all, receive has failed", d.To)
	return Fault{TransmitOrReceive, d.From, symptom, []string{tellApart, moveRxDelay, moveTxDelay, checkBoard}}
}
