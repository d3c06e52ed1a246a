//go:build unix

package serial

import (
	"errors"
	"os"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// heldLine is this process's lock on a serial port, which its Ports share.
type heldLine struct {
	file  *os.File
	info  os.FileInfo
	users int
}

var held struct {
	sync.Mutex
	lines []*heldLine
}

// lockLine keeps other processes off a port, root's too, whom the terminal's exclusive mode lets in.
// The lock is an flock, as terminal programs take, and ends with its process.
func lockLine(path string) (unlock func(), err error) {
	held.Lock()
	defer held.Unlock()
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	at := slices.IndexFunc(held.lines, func(l *heldLine) bool { return os.SameFile(l.info, info) })
	if at < 0 {
		file, err := openLocked(path)
		if err != nil {
			return nil, err
		}
		at, held.lines = len(held.lines), append(held.lines, &heldLine{file: file, info: info})
	}
	held.lines[at].users++
	return sync.OnceFunc(held.lines[at].release), nil
}

func openLocked(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if errors.Is(err, unix.EBUSY) {
		return nil, errInUse
	} else if err != nil {
		return nil, err
	}
	// Where devices cannot be locked, the exclusive mode has to do.
	if err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB); errors.Is(err, unix.EWOULDBLOCK) {
		_ = file.Close()
		return nil, errInUse
	}
	return file, nil
}

func (l *heldLine) release() {
	held.Lock()
	defer held.Unlock()
	if l.users--; l.users == 0 {
		// A child that is between fork and exec has the file too, so closing it is not enough.
		_ = unix.Flock(int(l.file.Fd()), unix.LOCK_UN)
		_ = l.file.Close()
		held.lines = slices.DeleteFunc(held.lines, func(other *heldLine) bool { return other == l })
	}
}
