package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

// Back-pressure is random, so each stream runs this many times, and the clearest run is drawn.
const takes = 8

// tracer runs the short simulation that measures latency and records the ports.
type tracer struct {
	design *hdlgen.Design
	sim    *verilator.Simulator
	random *rand.Rand
}

// faultError is a broken handshake or a hang.
type faultError struct{ cause string }

func (e *faultError) Error() string { return e.cause }

func isDesignFault(err error) bool {
	return errors.As(err, new(*faultError)) || errors.As(err, new(*verilator.RejectedError)) || errors.As(err, new(*verilator.StoppedError))
}

// trace fills in the latencies and the exchanges. Only a waveform shows a valid that waits for its ready.
func (r *Report) trace(ctx context.Context, options Options) error {
	verilog, err := tracingPortsOnly(r.design)
	if err != nil {
		return err
	}
	vcd, err := os.CreateTemp("", "fsngen-report-*.vcd")
	if err != nil {
		return err
	}
	defer os.Remove(vcd.Name())
	defer vcd.Close()
	t := &tracer{design: r.design, random: rand.New(rand.NewPCG(options.Seed, 0))}
	setup := verilator.Setup{Verilog: verilog, Waveform: &verilator.Waveform{Path: vcd.Name(), To: math.MaxInt64}, Progress: options.Progress}
	if t.sim, err = verilator.StartWith(ctx, r.design, setup); err != nil {
		return err
	}
	defer t.sim.Close()

	var streams [][]*exchange
	for i, stream := range r.design.Streams {
		runs, err := t.exercise(stream, &r.Latencies[i])
		if err != nil {
			return err
		}
		streams = append(streams, runs)
	}
	if err := t.sim.Close(); err != nil {
		return err
	}
	all := slices.Concat(streams...)
	clocks, err := readVCD(vcd, func(clock uint64) bool {
		return slices.ContainsFunc(all, func(e *exchange) bool { return e.from <= clock && clock <= e.to })
	})
	if err != nil {
		return err
	}
	for _, e := range all {
		if err := e.read(clocks); err != nil {
			return err
		}
	}
	for _, runs := range streams {
		if len(runs) > 0 {
			r.exchanges = append(r.exchanges, slices.MaxFunc(runs, func(a, b *exchange) int { return a.clarity() - b.clarity() }))
		}
	}
	return nil
}

// tracingPortsOnly is the design's Verilog with a comment before each file that keeps the inner
// modules out of the waveform, and so out of the build.
func tracingPortsOnly(design *hdlgen.Design) (map[string][]byte, error) {
	files, err := design.VerilogFiles()
	if err != nil {
		return nil, err
	}
	verilog := map[string][]byte{}
	for i, name := range files {
		text, err := os.ReadFile(filepath.Join(design.Dir, name))
		if err != nil {
			return nil, err
		}
		comment := "/* verilator tracing_off */ "
		if name == design.Top+".v" {
			comment = "/* verilator tracing_on */ "
		}
		// The simulator reads them by name, and the number keeps the order of files.f.
		verilog[fmt.Sprintf("f%04d_%s", i, filepath.Base(name))] = append([]byte(comment), text...)
	}
	return verilog, nil
}

func (t *tracer) run(batch verilator.Batch) (*verilator.Outcome, error) {
	outcome, err := t.sim.Run(batch)
	if err == nil && outcome.Fault != "" {
		err = &faultError{outcome.Fault}
	}
	return outcome, err
}

func (t *tracer) probe(stream hdlgen.Stream) (p *probe, err error) {
	if stream.Frames {
		p, err = t.frameProbe()
	} else {
		p, err = lookupProbe(t.design, stream, t.random)
	}
	if err != nil || len(p.lent) == 0 {
		return p, err
	}
	recorder := &device.Recorder{Design: t.design}
	driver, err := device.Open(t.design, recorder, device.Options{})
	if err != nil {
		return nil, err
	}
	if driver.Apply(p.lent...) != nil {
		// A full table lends nothing, and is shown as it boots.
		p.note = ""
		return p, nil
	}
	var batch verilator.Batch
	for _, w := range recorder.Take() {
		batch.Script = append(batch.Script, verilator.Write(w.Address, w.Data))
	}
	_, err = t.run(batch)
	return p, err
}

// exercise times each sample alone, and then sends a few that share an output under back-pressure.
func (t *tracer) exercise(stream hdlgen.Stream, latency *Latency) (runs []*exchange, err error) {
	p, err := t.probe(stream)
	if err != nil {
		return nil, err
	}
	byOutput, busiest := make([][]sample, max(stream.Outputs, 1)), 0
	for _, s := range p.samples {
		batch, _ := t.batch(stream, []sample{s})
		outcome, err := t.run(batch)
		if err != nil {
			return nil, err
		}
		for n := range byOutput {
			if in, out := outcome.Crossed[stream.Input(0)], outcome.Crossed[stream.Output(n)]; len(out) > 0 {
				latency.add(int(out[0]) - int(in[0]))
				if byOutput[n] = append(byOutput[n], s); len(byOutput[n]) > len(byOutput[busiest]) {
					busiest = n
				}
			}
		}
	}
	shown := byOutput[busiest][:min(len(byOutput[busiest]), t.shownCount(stream))]
	for take := 0; take < takes && len(shown) > 0; take++ {
		batch, tags := t.batch(stream, shown)
		batch.Pace = verilator.Pace{Stall: 0.22, Burst: 2, Seed: t.random.Uint64()}
		// A gap within a frame would add to the latency that is drawn.
		if !stream.Frames {
			batch.Pace.Idle = 0.12
		}
		outcome, err := t.run(batch)
		if err != nil {
			return nil, err
		}
		in, out := stream.Input(0), stream.Output(busiest)
		if left := outcome.Crossed[out]; len(left) > 0 {
			runs = append(runs, &exchange{
				stream: stream, probe: p, samples: shown, tags: tags, in: side{prefix: in}, out: side{prefix: out},
				from: outcome.FirstClock, to: outcome.FirstClock + uint64(min(left[len(left)-1]+1, outcome.Clocks-1)),
			})
		}
	}
	return runs, nil
}

func (t *tracer) shownCount(stream hdlgen.Stream) int {
	if stream.Frames {
		return min(max(stream.KeyBits/64, 1), shownSamples)
	}
	return shownSamples
}

// batch sends samples to a stream's first input, and returns the tag of each.
func (t *tracer) batch(stream hdlgen.Stream, samples []sample) (batch verilator.Batch, tags []uint64) {
	var frames []verilator.Frame
	var beats []byte
	for i, s := range samples {
		if stream.Frames {
			frames, tags = append(frames, verilator.Frame{InPort: s.inPort, Data: s.data}), append(tags, verilator.FrameTag(t.design, i))
			continue
		}
		tags = append(tags, uint64(i+1)&(1<<stream.UserBits-1))
		beats = append(beats, verilator.Beats(stream, s.data, func(int) uint64 { return tags[i] })...)
	}
	if stream.Frames {
		beats, _ = verilator.FrameBeats(t.design, frames)
	}
	return verilator.Batch{Inputs: map[string][]byte{stream.Input(0): beats}}, tags
}

func (l *Latency) add(clocks int) {
	l.Least, l.Most, l.Samples = min(cmp.Or(l.Least, clocks), clocks), max(l.Most, clocks), l.Samples+1
}
