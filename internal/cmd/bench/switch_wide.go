package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"

	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

const (
	// On the wire a frame also takes a preamble and a gap. Sizes here count what crosses the bus, as if that held the check sequence.
	wireOverhead = 20
	lineRateBits = 25e9
	timedFrames  = 512
	longestTimed = 1518
)

func wideSwitch(b *bench) error {
	design, built, err := b.builtSwitch(append([]string{"--data-bits", "256"}, routerFlags...), "--core", "--freq", "125")
	if err != nil {
		return err
	}
	sim, err := verilator.Start(b.ctx, design, nil, io.Discard)
	if err != nil {
		return err
	}
	defer sim.Close()
	b.say("The example router with `--data-bits 256` on ulx3s-85f, after `fsngen verify --updates 600`: `fsngen synth --core --freq 125`.")
	b.table(builtSwitchTitles...)
	b.row(builtSwitchCells(built, design.PredictedCoreLUTs)...)

	b.say("\nBack-to-back TCP frames of many connections pass the access list, lose one from their TTL, are routed to a select group, and get both " +
		"addresses of its bucket. Clocks a frame are simulated, and the rates are those at the clock above. Line rate allows 20 bytes between frames.")
	b.table("Bytes", "Clocks a frame", "Million frames a second", "25 GbE line rate", "Gb/s")
	var reached, line plotter.XYs
	least, leastAt := 0.0, 0
	for size := 64; size <= longestTimed; size++ {
		// The rate steps where a frame needs another beat, and the parsers' time grows up to 256 bytes.
		if size > 320 && size%32 > 1 && size != 1500 {
			continue
		}
		clocks, err := clocksPerRoutedFrame(sim, design, size)
		if err != nil {
			return err
		}
		rate, needed := built.FmaxMHz/clocks, lineRateBits/1e6/float64(8*(size+wireOverhead))
		reached, line = append(reached, plotter.XY{X: float64(size), Y: rate}), append(line, plotter.XY{X: float64(size), Y: needed})
		if leastAt == 0 || rate/needed < least {
			least, leastAt = rate/needed, size
		}
		if slices.Contains([]int{64, 65, 97, 129, 257, 512, 1500}, size) {
			b.row(size, clocks, rate, needed, rate*float64(8*size)/1e3)
		}
	}
	b.say("\nThe least margin is at %d bytes, with %.0f%% of line rate.\n\n![Rate against frame size](switch-rate.svg)", leastAt, 100*least)
	return plotRates(reached, line)
}

// clocksPerRoutedFrame times the second half of a burst, by when the queues have settled.
func clocksPerRoutedFrame(sim *verilator.Simulator, design *hdlgen.Design, size int) (float64, error) {
	frames := make([]verilator.Frame, timedFrames)
	for i := range frames {
		frames[i] = verilator.Frame{InPort: 1, Data: uplinkFrame(size, uint16(i))}
	}
	beats, count := verilator.FrameBeats(design, frames)
	outcome, err := sim.Run(verilator.Batch{Inputs: map[string][]byte{verilator.FramesIn: beats}, Pins: verilator.PortsDown(design, nil)})
	if err != nil {
		return 0, err
	}
	sent, err := outcome.SentFrames(design)
	unedited := func(f verilator.SentFrame) bool { return f.Data[0] != 2 || f.Data[6] != 2 || f.Data[ttlAt] != ttl-1 }
	if err != nil || len(sent) != timedFrames || slices.ContainsFunc(sent, unedited) {
		return 0, errors.Join(err, fmt.Errorf("frames of %d bytes were not all routed and edited", size))
	}
	left := outcome.Crossed[verilator.FramesOut]
	return float64(left[count-1]-left[count/2-1]) / (timedFrames / 2), nil
}

const ttlAt, ttl = 22, 64

// uplinkFrame is HTTPS from the example's office to a network behind both uplinks.
func uplinkFrame(size int, sourcePort uint16) []byte {
	frame := append(make([]byte, 12), 0x08, 0x00, 0x45, 0)
	frame = binary.BigEndian.AppendUint16(frame, uint16(size-14))
	frame = append(frame, 0, 0, 0, 0, ttl, 6, 0, 0, 10, 1, 0, 5, 198, 51, 100, 9)
	frame = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(frame, sourcePort), 443)
	return append(frame, make([]byte, size-len(frame))...)
}

func plotRates(reached, line plotter.XYs) error {
	chart := plot.New()
	chart.X.Label.Text, chart.Y.Label.Text, chart.Legend.Top = "Bytes in a frame", "Million frames a second", true
	chart.X.Scale, chart.Y.Scale = plot.LogScale{}, plot.LogScale{}
	chart.X.Tick.Marker, chart.Y.Tick.Marker = ticksAt(64, 128, 256, 512, 1024, 1500), ticksAt(2, 5, 10, 20, 40)
	chart.Add(plotter.NewGrid())
	if err := plotutil.AddLines(chart, "The example router at 256 bits", reached, "25 GbE line rate", line); err != nil {
		return err
	}
	return chart.Save(16*vg.Centimeter, 10*vg.Centimeter, "docs/switch-rate.svg")
}

func ticksAt(values ...float64) (ticks plot.ConstantTicks) {
	for _, value := range values {
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	return ticks
}
