package softswitch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

const tunPath = "/dev/net/tun"

// tap is a network device of the kernel's. It goes on working in whatever namespace it is moved to.
type tap struct{ *os.File }

func openTAP(name string) (Link, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return nil, fmt.Errorf("%q is too long for a network device; use at most %d bytes", name, unix.IFNAMSIZ-1)
	}
	request.SetUint16(unix.IFF_TAP | unix.IFF_NO_PI)
	fd, err := unix.Open(tunPath, unix.O_RDWR|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		return nil, fmt.Errorf("TAP device %s needs %s: %w", name, tunPath, err)
	}
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		unix.Close(fd)
		if errors.Is(err, unix.EPERM) {
			return nil, fmt.Errorf("TAP device %s: %w; have root run: ip tuntap add %[1]s mode tap user $USER", name, err)
		}
		return nil, fmt.Errorf("TAP device %s: %w; choose a name that no other device or program has", name, err)
	}
	// Only now can the descriptor be polled.
	return tap{os.NewFile(uintptr(fd), name)}, nil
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
