package softswitch

import (
	"bytes"
	"context"
	"errors"
	"os"

	"golang.org/x/sys/unix"

	"fsngen/internal/control/kernel"
)

// tap is a network device of the kernel's. It goes on working in whatever namespace it is moved to.
type tap struct{ *os.File }

func openTAP(name string) (Link, error) {
	file, err := kernel.OpenTAPFile(name)
	if err != nil {
		return nil, err
	}
	return tap{file}, nil
}

func (tap) startsUp() bool { return true }

func (t tap) carry(ctx context.Context, p *port) error {
	buffer := make([]byte, longestFrame)
	read := func() ([]byte, error) {
		n, err := t.Read(buffer)
		return bytes.Clone(buffer[:n]), err
	}
	write := func(frame []byte) error {
		_, err := t.Write(frame)
		if errors.Is(err, unix.EIO) || errors.Is(err, unix.EINVAL) { // the device is down, or the frame a runt
			return errRefused
		}
		return err
	}
	return p.pump(ctx, read, write, func() { t.Close() })
}
