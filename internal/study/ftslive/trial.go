package ftslive

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"time"

	"fsngen/hdlgen"
	"fsngen/internal/control/softswitch"
)

// window is the most packets in flight: about what the model sends in one round trip to its
// controller. The network sets the pace, so a slow machine loses no packets.
const window = 32

// patience is how long the network may deliver nothing before its packets count as lost.
const patience = 30 * time.Second

// Trial is one run. Each packet belongs to a random flow, as in a merger of equal Poisson streams.
type Trial struct {
	Flows, Packets int
	// Room is the entries of S2 that are free at the start, at most Entries - 1.
	Room    int
	Sharing bool
}

// Result counts a trial's messages at the four agents together, from the first packet on.
type Result struct {
	PacketIns, FlowMods, PacketOuts int
	// ByS4 is the packets that went the long way.
	ByS4    int
	Seconds float64
}

// Messages is the sum that the paper reports.
func (r Result) Messages() int { return r.PacketIns + r.FlowMods + r.PacketOuts }

// Run sends the packets through switches of a design from Generate. It is an error unless each
// arrives once and unchanged, and no switch refuses a message.
func (t Trial) Run(ctx context.Context, design *hdlgen.Design) (Result, error) {
	n := newNetwork(ctx)
	defer n.stop()
	if err := n.start(design, t); err != nil {
		return Result{}, cmp.Or(context.Cause(n.ctx), err)
	}
	before, began := n.count(), time.Now()
	err := n.carry(t.frames())
	if cause := context.Cause(n.ctx); cause != nil {
		return Result{}, cause
	}
	for i, server := range n.switches {
		if m := server.Summary().Messages; m.Sent["ERROR"]+m.PacketInsDropped > 0 {
			return Result{}, fmt.Errorf("switch %d refused %d messages and dropped %d packet-ins", i+1, m.Sent["ERROR"], m.PacketInsDropped)
		}
	}
	result := n.count()
	result.FlowMods, result.Seconds = result.FlowMods-before.FlowMods, time.Since(began).Seconds()
	return result, err
}

const frameBytes, flowAt, numberAt = 60, 10, 14

func (t Trial) frames() [][]byte {
	random, frames := rand.New(rand.NewPCG(1, 2)), make([][]byte, t.Packets)
	for i := range frames {
		frames[i] = make([]byte, frameBytes)
		copy(frames[i], "\x02\xff\x00\x00\x00\x01"+"\x02\x00\x00\x00\x00\x00"+"\x88\xb5") // the type for experiments
		binary.BigEndian.PutUint16(frames[i][flowAt:], uint16(random.IntN(t.Flows)))
		binary.BigEndian.PutUint32(frames[i][numberAt:], uint32(i))
	}
	return frames
}

// carry sends a frame for each that arrives.
func (n *network) carry(frames [][]byte) error {
	sent := 0
	for arrived := range frames {
		for ; sent < min(len(frames), arrived+window); sent++ {
			if err := softswitch.WriteFrame(n.in, frames[sent]); err != nil {
				return err
			}
		}
		_ = n.out.SetReadDeadline(time.Now().Add(patience)) // a closed pipe fails the read too
		frame, err := softswitch.ReadFrame(n.out)
		if err != nil {
			return fmt.Errorf("%d of %d packets arrived: %w", arrived, sent, err)
		}
		number := sent
		if len(frame) == frameBytes {
			number = int(binary.BigEndian.Uint32(frame[numberAt:]))
		}
		if number >= sent || !bytes.Equal(frame, frames[number]) {
			return fmt.Errorf("a packet arrived twice, or was never sent: %x", frame)
		}
		frames[number] = nil
	}
	return nil
}

func (n *network) count() (r Result) {
	for _, server := range n.switches {
		m := server.Summary().Messages
		r.PacketIns += m.Sent["PACKET_IN"]
		r.FlowMods += m.Received["FLOW_MOD"]
		r.PacketOuts += m.Received["PACKET_OUT"]
	}
	r.ByS4 = int(n.switches[3].Summary().Ports[0].Received)
	return r
}
