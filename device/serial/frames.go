package serial

import (
	"context"
	"encoding/binary"
	"fmt"
	"time"

	"fsngen/constraints"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/fpga/board"
)

// NoTable, given to SetUrgentTable, makes no frame urgent.
const NoTable = -1

const (
	// idlePoll is how long Receive leaves the line alone after it has found no frame.
	idlePoll = 10 * time.Millisecond
	// sendPatience is how long the frame before may take to leave the board's buffer.
	sendPatience = 2 * time.Second
	maxTable     = 255
)

// Frame is a frame that the switch sent to its controller port. It has no check sequence.
type Frame struct {
	Data   []byte
	InPort int
	// Table and Rule name the flow that sent it, as the core's tuser does. Table is 255 if that is not known.
	Table, Rule int
	// Metadata is 0 unless the design tells it. Expired says that the frame's TTL ran out.
	Metadata uint64
	Expired  bool
	// Diverted says that it skipped the tables, as Divert asks. It then has no Table or Rule.
	Diverted bool
}

// Drops counts the frames for the host that found their queue full, since the board started. Each wraps at 2³².
type Drops struct {
	Ordinary uint32 `json:"ordinary"`
	Urgent   uint32 `json:"urgent"`
}

// urgentSetting is what URGENT_TABLE should hold, and the count of restarts when it last did.
type urgentSetting struct {
	word     uint32
	restarts int
}

// HasControllerPort says whether frames can cross the line. If not, all that needs them returns ErrNoControllerPort.
func (p *Port) HasControllerPort() bool {
	hello, _ := p.bridge()
	return hello.ControllerPort
}

// Receive waits for the next frame for the controller, until ctx ends.
func (p *Port) Receive(ctx context.Context) (Frame, error) {
	for ctx.Err() == nil {
		if frame, found, err := p.Poll(); found || err != nil {
			return frame, err
		}
		select {
		case <-ctx.Done():
		case <-time.After(idlePoll):
		}
	}
	return Frame{}, ctx.Err()
}

// Poll takes the oldest urgent frame from the board or, failing that, the oldest of the rest. Each is given once.
func (p *Port) Poll() (_ Frame, found bool, _ error) {
	p.receiving.Lock()
	defer p.receiving.Unlock()
	r, err := p.registers()
	if err != nil {
		return Frame{}, false, err
	}
	if err := r.restoreUrgentTable(); err != nil {
		return Frame{}, false, err
	}
	words, err := r.read(board.RegQueues, board.QueueWords+board.QueueOrigin+1)
	if err != nil {
		return Frame{}, false, err
	}
	for _, queue := range []int{board.UrgentQueue, board.OrdinaryQueue} {
		if own := words[queue*board.QueueWords:]; own[board.QueueHead]&board.HeadWaiting != 0 {
			frame, err := r.take(queue, own[board.QueueHead], own[board.QueueOrigin])
			return frame, err == nil, err
		}
	}
	return Frame{}, false, nil
}

// take reads a queue's oldest frame, which can be done again, and then removes it by a write, which happens once.
func (r registers) take(queue int, head, origin uint32) (Frame, error) {
	length := int(uint16(head)) + 1
	data, err := r.readBytes(board.RegIncoming+queue*board.IncomingWords, (length+wordBytes-1)/wordBytes)
	if err != nil {
		return Frame{}, err
	}
	frame := Frame{
		Data: data[:length], InPort: int(byte(head >> board.PortShift)), Diverted: head&board.HeadDiverted != 0,
		Table: int(byte(origin)), Rule: int(origin>>8) &^ action.ExpiredFlag, Expired: origin>>8&action.ExpiredFlag != 0,
	}
	if r.design.Switch.TellsMetadata() {
		halves, err := r.read(board.RegMetadata+queue*board.QueueWords, 2)
		if err != nil {
			return Frame{}, err
		}
		frame.Metadata = uint64(halves[1])<<32 | uint64(halves[0])
	}
	return frame, r.store(r.set(board.RegQueues+queue*board.QueueWords+board.QueueHead, 0))
}

