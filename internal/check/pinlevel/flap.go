package pinlevel

import (
	"math/rand/v2"
	"time"

	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

// Flap streams frames both ways while it unplugs a link, or changes its speed, so many times. The switch must send
// each frame out of the other port, if that is up. Every frame that the board took in must be accounted for.
func (r *Rig) Flap(random *rand.Rand, changes int) (Tallies, error) {
	// A link is back after about 600 µs, so some changes come before that and most after it.
	const longestCalm = int(1500 * time.Microsecond / Step)
	speeds := []int{1000, 1000, 1000, 100, 100, 10}
	calm := longestCalm / 8
	source := func() (Offer, bool) {
		length := boardsim.ShortestFrame + random.IntN(1<<random.IntN(11))
		return Offer{Frame: RandomFrame(random, length)}, changes > 0 || calm > 0
	}
	skippedBefore, err := r.skipped()
	if err != nil {
		return Tallies{}, err
	}
	tallies, err := r.Stream([board.EthernetPorts]Source{source, source}, func() {
		if calm--; calm > 0 || changes == 0 {
			return
		}
		calm, changes = random.IntN(longestCalm), changes-1
		port := 1 + random.IntN(board.EthernetPorts)
		r.ChangePHY(port, func(phy *boardsim.PHY) { phy.Plugged = false })
		r.ChangePHY(port, func(phy *boardsim.PHY) {
			phy.Plugged, phy.Speed = true, speeds[random.IntN(len(speeds))]
			phy.Faults = boardsim.Fault(random.IntN(2)) * boardsim.ClockRunsWhenDown
		})
	})
	if err != nil {
		return tallies, err
	}
	skipped, err := r.skipped()
	if err != nil {
		return tallies, err
	}
	return tallies, tallies.checkBooks(int(skipped - skippedBefore))
}

// checkBooks requires that the frames received were sent, dropped, or skipped by the core since their port was down.
func (all Tallies) checkBooks(skipped int) error {
	received, disposed := 0, skipped
	for i, t := range all {
		c := t.Counted
		received += c[board.Received]
		disposed += c[board.Sent] + c[board.SendNoRoom] + c[board.DroppedDown]
		// The board cannot tell whether the frame that was leaving as a link failed got through.
		if doubt := c[board.LinkDowns]; c[board.Sent] < t.Left-doubt || c[board.Sent] > t.Left+doubt {
			return faultf("port %d counted %d frames as sent while its link failed %d times, and its pins show %d", i+1, c[board.Sent], doubt, t.Left)
		}
	}
	if received != disposed {
		return faultf("the board counted %d frames as received, and %d as sent or dropped", received, disposed)
	}
	return nil
}
