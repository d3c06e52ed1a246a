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
	"strings"

	"fsngen/hdlgen"
)

// Simulator is a running design, fresh from reset with its boot images loaded.
type Simulator struct {
	ctx         context.Context
	channels    []channel
	pins        []hdlgen.Port
	quietClocks uint32
	process     *exec.Cmd
	stdin       io.WriteCloser
	to          *bufio.Writer
	from        *bufio.Reader
	messages    bytes.Buffer
}

// Waveform asks for a VCD file of a range of clocks.
type Waveform struct {
	Path     string
	From, To uint64
}

// StoppedError says that the simulation ended by itself, as it does on a malformed boot image.
type StoppedError struct{ Output string }

func (e *StoppedError) Error() string { return "the simulation stopped: " + e.Output }

// Start builds a design if need be, and runs it. waveform and progress may be nil.
func Start(ctx context.Context, design *hdlgen.Design, waveform *Waveform, progress io.Writer) (*Simulator, error) {
	program, err := Build(ctx, design, Options{Trace: waveform != nil, Progress: progress})
	if err != nil {
		return nil, err
	}
	var args []string
	if waveform != nil {
		path, err := filepath.Abs(waveform.Path)
		if err = errors.Join(err, os.WriteFile(path, nil, 0o666)); err != nil {
			return nil, err
		}
		args = []string{path, fmt.Sprint(waveform.From), fmt.Sprint(waveform.To)}
	}
	s := &Simulator{ctx: ctx, channels: channels(design), pins: pins(design), process: exec.CommandContext(ctx, program, args...)}
	for _, stream := range design.Streams {
		s.quietClocks = max(s.quietClocks, uint32(2*stream.DrainClocks()))
	}
	s.process.Dir, s.process.Stderr = design.Dir, &s.messages
	if s.stdin, err = s.process.StdinPipe(); err != nil {
		return nil, err
	}
	stdout, err := s.process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	s.to, s.from = bufio.NewWriterSize(s.stdin, 1<<16), bufio.NewReaderSize(stdout, 1<<16)
	return s, s.process.Start()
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
	if said := strings.TrimSpace(s.messages.String()); said != "" {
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
	return s.process.Wait()
}
