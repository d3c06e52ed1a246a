// Package serial reaches a design on a board through the UART bridge of its board top.
package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"sync"

	uart "go.bug.st/serial"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// DefaultBaud is the rate of a bitstream that was built without --baud.
const DefaultBaud = board.DefaultBaud

// Port is a connection to a board. Several goroutines may use it at once. They take turns on the line, a batch
// of requests at a time, so that none can starve another.
type Port struct {
	ctx    context.Context
	path   string
	baud   int
	design *hdlgen.Design

	// Each of these keeps a job whole that takes several rounds. They are taken before mu.
	writingTables, receiving, sending sync.Mutex
	// urgent is guarded by receiving.
	urgent urgentSetting

	// mu guards the line, and all below.
	mu     sync.Mutex
	hello  board.Hello
	line   uart.Port
	unlock func()

	decoder board.Decoder
	// pingTag names the current round; nextWrite is the tag that the bridge awaits.
	pingTag, nextWrite byte
	// batch is the most requests in a round. It shrinks while the line loses frames.
	batch   int
	retries int
	// sent counts the bytes that went to the board.
	sent int
	// restarts counts the times that the board was seen to have started afresh, or may have.
	restarts int
	// unreportedRestart stops the next table write, which could be the stamp that would hide the restart.
	unreportedRestart bool
	// broken is set once a round has been left unfinished, after which replies could be mistaken.
	broken error
}

// Open connects to the board at path, whatever state an earlier host left its bridge in. A baud
// of 0 means DefaultBaud. Cancelling ctx ends any later call. Open does not check which design
// the board holds: read hdlgen.RegIdentity for that. No other process can open the port meanwhile.
func Open(ctx context.Context, path string, baud int, design *hdlgen.Design) (*Port, error) {
	baud = cmp.Or(baud, DefaultBaud)
	if baud < 0 {
		return nil, fmt.Errorf("--baud %d is out of range; give the rate that the bitstream was built for", baud)
	}
	p := &Port{ctx: ctx, path: path, baud: baud, design: design}
	if err := p.connect(); err != nil {
		return nil, err
	}
	return p, nil
}

func (p *Port) connect() error {
	// The lock comes first, since opening the line changes its settings and drops its input.
	unlock, err := lockLine(p.path)
	if err != nil {
		return openError(p.path, err)
	}
	line, err := uart.Open(p.path, &uart.Mode{BaudRate: p.baud})
	if err != nil {
		unlock()
		return openError(p.path, err)
	}
	p.line, p.unlock, p.decoder, p.batch, p.broken = line, unlock, board.Decoder{}, maxBatch, nil
	p.restarts++
	if err = p.synchronise(); err != nil {
		_ = p.release()
	}
	return err
}

// Reconnect opens the port again if the connection was lost, as it is when a board on USB is switched off.
func (p *Port) Reconnect() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.broken == nil {
		return nil
	}
	_ = p.release() // the line may be gone
	p.broken = p.connect()
	return p.broken
}

var errInUse = errors.New("in use")

func openError(path string, err error) error {
	var refusal *uart.PortError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s does not exist; plug the board in and name its serial port, or simulate one with fsngen board", path)
	case errors.Is(err, errInUse), errors.As(err, &refusal) && refusal.Code() == uart.PortBusy:
		return fmt.Errorf("%s is in use; close the program that has it open", path)
	case errors.Is(err, fs.ErrPermission), errors.As(err, &refusal) && refusal.Code() == uart.PermissionDenied:
		return fmt.Errorf("no permission to open %s; join the group that owns it, often dialout", path)
	}
	return fmt.Errorf("cannot open %s as a serial port: %w", path, err)
}

// synchronise waits out whatever an earlier host left on the line. Several random tags in a row
// tell this host's replies from that one's.
func (p *Port) synchronise() error {
	if err := errors.Join(p.line.SetReadTimeout(pollInterval), p.line.ResetInputBuffer()); err != nil {
		return p.lost(err)
	}
	for range 3 {
		p.pingTag += byte(rand.IntN(255))
		if _, err := p.round(nil, 0); err != nil {
			return err
		}
	}
	return p.greet()
}

// greet asks what the bridge can do. One from before bursts lets the question time out.
func (p *Port) greet() error {
	question := []request{{channel: board.HelloChannel(p.design), answerBytes: wordBytes, clocks: board.TimeoutClocks(p.design)}}
	for fruitless := 0; ; {
		replies, err := p.round(question, 0)
		if err != nil {
			return err
		}
		if len(replies) > 0 {
			p.hello = board.ParseHello(replies[len(replies)-1])
			return nil
		}
		if err := p.account(1, 0, &fruitless); err != nil {
			return err
		}
	}
}

// bridge returns what the bridge said of itself, and the count of restarts.
func (p *Port) bridge() (_ board.Hello, restarts int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.hello, p.restarts
}

func (p *Port) noteRestart() { p.restarts, p.unreportedRestart = p.restarts+1, true }

func (p *Port) restartError() error {
	return fmt.Errorf("the board on %s has restarted, or another program is writing to it; load its tables again", p.path)
}

// Name is the path that Open was given.
func (p *Port) Name() string { return p.path }

// Retries counts the requests that had to be sent again.
func (p *Port) Retries() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.retries
}

// BytesSent counts the bytes that have gone to the board.
func (p *Port) BytesSent() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.sent
}

// Close releases the serial port. The board runs on.
func (p *Port) Close() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.release()
}

func (p *Port) release() error {
	defer p.unlock()
	return p.line.Close()
}
