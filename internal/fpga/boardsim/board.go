// Package boardsim runs a design's board top in Verilator, bit by bit, behind a pseudo-terminal.
package boardsim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"sync"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
	"fsngen/sim/verilator"
)

// Options steer a simulated board. The zero value is the Verilog as it stands, on a clean line.
type Options struct {
	// Bitstream runs the routed iCE40 design from the design's synth folder.
	Bitstream bool
	// Board names the board; empty means the design's.
	Board string
	// Drop and Corrupt are the chances that a byte, in either direction, is lost or altered.
	Drop, Corrupt float64
	Seed          uint64
	// Progress, if set, is told of slow steps.
	Progress io.Writer
}

// Board is a running simulation.
type Board struct {
	// Path is the serial port. Hosts may come and go, at any baud rate.
	Path string

	stop    context.CancelFunc
	ended   chan struct{}
	failure error
}

// Start builds the simulation if need be, and returns once it is out of reset. It runs until Close,
// or until ctx ends.
func Start(ctx context.Context, design *hdlgen.Design, options Options) (*Board, error) {
	if err := errors.Join(checkChance("--drop", options.Drop), checkChance("--corrupt", options.Corrupt)); err != nil {
		return nil, err
	}
	program, timing, err := build(ctx, design, options)
	if err != nil {
		return nil, err
	}
	quietClocks := board.TimeoutClocks(design) + 4*board.BitsPerByte*timing.clocksPerBit
	// Twice the reset allows for the clocks before and after it.
	bootClocks := 2 << timing.resetBits
	ctx, stop := context.WithCancel(ctx)
	process := exec.CommandContext(ctx, program, strconv.Itoa(timing.clocksPerBit), strconv.Itoa(quietClocks), strconv.Itoa(bootClocks))
	process.Dir = design.Dir
	b := &Board{stop: stop, ended: make(chan struct{})}
	if err := b.run(ctx, process, options); err != nil {
		stop()
		return nil, err
	}
	return b, nil
}

func (b *Board) run(ctx context.Context, process *exec.Cmd, options Options) error {
	var messages bytes.Buffer
	process.Stderr = &messages
	rx, rxErr := process.StdinPipe()
	tx, txErr := process.StdoutPipe()
	if err := errors.Join(rxErr, txErr); err != nil {
		return err
	}
	port, err := openTerminal()
	if err != nil {
		return fmt.Errorf("cannot make a pseudo-terminal: %w", err)
	}
	if err := process.Start(); err != nil {
		return errors.Join(err, port.Close())
	}
	stopped := func(err error) error {
		return &verilator.StoppedError{Output: strings.TrimSpace(fmt.Sprintln(messages.String(), err))}
	}
	if _, err := tx.Read(make([]byte, 1)); err != nil {
		return errors.Join(stopped(process.Wait()), port.Close())
	}

	b.Path = port.path()
	var relays sync.WaitGroup
	// A relay fails only when an end closes, which Wait below reports.
	relays.Go(func() { _, _ = io.Copy(newNoise(rx, options, 0), port) })
	relays.Go(func() { _, _ = io.Copy(newNoise(port, options, 1), tx) })
	go func() {
		defer close(b.ended)
		if err := process.Wait(); ctx.Err() == nil {
			b.failure = stopped(err)
		}
		_ = port.Close()
		relays.Wait()
	}()
	return nil
}

// Wait blocks until the simulation ends, and reports an end that was not asked for.
func (b *Board) Wait() error {
	<-b.ended
	return b.failure
}

// Close ends the simulation and removes the port. It may be called more than once.
func (b *Board) Close() error {
	b.stop()
	return b.Wait()
}
