package board

import (
	"fmt"

	"fsngen/constraints"
	"fsngen/hdlgen"
)

// Word addresses of the controller port, as fsngen_controller_port.v decodes them. The Ethernet registers lie below.
const (
	// RegQueues has QueueWords for the ordinary queue, and then as many for the urgent one.
	RegQueues      = 0x0100
	RegSend        = 0x0108
	RegUrgentTable = 0x0109
	// RegMetadata has that of the ordinary queue's oldest frame, low word first, and QueueWords later the urgent queue's.
	RegMetadata = 0x010a
	RegOutgoing = 0x4000
	// RegIncoming has the ordinary queue's oldest frame, and IncomingWords later the urgent queue's.
	RegIncoming   = 0x8000
	IncomingWords = 0x4000
)

// The words of a queue. A write to QueueHead removes its oldest frame.
const (
	QueueHead = iota
	QueueOrigin
	QueueDrops
	QueueWords = 4
)

// The queues.
const (
	OrdinaryQueue = iota
	UrgentQueue
)

// Fields of QueueHead and RegSend, above a frame's length less one, and of RegUrgentTable, above the table.
const (
	PortShift    = 16
	SendDirect   = 1 << 24
	HeadDiverted = 1 << 30
	HeadWaiting  = 1 << 31
	UrgentInUse  = 1 << 8
)

const registerAddressBits = 16 + 2

// RegisterChannel reads the board's registers. A request is a word address (2) and the number of words less one (1).
func RegisterChannel(design *hdlgen.Design) int { return HelloChannel(design) + 1 }

// RegisterAddress is the byte address at which a write reaches a word of the board's registers.
func RegisterAddress(design *hdlgen.Design, word int) uint32 {
	return 1<<registerSelectBit(design) | 4*uint32(word)
}

func registerSelectBit(design *hdlgen.Design) int {
	return max(design.Bus.AddressBits, registerAddressBits)
}

func hasControllerPort(design *hdlgen.Design, target constraints.Board) bool {
	_, present := design.FrameTop(target)
	return present
}

// framesView is what frames.v.tmpl sees.
type framesView struct {
	DataBits, KeepBits, UserBits, Ports int
	BufferBits, RuleBits, SelectBit     int
	ReadChannel                         int
	ReadAddress, ReadMore               string
	TellsMetadata                       bool
	ethernetPorts                       []int
}

func newFramesView(design *hdlgen.Design, target constraints.Board) *framesView {
	const portBits, tableBits, ruleBits = 8, 8, 24
	s := design.Switch
	top, _ := design.FrameTop(target)
	f := &framesView{
		DataBits: s.DataBits, KeepBits: s.DataBits / 8, UserBits: s.TagBits + portBits, Ports: s.Ports, BufferBits: top.BufferBits(),
		RuleBits: max(1, s.NoteBits()-tableBits), SelectBit: registerSelectBit(design), ReadChannel: RegisterChannel(design),
		TellsMetadata: s.TellsMetadata(),
	}
	if s.Managed {
		f.RuleBits = ruleBits // its top bits say why the frame was sent
	}
	for i := range target.Ethernet.Ports {
		f.ethernetPorts = append(f.ethernetPorts, i+1)
	}
	return f
}

// EthernetPorts numbers the top's Ethernet ports.
func (v *view) EthernetPorts() []int {
	if v.Frames == nil {
		return nil
	}
	return v.Frames.ethernetPorts
}

// addFrames feeds the core's frame ports, and shares the write channel between the core and the board's registers.
func (v *view) addFrames(inputs map[string]string) {
	f := v.Frames
	f.ReadAddress, f.ReadMore = v.field(3, 16), v.field(1, 8)
	v.WriteAddressBits = f.SelectBit + 1
	for _, signal := range []string{"tvalid", "tdata", "tkeep", "tlast", "tuser"} {
		inputs["s_axis_frames_"+signal] = "s_axis_frames_" + signal
	}
	inputs["port_up"] = "port_up"
	toCore := fmt.Sprintf("%s && !write_address[%d]", requestValid(ChannelWrite), f.SelectBit)
	inputs["s_axil_awvalid"], inputs["s_axil_wvalid"] = toCore, toCore
	write := &v.Channels[0]
	write.Ready, write.Valid, write.Error = write.Ready+" || register_write_ready", "("+write.Valid+" || register_written)", write.Valid+" && "+write.Error
	v.Channels = append(v.Channels, channel{
		Number: f.ReadChannel, Ready: "register_read_ready", Valid: "register_word_valid", Data: "register_word", Last: "register_word_last", Bits: 8 * wordBytes,
	})
}
