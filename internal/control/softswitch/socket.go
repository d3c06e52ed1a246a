package softswitch

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"syscall"
	"time"
)

const redialPause = 100 * time.Millisecond

// WriteFrame sends a frame of up to 65,535 bytes as a socket link carries it: after its length, in two bytes, high first.
func WriteFrame(w io.Writer, frame []byte) error {
	_, err := w.Write(append(binary.BigEndian.AppendUint16(nil, uint16(len(frame))), frame...))
	return err
}

// ReadFrame undoes WriteFrame.
func ReadFrame(r io.Reader) ([]byte, error) {
	var length [2]byte
	if _, err := io.ReadFull(r, length[:]); err != nil {
		return nil, err
	}
	frame := make([]byte, binary.BigEndian.Uint16(length[:]))
	_, err := io.ReadFull(r, frame)
	return frame, err
}

// Stream is a link over a connection that is already made. Two ends of a net.Pipe join switches in one process.
func Stream(conn net.Conn) Link { return stream{conn} }

type stream struct{ net.Conn }

func (stream) startsUp() bool { return true }

func (s stream) carry(ctx context.Context, p *port) error {
	from := bufio.NewReader(s)
	return p.pump(ctx,
		func() ([]byte, error) { return ReadFrame(from) },
		func(frame []byte) error { return WriteFrame(s, frame) },
		func() { s.Close() })
}

// peerLink is up while it has a peer, and waits for the next when one leaves.
type peerLink struct {
	next  func(context.Context) (net.Conn, error)
	close func() error
}

func (peerLink) startsUp() bool { return false }
func (l peerLink) Close() error { return l.close() }

func (l peerLink) carry(ctx context.Context, p *port) error {
	for {
		conn, err := l.next(ctx)
		if err != nil {
			return err
		}
		p.setUp(true)
		_ = stream{conn}.carry(ctx, p) // however the peer left, the port goes down
		if ctx.Err() != nil {
			return nil
		}
		p.setUp(false)
	}
}

func listenForPeer(path string) (Link, error) {
	listener, err := ListenUnix(path)
	if err != nil {
		return nil, err
	}
	return peerLink{close: listener.Close, next: func(ctx context.Context) (net.Conn, error) {
		defer context.AfterFunc(ctx, func() { listener.Close() })()
		return listener.Accept()
	}}, nil
}

func dialPeer(path string) Link {
	// The pause comes before every try but the first, so that a peer that hangs up at once causes no spin.
	var pause time.Duration
	return peerLink{close: func() error { return nil }, next: func(ctx context.Context) (net.Conn, error) {
		for sleep(ctx, pause) {
			pause = redialPause
			conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
			if err == nil || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EINVAL) {
				return conn, err
			}
		}
		return nil, ctx.Err()
	}}
}

// ListenUnix listens at a path. It takes the place of a socket that a killed process left, and of nothing else.
func ListenUnix(path string) (net.Listener, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() == fs.ModeSocket {
		if conn, err := net.Dial("unix", path); err == nil {
			conn.Close()
		} else if errors.Is(err, syscall.ECONNREFUSED) {
			_ = os.Remove(path) // if it stays, Listen says so
		}
	}
	return net.Listen("unix", path)
}

// sleep says whether the time passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}
