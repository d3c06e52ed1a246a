package board

import (
	"fmt"
	"math"
	"math/bits"
	"strings"

	"fsngen/hdlgen"
)

const (
	wordBytes = 4
	// maxStreams leaves channels for hello, the board's registers and bursts.
	maxStreams = ChannelBurst - firstStreamChannel - 2
)

// view is what the templates see.
type view struct {
	Options
	Prefix, Core              string
	PayloadBytes, AnswerBytes int
	WriteAddressBits          int
	// CoreKHz is the clock's rate, for a core whose meters need it, or else 0.
	CoreKHz int
	// Frames is nil unless frames can reach the core.
	Frames                 *framesView
	TimeoutBits            int
	RequestSeed, ReplySeed uint32
	Channels               []channel
	Outputs                []hdlgen.Port
	Connections            []connection
}

// channel names the core's outputs that serve one channel of the bridge. Those that it lacks are empty.
type channel struct {
	Number                          int
	Ready, Valid, Data, Last, Error string
	Bits                            int
}

type connection struct{ Port, Signal string }

func (c channel) Bytes() int { return (c.Bits + 7) / 8 }

func (v *view) ResetBits() int    { return ResetBits(v.Board.Family, v.Clock.MHz) }
func (v *view) LastChannel() int  { return len(v.Channels) }
func (v *view) ChannelCount() int { return len(v.Channels) + 1 }
func (v *view) PayloadTop() int   { return 8*v.PayloadBytes - 1 }
func (v *view) AnswerTop() int    { return 8*v.AnswerBytes - 1 }
func (v *view) CountTop() int     { return bits.Len(uint(v.AnswerBytes - 1)) }

func newView(design *hdlgen.Design, options Options) (*view, error) {
	v := &view{
		Options: options, Prefix: design.Name + "_", Core: design.Top,
		PayloadBytes: burstBytes(options.Board), AnswerBytes: wordBytes, WriteAddressBits: design.Bus.AddressBits,
		TimeoutBits: timeoutBits(design), RequestSeed: requestSeed, ReplySeed: replySeed,
	}
	if design.Switch != nil && design.Switch.Meters > 0 {
		v.CoreKHz = int(math.Round(1000 * options.Clock.MHz))
	}
	streams := Streams(design.Ports)
	if len(streams) > maxStreams {
		return nil, fmt.Errorf("%s has %d streams and the bridge reaches %d; use fewer tables, or build it with --core", design.Dir, len(streams), maxStreams)
	}
	for _, s := range streams {
		v.PayloadBytes, v.AnswerBytes = max(v.PayloadBytes, s.KeyBytes()), max(v.AnswerBytes, s.AnswerBytes())
	}
	inputs := map[string]string{"clk": "core_clk", "rst": "rst"}
	v.addBus(inputs, design.Bus.AddressBits)
	for _, s := range streams {
		v.addStream(inputs, s)
	}
	hello := Hello{BurstBytes: min(v.PayloadBytes, maxBurstBytes), ClocksPerBit: options.ClocksPerBit, ControllerPort: hasControllerPort(design, options.Board)}
	if hello.ControllerPort {
		v.Frames = newFramesView(design, options.Board)
		hello.EthernetPorts = len(v.EthernetPorts())
	}
	v.Channels = append(v.Channels, channel{
		Number: HelloChannel(design), Ready: "1'b1", Valid: "1'b1", Data: fmt.Sprintf("32'h%08x", hello.word()), Bits: 8 * wordBytes,
	})
	if hello.ControllerPort {
		v.addFrames(inputs)
	}
	v.connect(design.Ports, inputs)
	return v, nil
}

// field selects width bits of the payload, from the start of its last few bytes.
func (v *view) field(lastBytes, width int) string {
	low := 8 * (v.PayloadBytes - lastBytes)
	return fmt.Sprintf("payload[%d:%d]", low+width-1, low)
}

func requestValid(channel int) string { return fmt.Sprintf("request_valid[%d]", channel) }

func (v *view) addBus(inputs map[string]string, addressBits int) {
	// The core takes a write's address and data on the same clock, so one handshake serves both.
	inputs["s_axil_awvalid"], inputs["s_axil_wvalid"] = requestValid(ChannelWrite), requestValid(ChannelWrite)
	inputs["s_axil_arvalid"] = requestValid(ChannelRead)
	inputs["s_axil_awaddr"], inputs["s_axil_araddr"] = fmt.Sprintf("write_address[%d:0]", addressBits-1), v.field(wordBytes, addressBits)
	inputs["s_axil_wdata"] = "write_data"
	inputs["s_axil_bready"], inputs["s_axil_rready"] = "answer_ready", "answer_ready"
	v.Channels = append(v.Channels,
		channel{Number: ChannelWrite, Ready: "s_axil_awready", Valid: "s_axil_bvalid", Error: "s_axil_bresp[1]"},
		channel{Number: ChannelRead, Ready: "s_axil_arready", Valid: "s_axil_rvalid", Error: "s_axil_rresp[1]", Data: "s_axil_rdata", Bits: 8 * wordBytes})
}

func (v *view) addStream(inputs map[string]string, s Stream) {
	in, out := s.Input, s.Outputs[0]
	inputs[in+"_tvalid"], inputs[in+"_tdata"] = requestValid(s.Channel), v.field(s.KeyBytes(), s.KeyBits)
	inputs[out+"_tready"] = "answer_ready"
	c := channel{Number: s.Channel, Ready: in + "_tready", Valid: out + "_tvalid", Data: out + "_tdata", Bits: s.AnswerBits}
	for _, other := range s.Outputs[1:] {
		inputs[other+"_tready"] = "answer_ready"
		c.Valid = fmt.Sprintf("(%s || %s_tvalid)", c.Valid, other)
		c.Data = fmt.Sprintf("(%s_tvalid ? %[1]s_tdata : %s)", other, c.Data)
	}
	if s.HasLast {
		c.Last = out + "_tlast"
	}
	v.Channels = append(v.Channels, c)
}

// connect gives each output a wire. An input that the bridge does not drive is all ones, but for
// the tvalid of a stream that it cannot reach, which would otherwise flood the core.
func (v *view) connect(ports []hdlgen.Port, inputs map[string]string) {
	for _, port := range ports {
		signal, driven := inputs[port.Name]
		switch {
		case port.Output:
			signal, v.Outputs = port.Name, append(v.Outputs, port)
		case driven:
		case strings.HasSuffix(port.Name, "_tvalid"):
			signal = "1'b0"
		default:
			signal = fmt.Sprintf("{%d{1'b1}}", port.Width)
		}
		v.Connections = append(v.Connections, connection{port.Name, signal})
	}
}