// SetUrgentTable gives the frames that one table's flows send to the controller a queue of their own, which Poll
// serves first. If the board restarts, Poll sets it again.
func (p *Port) SetUrgentTable(table int) error {
	if table < NoTable || table > maxTable {
		return fmt.Errorf("table %d cannot be urgent; give 0 to %d, or NoTable", table, maxTable)
	}
	p.receiving.Lock()
	defer p.receiving.Unlock()
	r, err := p.registers()
	if err != nil {
		return err
	}
	p.urgent = urgentSetting{}
	if table != NoTable {
		p.urgent.word = board.UrgentInUse | uint32(table)
	}
	return r.storeUrgentTable()
}

func (r registers) restoreUrgentTable() error {
	if r.urgent.word == 0 || r.urgent.restarts == r.restarts {
		return nil
	}
	return r.storeUrgentTable()
}

func (r registers) storeUrgentTable() error {
	err := r.store(r.set(board.RegUrgentTable, r.urgent.word))
	if err == nil {
		r.urgent.restarts = r.restarts
	}
	return err
}

// Drops reads the counts of frames that the host was too slow for.
func (p *Port) Drops() (Drops, error) {
	r, err := p.registers()
	if err != nil {
		return Drops{}, err
	}
	words, err := r.read(board.RegQueues, 2*board.QueueWords)
	return Drops{words[board.QueueDrops], words[board.QueueWords+board.QueueDrops]}, err
}

// Send sends a frame straight out of a port, which pads it and adds the check sequence. A port that is down drops
// and counts it. One that has no Ethernet behind it discards it.
func (p *Port) Send(port int, frame []byte) error { return p.send(port, 1, board.SendDirect, frame) }

// Inject gives a frame to the tables, as if it had come in by a port. Port 0 is the controller.
func (p *Port) Inject(inPort int, frame []byte) error { return p.send(inPort, 0, 0, frame) }

func (p *Port) send(port, leastPort int, flags uint32, frame []byte) error {
	p.sending.Lock()
	defer p.sending.Unlock()
	r, err := p.registers()
	if err != nil {
		return err
	}
	s := p.design.Switch
	if ports := max(s.Ports, r.hello.EthernetPorts); port < leastPort || port > ports && (port != golden.LocalPort || !s.Managed) {
		return fmt.Errorf("the switch has no port %d; give %d to %d", port, leastPort, ports)
	}
	// The longest is the same on every board.
	if top, _ := p.design.FrameTop(constraints.Board{}); len(frame) == 0 || len(frame) > top.HostFrame {
		return fmt.Errorf("a frame of %d bytes cannot be sent; the board takes 1 to %d, unless its design is generated with a larger --max-frame", len(frame), top.HostFrame)
	}
	if err := r.awaitBuffer(); err != nil {
		return err
	}
	var writes []hdlgen.BusWrite
	for at := 0; at < len(frame); at += wordBytes {
		var word [wordBytes]byte
		copy(word[:], frame[at:])
		writes = append(writes, r.set(board.RegOutgoing+at/wordBytes, binary.LittleEndian.Uint32(word[:])))
	}
	return r.store(append(writes, r.set(board.RegSend, flags|uint32(port)<<board.PortShift|uint32(len(frame)-1)))...)
}

func (r registers) awaitBuffer() error {
	for deadline := time.Now().Add(sendPatience); ; time.Sleep(time.Millisecond) {
		late := time.Now().After(deadline)
		busy, err := r.read(board.RegSend, 1)
		if err != nil || busy[0] == 0 {
			return err
		}
		if late {
			return fmt.Errorf("the switch on %s has not taken the host's last frame; it holds its input while tables are loaded whole, so finish or repeat the load", r.path)
		}
	}
}
