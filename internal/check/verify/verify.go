// Package verify checks a design's Verilog, in simulation, against the golden model.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
	"fsngen/internal/sys/interrupt"
	"fsngen/internal/sys/progress"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	leastDefaultHeaders = 200_000
	batchHeaders        = 1 << 15
	// DefaultRandomTables is the usual value of Options.RandomTables.
	DefaultRandomTables = 8
	// DefaultUpdates is the usual value of Options.Updates.
	DefaultUpdates = 200
	// headersPerUpdate weighs an update on the progress bar.
	headersPerUpdate = 100
	// Large designs take long to load, so they get fewer random tables.
	maxTableWrites = 100_000
	// Clocks of waveform kept on either side of a failure, beyond the pipeline's own.
	waveformMargin = 1000
)

// The values of Options.Simulator.
const (
	Verilator = "verilator"
	Icarus    = "icarus"
)

// Options says how much to check.
type Options struct {
	// Headers is the lookups made in the boot tables. 0 means enough to try every edge of them.
	Headers int
	// Updates is the changes then made under traffic.
	Updates int
	// Changes, if set, are made under traffic before those.
	Changes *table.ChangeFile
	// AllowHolds lets an update encode a flow table afresh, which holds lookups.
	AllowHolds bool
	// RandomTables is how many other tables are then loaded over the bus and checked.
	RandomTables int
	Seed         uint64
	// Shard takes one part of those counts, with stimulus of its own.
	Shard Shard
	// Shrink looks for a few rules that show a wrong answer again.
	Shrink bool
	// Waveform names a VCD file for the clocks around the first failure, or the first clocks.
	Waveform string
	// Simulator is Verilator, which is the default, or Icarus.
	Simulator string
	// Netlist, if set, is simulated in place of the design's Verilog.
	Netlist *synth.Netlist
	// Held is what a board should hold, for each table that is given.
	Held     hdlgen.Tables
	Progress io.Writer
}

// Report is the outcome of a run. A run ends with the first batch that fails.
type Report struct {
	Seed       uint64 `json:"seed"`
	Shard      string `json:"shard,omitempty"`
	Headers    int    `json:"headers"`
	Updates    int    `json:"updates"`
	Mismatches int    `json:"mismatches"`
	// LookupsPerClock is the rate of the slowest stream, with input always valid and output ready.
	LookupsPerClock float64 `json:"lookups_per_clock"`
	// UpdateHeaders were looked up during the updates. Refused updates did not fit, and were dropped.
	UpdateHeaders int `json:"update_headers"`
	Refused       int `json:"refused"`
	// Changes is the lines of Options.Changes that were tried. Updates and Refused include them.
	Changes int `json:"changes,omitempty"`
	// Stalls is the clocks that lookups waited during hitless updates, and HeldClocks during others.
	Stalls     int `json:"stalls"`
	HeldClocks int `json:"held_clocks"`
	// RandomTables were loaded over the bus, and RandomHeaders looked up in them.
	RandomTables  int    `json:"random_tables"`
	RandomHeaders int    `json:"random_headers"`
	Clocks        uint64 `json:"clocks"`
	// Notes say what the run left untried, or took on trust.
	Notes []string `json:"notes,omitempty"`
	// Coverage holds, for each stream, the paths that its lookups took.
	Coverage map[string]fmt.Stringer `json:"coverage"`
	Failure  *Failure                `json:"failure,omitempty"`
	// Simulator is empty for a board. Netlist is set if that was simulated, and not the design's Verilog.
	Simulator string                `json:"simulator,omitempty"`
	Netlist   *synth.NetlistSummary `json:"netlist,omitempty"`

	// PlannedHeaders is the value of Options.Headers that repeats the run.
	PlannedHeaders int     `json:"-"`
	Phases         []Phase `json:"-"`
}

// Failure is the first thing found wrong. Header, Want and Got are set for a wrong answer.
type Failure struct {
	Cause  string `json:"cause"`
	Stream string `json:"stream,omitempty"`
	Table  string `json:"table,omitempty"`
	Header string `json:"header,omitempty"`
	Want   string `json:"want,omitempty"`
	Got    string `json:"got,omitempty"`
	Clock  uint64 `json:"clock"`
	// NotShrunk says why a search found no Shrunk.
	Shrunk    *Shrunk `json:"shrunk,omitempty"`
	NotShrunk string  `json:"not_shrunk,omitempty"`
}

// Run checks the design. A faulty design is a Report with a Failure, not an error.
func Run(ctx context.Context, design *hdlgen.Design, options Options) (*Report, error) {
	if err := checkListed(design, options.Changes); err != nil {
		return nil, err
	}
	report, err := run(ctx, design, options, nil)
	if err != nil || options.Waveform == "" {
		return report, err
	}
	// Tracing is slow and large, so a second run records only the clocks that matter.
	var clock, margin uint64
	if report.Failure != nil {
		clock = report.Failure.Clock
	}
	for _, stream := range design.Streams {
		margin = max(margin, waveformMargin+4*uint64(stream.Latency))
	}
	_, err = run(ctx, design, options, &verilator.Waveform{Path: options.Waveform, From: clock - min(clock, margin), To: clock + margin})
	return report, err
}

