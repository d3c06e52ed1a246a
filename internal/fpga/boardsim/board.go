// Package boardsim runs a design's board top in Verilator, bit by bit, behind a pseudo-terminal
// and models of its Ethernet PHYs.
package boardsim

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"fsngen/hdlgen"
	"fsngen/internal/control/softswitch"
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
	// Netlist, if set, runs in place of the design's Verilog and its board top.
	Netlist *Netlist
	// RealWaits keeps the bitstream's wait for its PHYs and its rate of MDIO, which take seconds to simulate.
	RealWaits bool
	// Ports plug Ethernet ports into links, each as N=LINK. Cable joins ports 1 and 2 to each other.
	Ports []string
	Cable bool
	// PHYs holds the first state of some ports' PHYs, by port.
	PHYs map[int]PHY
	// Watch, if set, is told of each burst on the RGMII pins. It must not call the Board.
	Watch func(Crossing)
	// Log, if set, is told of links that change, and of flawed frames that the board sends.
	Log func(format string, args ...any)
	// Progress, if set, is told of slow steps.
	Progress io.Writer
}

// Board is a running simulation.
type Board struct {
	// Path is the serial port. Hosts may come and go, at any baud rate.
	Path string

	orders *os.File
	done   chan time.Duration
	watch  func(Crossing)
	log    func(format string, args ...any)

	links      softswitch.Links
	panel      *softswitch.Panel
	cabled     bool
	closeLinks sync.Once
	// part names the PHYs, whose states changing guards.
	part     string
	phys     []PHY
	changing sync.Mutex

	stop context.CancelFunc
	// cause is why the simulation ended, and failure the same unless that was asked for.
	cause, failure error
	ended          chan struct{}
	workers        sync.WaitGroup
}

// Start builds the simulation if need be, and returns once it is out of reset and knows its links. It runs until
// Close, or until ctx ends.
func Start(ctx context.Context, design *hdlgen.Design, options Options) (*Board, error) {
	if err := errors.Join(checkChance("--drop", options.Drop), checkChance("--corrupt", options.Corrupt)); err != nil {
		return nil, err
	}
	b := &Board{done: make(chan time.Duration, 1), watch: options.Watch, log: options.Log, links: softswitch.Links{}, ended: make(chan struct{})}
	if b.log == nil {
		b.log = func(string, ...any) {}
	}
	ctx, b.stop = context.WithCancel(ctx)
	err := b.start(ctx, design, options)
	if err == nil {
		err = b.powerUp()
	}
	if err != nil {
		_ = b.Close() // err says why, if the simulation stopped
		return nil, err
	}
	b.workers.Go(func() { b.carry(ctx) })
	return b, nil
}

func (b *Board) start(ctx context.Context, design *hdlgen.Design, options Options) error {
	target, err := findBoard(design, options)
	if err != nil {
		return err
	}
	if err := b.plugIn(design, target, options); err != nil {
		return err
	}
	program, timing, err := build(ctx, design, target, options)
	if err != nil {
		return err
	}
	process := exec.CommandContext(ctx, program, timing.arguments(design, target)...)
	process.Dir = design.Dir
	return b.run(ctx, process, options)
}

func (b *Board) run(ctx context.Context, process *exec.Cmd, options Options) error {
	var messages bytes.Buffer
	process.Stderr = &messages
	rx, rxErr := process.StdinPipe()
	tx, txErr := process.StdoutPipe()
	theirOrders, orders, ordersErr := os.Pipe()
	reports, theirReports, reportsErr := os.Pipe()
	defer theirOrders.Close()
	defer theirReports.Close()
	if err := errors.Join(rxErr, txErr, ordersErr, reportsErr); err != nil {
		return err
	}
	process.ExtraFiles = []*os.File{theirOrders, theirReports}
	port, err := openTerminal()
	if err != nil {
		return errors.Join(fmt.Errorf("cannot make a pseudo-terminal: %w", err), orders.Close(), reports.Close())
	}
	if err := process.Start(); err != nil {
		return errors.Join(err, port.Close(), orders.Close(), reports.Close())
	}

	b.Path, b.orders = port.path(), orders
	// A relay fails only when an end closes, which Wait below reports.
	b.workers.Go(func() { _, _ = io.Copy(newNoise(rx, options, 0), port) })
	b.workers.Go(func() { _, _ = io.Copy(newNoise(port, options, 1), tx) })
	b.workers.Go(func() {
		defer close(b.ended)
		b.readReports(reports)
		err := process.Wait()
		if b.cause = ctx.Err(); b.cause == nil {
			b.failure = &verilator.StoppedError{Output: strings.TrimSpace(fmt.Sprintln(messages.String(), err))}
			b.cause = b.failure
		}
		b.stop()
		_ = errors.Join(port.Close(), orders.Close(), reports.Close())
	})
	return nil
}

// Wait blocks until the simulation ends, and reports an end that was not asked for.
func (b *Board) Wait() error {
	b.workers.Wait()
	b.closeLinks.Do(func() {
		for _, link := range b.links {
			_ = link.Close() // a capture is written unbuffered, so no frame is at stake
		}
	})
	return b.failure
}

// Close ends the simulation and removes the port. It may be called more than once.
func (b *Board) Close() error {
	b.stop()
	return b.Wait()
}
