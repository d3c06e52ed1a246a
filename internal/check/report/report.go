// Package report describes a design, and what simulation and synthesis found, on one HTML page.
package report

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/check/verify"
	"fsngen/internal/fpga/synth"
)

// Options says how much is checked for a report.
type Options struct {
	// NoSimulation needs no tools, and checks nothing.
	NoSimulation bool
	// Headers and Seed are as in verify.Options.
	Headers  int
	Seed     uint64
	Progress io.Writer
}

// The values of Report.Verdict.
const (
	Passed    = "passed"
	Failed    = "failed"
	Unchecked = "unchecked"
)

// Report is what was found out about a design.
type Report struct {
	Top string `json:"top"`
	// Identity is what the IDENTITY register reads. Sources is a hash of the Verilog and boot images as they stand.
	Identity string `json:"identity"`
	Sources  string `json:"sources"`
	// Altered names the files that are not as they were generated.
	Altered      []string       `json:"altered,omitempty"`
	Verdict      string         `json:"verdict"`
	Verification *verify.Report `json:"verification,omitempty"`
	Latencies    []Latency      `json:"latencies"`
	Predicted    Prediction     `json:"predicted"`
	Builds       []Build        `json:"builds"`
	// Fault is why the simulation for the timing diagrams could not be finished.
	Fault string `json:"fault,omitempty"`

	design    *hdlgen.Design
	exchanges []*exchange
}

// Latency is a stream's clocks from the first beat in to the first beat out.
type Latency struct {
	Stream string `json:"stream"`
	Stated int    `json:"stated"`
	// Least and Most were measured on Samples lookups or frames, each alone in the design.
	Least   int `json:"least,omitempty"`
	Most    int `json:"most,omitempty"`
	Samples int `json:"samples"`
}

// Prediction is the size that generation expected. A folder from an older release has no LUTs.
type Prediction struct {
	Board     string `json:"board"`
	LUTs      int    `json:"luts,omitempty"`
	CoreLUTs  int    `json:"core_luts,omitempty"`
	BlockRAMs int    `json:"block_rams"`
}

// New examines a design. A faulty one is a Report whose Verdict is Failed, not an error.
func New(ctx context.Context, design *hdlgen.Design, options Options) (*Report, error) {
	sources, err := synth.Sources(design)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Top: design.Top, Identity: fmt.Sprintf("0x%08x", design.Bus.Identity), Sources: sources, Verdict: Unchecked,
		Altered:   design.Altered(slices.Sorted(maps.Keys(design.Files))),
		Predicted: Prediction{design.Board, design.PredictedLUTs, design.PredictedCoreLUTs, design.PredictedBlockRAMs},
		Builds:    readBuilds(design, sources), design: design,
	}
	for _, stream := range design.Streams {
		r.Latencies = append(r.Latencies, Latency{Stream: stream.Name, Stated: stream.Latency})
	}
	if options.NoSimulation {
		return r, nil
	}
	if err := r.simulate(ctx, options); err != nil {
		return nil, err
	}
	if now, _ := synth.Sources(design); now != sources {
		return nil, fmt.Errorf("%s changed while it was simulated; run fsngen report again", design.Dir)
	}
	return r, nil
}

func (r *Report) simulate(ctx context.Context, options Options) (err error) {
	effort := verify.Options{Headers: options.Headers, Seed: options.Seed, Progress: options.Progress}
	effort.Updates, effort.RandomTables = verify.UsualEffort(r.design, verify.Verilator)
	if r.Verification, err = verify.Run(ctx, r.design, effort); err != nil {
		return err
	}
	if err := r.trace(ctx, options); isDesignFault(err) {
		r.Fault = err.Error()
	} else if err = errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	if r.Verdict = Passed; r.Verification.Failure != nil || r.Fault != "" {
		r.Verdict = Failed
	}
	return nil
}