// session is one run of one simulator.
type session struct {
	design   *hdlgen.Design
	sim      *verilator.Simulator
	driver   *device.Device
	recorder *device.Recorder
	// tables is what the ledger began with, and booted says that those are the boot tables.
	tables hdlgen.Tables
	booted bool
	// asked is those of them that do not rest on the driver's word.
	asked  hdlgen.Tables
	ledger *ledger
	// refusals and tookOne say how changes to each kind of table have fared.
	refusals    map[string]int
	tookOne     map[string]bool
	interrupted func() error
	blocks      []block
	// thorough is how many lookups try every entry of the first tables.
	thorough int
	subjects []subject
	random   *rand.Rand
	report   *Report
	bar      *progress.Bar
	batches  int
	// listedUpdates is the updates that came from Options.Changes.
	listedUpdates int
	// tableWrites counts the bus writes that have loaded random tables.
	tableWrites int
	// wrongSubject and wrongKey are the lookup, if the first failure was a wrong answer.
	wrongSubject subject
	wrongKey     []byte
	// wrongFrame is their like for a switch.
	wrongFrame *wrongFrame
	// startAnother starts a second simulator of the same Verilog.
	startAnother func() (*verilator.Simulator, error)
}

func newSession(ctx context.Context, design *hdlgen.Design, options Options) *session {
	return &session{
		design: design, random: rand.New(rand.NewPCG(options.Seed, options.Shard.sequence())), recorder: &device.Recorder{Design: design},
		report:   &Report{Seed: options.Seed, Shard: options.Shard.String(), Coverage: map[string]fmt.Stringer{}},
		refusals: map[string]int{}, tookOne: map[string]bool{}, interrupted: ctx.Err,
	}
}

func run(ctx context.Context, design *hdlgen.Design, options Options, waveform *verilator.Waveform) (*Report, error) {
	s := newSession(ctx, design, options)
	s.report.Simulator = cmp.Or(options.Simulator, Verilator)
	setup := verilator.Setup{Icarus: options.Simulator == Icarus, QuietInReset: promisesQuietReset(design), Waveform: waveform, Progress: options.Progress}
	if options.Netlist != nil {
		setup.Verilog, s.report.Netlist = options.Netlist.Verilog, &options.Netlist.NetlistSummary
	}
	s.startAnother = func() (*verilator.Simulator, error) {
		return verilator.StartWith(ctx, design, verilator.Setup{Icarus: setup.Icarus, Verilog: setup.Verilog})
	}
	err := s.take(step{"build", func() error { return s.start(ctx, setup, options) }})
	if s.sim != nil {
		defer s.sim.Close()
	}
	if err != nil || s.report.Failure != nil {
		return s.report, err
	}
	steps := s.plan(options)
	defer s.bar.Done()
	for _, next := range steps {
		if err := s.take(next); err != nil {
			return s.report, err
		}
	}
	s.noteShortfalls(options)
	s.report.Updates += s.listedUpdates
	if s.report.Failure != nil && options.Shrink && waveform == nil {
		if err := s.shrink(s.report.Failure); !designsFault(err) {
			return s.report, err
		}
	}
	return s.report, nil
}

// start builds and boots the simulator while the golden model loads.
func (s *session) start(ctx context.Context, setup verilator.Setup, options Options) (err error) {
	started := make(chan error)
	go func() {
		var err error
		s.sim, err = verilator.StartWith(ctx, s.design, setup)
		started <- err
	}()
	_, err = interrupt.Abandon(ctx, func() (_ struct{}, err error) {
		if err := s.openBootLedger(); err != nil {
			return struct{}{}, err
		}
		if s.driver, err = device.Open(s.design, scriptBus{s.recorder, s}, device.Options{NeverHold: !options.AllowHolds}); err != nil {
			return struct{}{}, tableFaultf("the driver cannot open the boot tables: %w", err)
		}
		return struct{}{}, s.addBlocks(options.Shard)
	})
	return cmp.Or(<-started, err)
}

func designsFault(err error) bool {
	return errors.As(err, new(*verilator.RejectedError)) || errors.As(err, new(*verilator.StoppedError)) ||
		errors.As(err, new(*verilator.RefusedError)) || errors.As(err, new(tableFault))
}

func (s *session) fail(failure Failure) {
	s.report.Mismatches++
	if s.report.Failure == nil {
		s.report.Failure = &failure
	}
}

// failLookup is fail for a fault that one lookup showed.
func (s *session) failLookup(failure Failure, subject subject, key []byte) {
	if s.report.Failure == nil && failure.Cause == wrongAnswer {
		s.wrongSubject, s.wrongKey = subject, key
	}
	s.fail(failure)
}

// simulate runs a batch. It returns no outcome if the design broke a handshake.
func (s *session) simulate(batch verilator.Batch) (*verilator.Outcome, error) {
	outcome, err := s.sim.Run(batch)
	if err != nil {
		return nil, err
	}
	s.report.Clocks = outcome.FirstClock + uint64(outcome.Clocks)
	if outcome.Fault != "" {
		s.fail(Failure{Cause: outcome.Fault, Clock: s.report.Clocks})
		return nil, nil
	}
	return outcome, nil
}
