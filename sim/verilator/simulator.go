package verilator

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fsngen/hdlgen"
)

// Simulator is a running design, fresh from reset with its boot images loaded.
type Simulator struct {
	ctx         context.Context
	channels    []channel
	pins        []hdlgen.Port
	quietClocks uint32
	// emptyFenceClocks is the most that a fence takes in an empty switch, or 0 for another design.
	emptyFenceClocks uint32
	process          *exec.Cmd
	stdin            io.WriteCloser
	to               *bufio.Writer
	from             *bufio.Reader
	messages         bytes.Buffer
	// icarus, if set, runs the design, and process is only the harness.
	icarus         *exec.Cmd
	icarusMessages bytes.Buffer
}

// Waveform asks for a VCD file of a range of clocks.
type Waveform struct {
	Path     string
	From, To uint64
}

// StoppedError says that the simulation ended by itself, as it does on a malformed boot image.
type StoppedError struct{ Output string }

func (e *StoppedError) Error() string { return "the simulation stopped: " + e.Output }

// Setup says what is simulated, and how. The zero Setup is the design's own Verilog in Verilator.
type Setup struct {
	// Icarus runs Icarus Verilog, which is slower and has four states. An X or a Z on a handshake,
	// or on what a valid handshake carries, is then an Outcome's Fault.
	Icarus bool
	// Verilog, if set, replaces the design's own, by file name. It has the same top module and ports.
	Verilog map[string][]byte
	// QuietInReset makes it a Fault if an input stream is ready during reset, or an output is valid before the first clock.
	QuietInReset bool
	Waveform     *Waveform
	Progress     io.Writer
}

// Start builds a design if need be, and runs it. waveform and progress may be nil.
func Start(ctx context.Context, design *hdlgen.Design, waveform *Waveform, progress io.Writer) (*Simulator, error) {
	return StartWith(ctx, design, Setup{Waveform: waveform, Progress: progress})
}

// StartWith is Start with a choice of simulator and of Verilog.
func StartWith(ctx context.Context, design *hdlgen.Design, setup Setup) (*Simulator, error) {
	s := &Simulator{ctx: ctx, channels: channels(design), pins: pins(design)}
	for _, stream := range design.Streams {
		s.quietClocks = max(s.quietClocks, uint32(2*stream.DrainClocks()))
		if stream.Frames {
			const busClocks = 32
			s.emptyFenceClocks = uint32(stream.Latency + busClocks)
		}
	}
	options := Options{Trace: setup.Waveform != nil, Verilog: setup.Verilog, Standalone: setup.Verilog != nil, Progress: setup.Progress}
	prepare := s.prepareVerilator
	if setup.Icarus {
		prepare = s.startIcarus
	}
	if err := prepare(design, options, setup.Waveform); err != nil {
		return nil, err
	}
	s.process.Args = slices.Insert(s.process.Args, 1, strconv.FormatBool(setup.QuietInReset))
	return s, s.startHarness(design.Dir)
}

func (s *Simulator) prepareVerilator(design *hdlgen.Design, options Options, waveform *Waveform) error {
	program, err := Build(s.ctx, design, options)
	if err != nil {
		return err
	}
	var args []string
	if waveform != nil {
		path, err := filepath.Abs(waveform.Path)
		if err = errors.Join(err, os.WriteFile(path, nil, 0o666)); err != nil {
			return err
		}
		args = []string{path, fmt.Sprint(waveform.From), fmt.Sprint(waveform.To)}
	}
	s.process = exec.CommandContext(s.ctx, program, args...)
	return nil
}

func (s *Simulator) startHarness(dir string) (err error) {
	// Icarus ends when the last copy of its pipe is closed, and that must be the harness's.
	for _, pipe := range s.process.ExtraFiles {
		defer pipe.Close()
	}
	s.process.Dir, s.process.Stderr = dir, &s.messages
	if s.stdin, err = s.process.StdinPipe(); err != nil {
		return err
	}
	stdout, err := s.process.StdoutPipe()
	if err != nil {
		return err
	}
	s.to, s.from = bufio.NewWriterSize(s.stdin, 1<<16), bufio.NewReaderSize(stdout, 1<<16)
	return s.process.Start()
}

// Run clocks the design through a batch.
func (s *Simulator) Run(batch Batch) (*Outcome, error) {
	err := s.send(s.to, batch)
	var outcome *Outcome
	if err == nil {
		outcome, err = s.receive(s.from)
	}
	if err == nil {
		return outcome, nil
	}
	err = errors.Join(s.Close(), err)
	if s.ctx.Err() != nil {
		return nil, s.ctx.Err()
	}
	if said := strings.TrimSpace(s.messages.String() + s.icarusMessages.String()); said != "" {
		return nil, &StoppedError{said}
	}
	return nil, &StoppedError{err.Error()}
}

// Close ends the simulation and completes its waveform. It may be called more than once.
func (s *Simulator) Close() error {
	if s.process.ProcessState != nil {
		return nil
	}
	_ = s.stdin.Close()
	err := s.process.Wait()
	if s.icarus != nil {
		err = errors.Join(err, s.icarus.Wait())
	}
	return err
}
