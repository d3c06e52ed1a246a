//go:build unix

package boardsim

import (
	"errors"
	"os"

	"github.com/creack/pty"
	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// terminal is the board's end of a pseudo-terminal. It holds the host's end open too, so that the
// line stays up between hosts.
type terminal struct {
	board, host *os.File
}

func openTerminal() (*terminal, error) {
	board, host, err := pty.Open()
	if err != nil {
		return nil, err
	}
	defer board.Close()
	// Close can interrupt only a file that was non-blocking when it was made.
	fd, err := unix.FcntlInt(board.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, errors.Join(err, host.Close())
	}
	_, rawErr := term.MakeRaw(int(host.Fd()))
	err = errors.Join(rawErr, unix.SetNonblock(fd, true))
	t := &terminal{os.NewFile(uintptr(fd), board.Name()), host}
	if err != nil {
		return nil, errors.Join(err, t.Close())
	}
	return t, nil
}

func (t *terminal) path() string { return t.host.Name() }

func (t *terminal) Read(p []byte) (int, error) {
	n, err := t.board.Read(p)
	// A host's claim to the port would outlive it, as the port never closes, and lock out the next.
	if raw, err := t.host.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _ = unix.IoctlSetInt(int(fd), unix.TIOCNXCL, 0) })
	}
	return n, err
}

func (t *terminal) Write(p []byte) (int, error) { return t.board.Write(p) }

func (t *terminal) Close() error { return errors.Join(t.board.Close(), t.host.Close()) }
