//go:build unix

package serial

import (
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/boardsim"
)

// cable is a serial port that stays open while the board behind it is switched off and on.
type cable struct {
	t         *testing.T
	design    *hdlgen.Design
	far, near *os.File
	board     atomic.Pointer[os.File]
}

func newCable(t *testing.T, design *hdlgen.Design) *cable {
	far, near, err := pty.Open()
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = far.Close(), near.Close() })
	c := &cable{t: t, design: design, far: far, near: near}
	c.powerUp()
	go relay(far, c.board.Load)
	return c
}

func relay(from *os.File, to func() *os.File) {
	buffer := make([]byte, 4096)
	for n, err := from.Read(buffer); err == nil; n, err = from.Read(buffer) {
		_, _ = to().Write(buffer[:n])
	}
}

func (c *cable) powerUp() {
	line, err := os.OpenFile(startBoard(c.t, c.design, boardsim.Options{}), os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(c.t, err)
	c.t.Cleanup(func() { _ = line.Close() })
	c.board.Store(line)
	go relay(line, func() *os.File { return c.far })
}

// restartingPort calls beforeWrites once, if it is set.
type restartingPort struct {
	*Port
	beforeWrites func()
}

func (p *restartingPort) WriteAll(writes []hdlgen.BusWrite) error {
	if before := p.beforeWrites; before != nil {
		p.beforeWrites = nil
		before()
	}
	return p.Port.WriteAll(writes)
}

func setEntry(index int) device.Change {
	return device.Change{Entry: &device.Entry{Index: index, Value: []byte{1, 2, 3, 4}, Mask: []byte{255, 255, 255, 255}}}
}

// A restart just before the stamp is written is not hidden by that write, wherever the bridge's count of writes stood.
func TestRestartBeforeTheStamp(t *testing.T) {
	t.Parallel()
	design := tcamDesign(t)
	c := newCable(t, design)
	port := &restartingPort{Port: open(t, c.near.Name(), design)}
	driver, err := device.Open(design, port, device.Options{})
	require.NoError(t, err)
	for index, count := range []byte{100, 255, 0} {
		require.NoError(t, driver.Apply(setEntry(index)))
		fences := make([]hdlgen.BusWrite, count-port.nextWrite)
		for i := range fences {
			fences[i].Address = hdlgen.RegFence
		}
		require.NoError(t, port.WriteAll(fences))
		port.beforeWrites = c.powerUp
		_, err = driver.Save()
		require.ErrorIs(t, err, device.ErrRestarted, count)
		require.NoError(t, driver.Restore())
	}
}

// A port that has gone and come back under its name, as one on USB does, can be opened again.
func TestReconnect(t *testing.T) {
	t.Parallel()
	design, name := tcamDesign(t), filepath.Join(t.TempDir(), "ttyUSB0")
	second := startBoard(t, design, boardsim.Options{})
	first, err := boardsim.Start(t.Context(), design, boardsim.Options{})
	require.NoError(t, err)
	require.NoError(t, os.Symlink(first.Path, name))
	port := open(t, name, design)
	require.NoError(t, port.Write(hdlgen.RegStamp, 7))
	require.NoError(t, port.Reconnect())
	assert.EqualValues(t, 7, stamp(t, port))

	require.NoError(t, first.Close())
	require.NoError(t, os.Remove(name))
	_, err = port.Read(hdlgen.RegStamp)
	require.Error(t, err)
	assert.ErrorContains(t, port.Reconnect(), "does not exist")
	require.NoError(t, os.Symlink(second, name))
	require.NoError(t, port.Reconnect())
	assert.Zero(t, stamp(t, port))
}

// A port is locked against other processes while it is open, and not against its own process.
func TestPortIsLocked(t *testing.T) {
	t.Parallel()
	design := tcamDesign(t)
	path := startBoard(t, design, boardsim.Options{})
	// A lock through a file of its own is as another process's.
	other, err := os.OpenFile(path, os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	defer other.Close()
	lock := func() error { return unix.Flock(int(other.Fd()), unix.LOCK_EX|unix.LOCK_NB) }

	first, second := open(t, path, design), open(t, path, design)
	require.NoError(t, first.Close())
	assert.ErrorIs(t, lock(), unix.EWOULDBLOCK)
	require.NoError(t, second.Close())
	require.NoError(t, lock())
	_, err = Open(t.Context(), path, 0, design)
	assert.ErrorContains(t, err, path+" is in use")
}
