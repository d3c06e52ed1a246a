package pinlevel

import (
	"fsngen/device"
	"fsngen/golden"
	"fsngen/internal/fpga/board"
)

// Counts reads each port's counters over the serial line.
func (r *Rig) Counts() (counts [board.EthernetPorts]Counts, err error) {
	for i := range counts {
		c, err := r.Host.EthernetCounts(i + 1)
		if err != nil {
			return counts, err
		}
		for counter, count := range [board.PortCounters]uint32{
			board.Received: c.Received, board.BadFCS: c.BadFCS, board.Runts: c.Runts, board.Oversize: c.Oversize,
			board.ReceiveErrors: c.ReceiveErrors, board.ReceiveNoRoom: c.ReceiveNoRoom,
			board.Sent: c.Sent, board.SendNoRoom: c.SendNoRoom, board.DroppedDown: c.DroppedDown, board.Underruns: c.Underruns,
			board.RXCTicks: c.ClockTicks, board.LinkDowns: c.LinkDowns,
		} {
			counts[i][counter] = int(count)
		}
	}
	return counts, nil
}

// skipped reads how many frames the core has had no port for.
func (r *Rig) skipped() (uint32, error) {
	driver, err := device.Open(r.design, r.Host, device.Options{})
	if err != nil {
		return 0, err
	}
	verdicts, err := driver.Verdicts()
	return verdicts[golden.NoOutput], err
}
