package main

import (
	"errors"
	"fmt"

	"fsngen/device"
	"fsngen/device/serial"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/internal/fpga/boardsim"
)

func wholeLoads(b *bench) error {
	stanford, err := corpusPath("routes/stanford.routes")
	if err != nil {
		return err
	}
	internet2, _ := corpusPath("routes/internet2.routes.gz")
	b.say("Bytes from the host to a simulated board in a whole load, with all framing and padding. *Table bytes* are the words that are")
	b.say("stored, each rounded up to whole bytes; *bus bytes* are four for each write. Repeats and leading zeros are not sent, so a share can")
	b.say("pass 100%%. The simulated line has %d clocks a bit, and needs more padding than a real one. Without bursts a write takes %d bytes.",
		board.MinClocksPerBit, board.RequestBytes(8))
	b.table("Design", "Board", "Bus writes", "Line bytes", "Table bytes over line bytes", "Bus bytes over line bytes", "Seconds at 115200 baud", "Without bursts")
	for _, c := range [][]string{
		{"campus", "hx8k-breakout", "--routes", "examples/campus.routes"},
		{"stanford", "hx8k-breakout", "--routes", stanford, "--lookup-clocks", "16"},
		{"stanford", "ulx3s-25f", "--routes", stanford},
		{"internet2", "ulx3s-85f", "--routes", internet2},
		{"general switch", "colorlight-5a-75b", "--blocks", "switch"},
	} {
		design, _, err := b.generate(append([]string{"--board", c[1]}, c[2:]...)...)
		if err != nil {
			return err
		}
		writes, sent, err := b.loadWhole(design)
		if err != nil {
			return err
		}
		share := func(bytes int) string { return fmt.Sprintf("%d%%", 100*bytes/sent) }
		seconds := func(bytes int) string { return fmt.Sprintf("%.2f", float64(bytes*board.BitsPerByte)/board.DefaultBaud) }
		b.row(c[0], c[1], len(writes), sent, share(tableBytes(design.Bus, writes)), share(4*len(writes)), seconds(sent), seconds(len(writes)*board.RequestBytes(8)))
	}
	return nil
}

// notingBus keeps the writes that pass through it.
type notingBus struct {
	*serial.Port
	writes []hdlgen.BusWrite
}

func (n *notingBus) WriteAll(writes []hdlgen.BusWrite) error {
	n.writes = append(n.writes, writes...)
	return n.Port.WriteAll(writes)
}

func (b *bench) loadWhole(design *hdlgen.Design) (writes []hdlgen.BusWrite, lineBytes int, err error) {
	simulated, err := boardsim.Start(b.ctx, design, boardsim.Options{})
	if err != nil {
		return nil, 0, err
	}
	defer func() { err = errors.Join(err, simulated.Close()) }()
	line, err := serial.Open(b.ctx, simulated.Path, 0, design)
	if err != nil {
		return nil, 0, err
	}
	defer line.Close()
	bus := &notingBus{Port: line}
	driver, err := device.Open(design, bus, device.Options{})
	if err != nil {
		return nil, 0, err
	}
	before := line.BytesSent()
	err = driver.Reload(hdlgen.Tables{})
	return bus.writes, line.BytesSent() - before, err
}

func tableBytes(bus hdlgen.Bus, writes []hdlgen.BusWrite) (bytes int) {
	for _, w := range writes {
		if window := w.Address >> (bus.IndexBits + 2); window > 0 {
			bytes += (bus.Windows[window-1].Width + 7) / 8
		}
	}
	return bytes
}
