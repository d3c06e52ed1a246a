package offload

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"

	"fsngen/device/serial"
	"fsngen/internal/control/kernel"
	"fsngen/sim/verilator"
)

// linkPoll is how often a board's links are read, and how long a board that does not answer is left alone.
const linkPoll = 250 * time.Millisecond

// interfaces carries frames and link states between the hardware's ports and the kernel.
type interfaces struct {
	ports []*portInterface // port 1 first
	log   hclog.Logger
}

type portInterface struct {
	*kernel.TAP
	down                 atomic.Bool
	toKernel, fromKernel atomic.Uint64
}

// open makes the interfaces. Those that last keep their addresses and routes for the next start.
func (f *interfaces) open(count int, last bool) error {
	for port := 1; port <= count; port++ {
		tap, err := kernel.OpenTAP(port, last)
		if err != nil {
			return fmt.Errorf("%w (fsngen offload needs CAP_NET_ADMIN, and one runs in a network namespace)", err)
		}
		f.ports = append(f.ports, &portInterface{TAP: tap})
	}
	return nil
}

func (f *interfaces) indexes() (all []int) {
	for _, p := range f.ports {
		all = append(all, p.Index)
	}
	return all
}

func (f *interfaces) close() {
	for _, p := range f.ports {
		p.Close()
	}
}

// PacketIn gives the kernel a frame. An interface that is down refuses it, as a network card would.
func (f *interfaces) PacketIn(sent verilator.SentFrame) {
	inPort, frame := int(sent.InPort), sent.Data
	if inPort < 1 || inPort > len(f.ports) {
		return
	}
	if _, err := f.ports[inPort-1].Write(frame); err == nil {
		f.ports[inPort-1].toKernel.Add(1)
	}
}

// SetPortUp gives the kernel a link's state.
func (f *interfaces) SetPortUp(port int, up bool) {
	if port > len(f.ports) || f.ports[port-1].down.Swap(!up) == !up {
		return
	}
	if err := f.ports[port-1].SetCarrier(up); err != nil {
		f.log.Warn(fmt.Sprintf("the carrier of %s cannot be set: %v", kernel.InterfaceName(port), err))
	}
}

// carryOut sends the kernel's frames out of their ports until ctx ends, or an interface is deleted.
func (f *interfaces) carryOut(ctx context.Context, send func(port int, frame []byte)) error {
	const longestFrame = 1 << 16
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var readers sync.WaitGroup
	for i, p := range f.ports {
		context.AfterFunc(ctx, func() { _ = p.SetReadDeadline(time.Now()) })
		readers.Go(func() {
			for buffer := make([]byte, longestFrame); ; {
				n, err := p.Read(buffer)
				if err != nil {
					fail(fmt.Errorf("%s has gone (%w); start fsngen offload again", kernel.InterfaceName(i+1), err))
					return
				}
				p.fromKernel.Add(1)
				send(i+1, append([]byte{}, buffer[:n]...))
			}
		})
	}
	readers.Wait()
	return context.Cause(ctx)
}

func (f *interfaces) readLinks(board *serial.Port) error {
	links, err := board.Links()
	for _, link := range links {
		f.SetPortUp(link.Port, link.Up)
	}
	return err
}

// prepareBoard ends a loopback test that was cut short, and gives the host's own traffic the board's urgent queue.
func (f *interfaces) prepareBoard(board *serial.Port, urgentTable int) error {
	if err := board.Divert(false); err != nil && !errors.Is(err, serial.ErrNoEthernet) {
		return err
	}
	if err := board.SetUrgentTable(urgentTable); err != nil {
		return err
	}
	return f.readLinks(board)
}

// carryIn brings a board's exceptions and link changes to the kernel until ctx ends.
func (f *interfaces) carryIn(ctx context.Context, board *serial.Port) {
	for ctx.Err() == nil {
		turn, end := context.WithTimeout(ctx, linkPoll)
		for err := f.readLinks(board); err == nil && turn.Err() == nil; {
			var frame serial.Frame
			if frame, err = board.Receive(turn); err == nil && !frame.Diverted {
				f.PacketIn(verilator.SentFrame{InPort: uint32(frame.InPort), Data: frame.Data})
			}
		}
		<-turn.Done()
		end()
	}
}
