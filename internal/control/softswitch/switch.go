// Package softswitch keeps a simulated switch running, and joins its ports to captures, sockets and TAP devices.
package softswitch

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/sim/verilator"
)

const (
	// inputFrames and outputFrames are the depths of the shared input queue and of each port's output queue.
	inputFrames, outputFrames = 256, 1024
	// A batch is kept short, since table updates wait for it.
	batchFrames, batchBytes = 64, 1 << 17
	longestFrame            = 1<<16 - 1
)

// Observer is told what concerns a controller. Its methods must not block.
type Observer interface {
	PacketIn(sent verilator.SentFrame)
	SetPortUp(port int, up bool)
}

// Switch is a design's Verilog in a simulator, which is clocked whenever frames wait.
type Switch struct {
	// Mutex must be held around every use of Simulator while Run runs.
	sync.Mutex
	Simulator *verilator.Simulator
	// Rested, if set, is told before each batch how long it is since the last, with Mutex held. The simulator's own clock stands still meanwhile.
	Rested    func(time.Duration) error
	lastBatch time.Time

	design   *hdlgen.Design
	panel    *Panel
	input    chan verilator.Frame
	stopped  chan struct{}
	observer Observer
}

// Start boots a switch with links on some of its ports. The others are up, and lead nowhere.
// The links remain the caller's to close. progress may be nil.
func Start(ctx context.Context, design *hdlgen.Design, links map[int]Link, progress io.Writer) (*Switch, error) {
	if design.Switch == nil {
		return nil, fmt.Errorf("%s has no switch; generate it with --blocks switch", design.Dir)
	}
	s := &Switch{design: design, input: make(chan verilator.Frame, inputFrames), stopped: make(chan struct{})}
	for number := range links {
		if err := CheckPort(design, number); err != nil {
			return nil, err
		}
	}
	s.panel = NewPanel(design.Switch.Ports, links)
	var err error
	if s.Simulator, err = verilator.Start(ctx, design, nil, progress); err != nil {
		return nil, err
	}
	return s, nil
}

// CheckPort refuses a port that a switch lacks.
func CheckPort(design *hdlgen.Design, number int) error {
	if number == golden.LocalPort && !design.Switch.Managed {
		return fmt.Errorf("%s has no LOCAL port; generate it with --actions port_mod", design.Dir)
	} else if number != golden.LocalPort && (number < 1 || number > design.Switch.Ports) {
		return fmt.Errorf("%s has no port %d; choose 1 to %d, or generate it with more --ports", design.Dir, number, design.Switch.Ports)
	}
	return nil
}

// Close ends the simulation.
func (s *Switch) Close() error { return s.Simulator.Close() }

// Run forwards frames until ctx ends or the simulator fails. It may be called once. A link that
// fails is logged, and costs only its port.
func (s *Switch) Run(ctx context.Context, observer Observer, log func(format string, args ...any)) error {
	s.observer = observer
	ctx, cancel := context.WithCancel(ctx)
	var links sync.WaitGroup
	defer links.Wait()
	defer close(s.stopped)
	defer cancel()
	links.Go(func() { s.panel.Run(ctx, s, log) })
	for {
		select {
		case <-ctx.Done():
			return nil
		case first := <-s.input:
			if err := s.forward(s.gather(first)); err != nil && ctx.Err() == nil {
				return err
			}
		}
	}
}

// gather adds whatever else is waiting, since a batch costs little more than a frame.
func (s *Switch) gather(first verilator.Frame) []verilator.Frame {
	frames, most := []verilator.Frame{first}, min(batchFrames, verilator.DistinctTags(s.design))
	for bytes := len(first.Data); len(frames) < most && bytes < batchBytes && len(s.input) > 0; {
		frame := <-s.input
		frames, bytes = append(frames, frame), bytes+len(frame.Data)
	}
	return frames
}

func (s *Switch) forward(frames []verilator.Frame) error {
	beats, _ := verilator.FrameBeats(s.design, frames)
	outcome, err := s.run(verilator.Batch{
		Inputs: map[string][]byte{verilator.FramesIn: beats},
		Pins:   map[string][]byte{"port_up": s.portsUp()},
	})
	if err != nil {
		return err
	}
	outputs, err := outcome.OutputsByFrame(s.design, len(frames))
	if err != nil {
		return &verilator.StoppedError{Output: err.Error() + "; run fsngen verify"}
	}
	for _, copies := range outputs {
		for _, sent := range copies {
			if sent.Port == 0 {
				s.observer.PacketIn(sent)
			} else {
				s.Send(int(sent.Port), sent.Data)
			}
		}
	}
	return nil
}

func (s *Switch) run(batch verilator.Batch) (*verilator.Outcome, error) {
	s.Lock()
	defer s.Unlock()
	rest := time.Since(s.lastBatch)
	if s.lastBatch = time.Now(); s.Rested != nil {
		if err := s.Rested(rest); err != nil {
			return nil, err
		}
	}
	return s.Simulator.Run(batch)
}

func (s *Switch) portsUp() []byte {
	bits := make([]byte, (s.design.Switch.Ports+7)/8)
	for i := range s.design.Switch.Ports {
		if s.panel.Up(i + 1) {
			bits[i/8] |= 1 << (i % 8)
		}
	}
	return bits
}

// Send queues a frame on a port, past the tables. It never waits: a full queue drops the frame.
func (s *Switch) Send(port int, frame []byte) { s.panel.Send(port, frame) }

// SetPortUp passes a link's state on to the observer.
func (s *Switch) SetPortUp(port int, up bool) { s.observer.SetPortUp(port, up) }

// Inject queues a frame for the tables, and keeps it. It waits while the queue is full.
func (s *Switch) Inject(inPort int, frame []byte) {
	if len(frame) == 0 {
		return // a stream cannot carry one
	}
	// The switch drops a frame of this length anyway, and the cut bounds the queue's memory.
	frame = frame[:min(len(frame), longestFrame)]
	select {
	case s.input <- verilator.Frame{InPort: uint32(inPort), Data: frame}:
	case <-s.stopped:
	}
}

// Traffic returns the frames that have crossed each port that has a link.
func (s *Switch) Traffic() []PortTraffic { return s.panel.Traffic() }
