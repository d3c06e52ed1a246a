// Package serial reaches a design on a board through the UART bridge of its board top.
package serial

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"

	uart "go.bug.st/serial"

	"fsngen/hdlgen"
	"fsngen/internal/fpga/board"
)

// DefaultBaud is the rate of a bitstream that was built without --baud.
const DefaultBaud = board.DefaultBaud

// Port is a connection to a board. It is not safe for concurrent use.
type Port struct {
	ctx    context.Context
	path   string
	baud   int
	design *hdlgen.Design
	line   uart.Port
	unlock func()

	decoder board.Decoder
	// pingTag names the current round; nextWrite is the tag that the bridge awaits.
	pingTag, nextWrite byte
	// batch is the most requests in a round. It shrinks while the line loses frames.
	batch   int
	retries int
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
	if err = p.synchronise(); err != nil {
		_ = p.Close()
	}
	return err
}

// Reconnect opens the port again if the connection was lost, as it is when a board on USB is switched off.
func (p *Port) Reconnect() error {
	if p.broken == nil {
		return nil
	}
	_ = p.Close() // the line may be gone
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
	return nil
}

// Name is the path that Open was given.
func (p *Port) Name() string { return p.path }

// Retries counts the requests that had to be sent again.
func (p *Port) Retries() int { return p.retries }

// Close releases the serial port. The board runs on.
func (p *Port) Close() error {
	defer p.unlock()
	return p.line.Close()
}
