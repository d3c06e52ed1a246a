package verilator

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"fsngen/hdlgen"
)

// Batch is traffic for every port at once. It runs until all of it is in and the outputs are quiet.
type Batch struct {
	// Inputs holds the beats for each input stream, by port prefix ("s_axis_ipv4"). A beat is each
	// port but tvalid and tready, in order, as whole little-endian bytes.
	Inputs map[string][]byte
	// Pins holds the other inputs, by name. One that is not given is all ones.
	Pins map[string][]byte
	// Script is run on the control bus, one step after another.
	Script []Step
	Pace   Pace
}

// Pace says how unevenly a batch runs. The zero Pace is full rate.
type Pace struct {
	// Idle and Stall are the shares of clocks on which inputs pause and outputs are not ready.
	Idle, Stall float64
	// Burst is the most clocks that one such decision lasts.
	Burst int
	Seed  uint64
}

// Step is one access to the control bus, or a wait.
type Step struct{ kind, address, data, strobes uint32 }

// Write stores a whole word.
func Write(address, data uint32) Step { return Step{0, address, data, 0xf} }

// WriteBytes stores the bytes of a word that the strobes select.
func WriteBytes(address, data, strobes uint32) Step { return Step{0, address, data, strobes} }

// Read fetches a word.
func Read(address uint32) Step { return Step{1, address, 0, 0} }

// Await holds the script until the inputs together have accepted this many of the batch's beats.
func Await(beats int) Step { return Step{2, 0, uint32(beats), 0} }

// ResetIn lets the script go on, and after so many clocks resets the design for one. The beats and
// steps that are left are then dropped, and any later output is the Outcome's Fault.
func ResetIn(clocks int) Step { return Step{3, 0, uint32(clocks), 0} }

// Sleep holds the script for so many clocks.
func Sleep(clocks int) Step { return Step{4, 0, uint32(clocks), 0} }

// BlockOutputs lets the script go on, while no output is ready for so many clocks.
func BlockOutputs(clocks int) Step { return Step{5, 0, uint32(clocks), 0} }

// Outcome is what crossed the ports during a batch. Its clocks count from FirstClock.
type Outcome struct {
	FirstClock uint64
	Clocks     uint32
	// Fault describes a broken handshake or a hang, which ends the batch early.
	Fault string
	// Crossed holds the clock on which each beat crossed, for inputs and outputs alike.
	Crossed map[string][]uint32
	Outputs map[string][]byte
	Steps   []StepResult
}

// StepResult is the answer to one Step.
type StepResult struct {
	Data uint32
	// Response is AXI's: 0 is OKAY and 2 is SLVERR.
	Response             uint32
	StartClock, EndClock uint32
}

// channel is one AXI4-Stream of the top module.
type channel struct {
	name    string
	source  bool
	payload []hdlgen.Port
}

// channels lists the inputs and then the outputs, the order in which the harness has them.
func channels(design *hdlgen.Design) (all []channel) {
	for _, side := range []string{"s_axis_", "m_axis_"} {
		for _, valid := range design.Ports {
			name, isValid := strings.CutSuffix(valid.Name, "_tvalid")
			if !isValid || !strings.HasPrefix(name, side) {
				continue
			}
			c := channel{name: name, source: !valid.Output}
			for _, port := range design.Ports {
				if signal, ok := strings.CutPrefix(port.Name, name+"_"); ok && slices.Contains(payloadSignals, signal) {
					c.payload = append(c.payload, port)
				}
			}
			all = append(all, c)
		}
	}
	return all
}

// pins lists the inputs that belong to no stream or bus.
func pins(design *hdlgen.Design) []hdlgen.Port {
	return slices.DeleteFunc(slices.Clone(design.Ports), func(p hdlgen.Port) bool {
		return p.Output || p.Name == "clk" || p.Name == "rst" || strings.Contains(p.Name, "_axi")
	})
}

var payloadSignals = []string{"tdata", "tkeep", "tlast", "tid", "tdest", "tuser", "tmetadata"}

// beatsPerInput bounds how many beats a design may give for each that it takes.
const beatsPerInput = 256

func (s *Simulator) send(w *bufio.Writer, batch Batch) error {
	put := func(values ...uint32) {
		for _, value := range values {
			_, _ = w.Write(binary.LittleEndian.AppendUint32(w.AvailableBuffer(), value)) // Flush reports it
		}
	}
	inputBytes := 0
	for _, beats := range batch.Inputs {
		inputBytes += len(beats)
	}
	p := batch.Pace
	put(uint32(p.Seed), uint32(p.Seed>>32), uint32(p.Idle*65536), uint32(p.Stall*65536), uint32(p.Burst))
	quiet, emptyFence := s.quietClocks, s.emptyFenceClocks
	if inputBytes == 0 {
		quiet, emptyFence = 0, 0
	}
	put(quiet, uint32(min(beatsPerInput*(inputBytes+1), 1<<25)), emptyFence)
	for _, c := range s.channels {
		if c.source {
			put(uint32(len(batch.Inputs[c.name])))
			_, _ = w.Write(batch.Inputs[c.name])
		}
	}
	put(uint32(len(batch.Script)))
	for _, step := range batch.Script {
		put(step.kind, step.address, step.data, step.strobes)
	}
	for _, pin := range s.pins {
		value := batch.Pins[pin.Name]
		for n := range (pin.Width + 7) / 8 {
			if n < len(value) {
				_ = w.WriteByte(value[n])
			} else {
				_ = w.WriteByte(byte(1<<min(8, pin.Width-8*n) - 1))
			}
		}
	}
	return w.Flush()
}

func (s *Simulator) receive(r io.Reader) (*Outcome, error) {
	in := &listReader{from: r}
	o := &Outcome{Crossed: map[string][]uint32{}, Outputs: map[string][]byte{}}
	head := in.bytes(12)
	o.FirstClock, o.Clocks = binary.LittleEndian.Uint64(head), binary.LittleEndian.Uint32(head[8:])
	o.Fault = string(in.list(1))
	for _, c := range s.channels {
		o.Crossed[c.name] = in.words(1)
		if !c.source {
			o.Outputs[c.name] = in.list(1)
		}
	}
	for step := range slices.Chunk(in.words(4), 4) {
		o.Steps = append(o.Steps, StepResult{step[0], step[1], step[2], step[3]})
	}
	return o, in.err
}

// listReader reads lists, each its length and then its items. After an error it gives zeros.
type listReader struct {
	from io.Reader
	err  error
}

func (r *listReader) bytes(count int) []byte {
	data := make([]byte, count)
	if r.err == nil {
		_, r.err = io.ReadFull(r.from, data)
	}
	return data
}

func (r *listReader) list(itemBytes int) []byte {
	return r.bytes(int(binary.LittleEndian.Uint32(r.bytes(4))) * itemBytes)
}

func (r *listReader) words(perItem int) []uint32 {
	data := r.list(4 * perItem)
	words := make([]uint32, len(data)/4)
	for i := range words {
		words[i] = binary.LittleEndian.Uint32(data[4*i:])
	}
	return words
}
