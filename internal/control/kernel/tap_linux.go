package kernel

import (
	"errors"
	"fmt"
	"os"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// TAP is a port's interface, as the program holds it.
type TAP struct {
	*os.File
	Index int
}

// OpenTAP makes a port's interface and brings it up, or takes over the one that is there. One that
// lasts keeps its addresses and routes when the program ends.
func OpenTAP(port int, lasts bool) (*TAP, error) {
	name := InterfaceName(port)
	_, absent := netlink.LinkByName(name)
	file, err := OpenTAPFile(name)
	if err != nil {
		return nil, err
	}
	t := &TAP{File: file}
	link, err := netlink.LinkByName(name)
	if err == nil && lasts {
		err = t.control(func(fd int) error { return unix.IoctlSetInt(fd, unix.TUNSETPERSIST, 1) })
	}
	if err == nil && absent != nil {
		err = netlink.LinkSetUp(link)
	}
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("TAP device %s: %w", name, err)
	}
	t.Index = link.Attrs().Index
	return t, nil
}

// OpenTAPFile attaches to a TAP device, which it makes if there is none. Each read or write is a frame.
func OpenTAPFile(name string) (*os.File, error) {
	const tunPath = "/dev/net/tun"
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
	return os.NewFile(uintptr(fd), name), nil
}

// SetCarrier tells Linux whether the port has a link.
func (t *TAP) SetCarrier(up bool) error {
	return t.control(func(fd int) error { return unix.IoctlSetPointerInt(fd, unix.TUNSETCARRIER, map[bool]int{true: 1}[up]) })
}

func (t *TAP) control(do func(fd int) error) (err error) {
	raw, err := t.SyscallConn()
	if err != nil {
		return err
	}
	var inner error
	err = raw.Control(func(fd uintptr) { inner = do(int(fd)) })
	return errors.Join(err, inner)
}
