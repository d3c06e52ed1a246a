package device_test

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// board is a device with registers and no tables, whose counters stay at zero.
type board struct {
	device.Recorder
	name         string
	restartAfter int
	onStamp      func(stamp uint32)
}

func newBoard(design *hdlgen.Design, name string) *board {
	return &board{Recorder: device.Recorder{Design: design}, name: name}
}

func (b *board) Name() string { return b.name }

func (b *board) Read(address uint32) (uint32, error) {
	value, _ := b.Recorder.Read(address)
	return value, nil
}

func (b *board) Write(address, data uint32) error {
	if address == hdlgen.RegStamp && b.onStamp != nil {
		b.onStamp(data)
	}
	err := b.Recorder.Write(address, data)
	if len(b.Writes) == b.restartAfter {
		b.Stamp = 0
	}
	return err
}

func smallDesign(t *testing.T) *hdlgen.Design {
	return designtest.Generate(t, routes(t, "10.0.0.0/8 a\n"), eightBits)
}

// numbered is one of many tables that differ only in the name of a next hop.
func numbered(t *testing.T, n int) hdlgen.Tables {
	return routes(t, fmt.Sprintf("10.0.0.0/8 a\n11.0.0.0/8 hop%d\n", n))
}

func open(t *testing.T, design *hdlgen.Design, bus device.Bus) *device.Device {
	driver, err := device.Open(design, bus, device.Options{})
	require.NoError(t, err)
	return driver
}

// load does as fsngen load does, and returns the stamp.
func load(t *testing.T, driver *device.Device, tables hdlgen.Tables) uint32 {
	_, err := driver.Load(tables, device.LoadOptions{})
	require.NoError(t, err)
	stamp, err := driver.Save()
	require.NoError(t, err)
	return stamp
}

func statePath(design *hdlgen.Design, stamp uint32) string {
	return filepath.Join(design.Dir, hdlgen.StateDir, fmt.Sprintf("%08x.state", stamp))
}

func countStates(t *testing.T, design *hdlgen.Design) int {
	files, err := filepath.Glob(filepath.Join(design.Dir, hdlgen.StateDir, "*.state"))
	require.NoError(t, err)
	return len(files)
}

// Tables that make the same bus writes and mean something else have stamps of their own.
func TestStampCoversMeaning(t *testing.T) {
	boot := flows(t, "in_port=1,tcp actions=drop\n")
	boot.Routes, boot.Groups = routes(t, "10.0.0.0/8 a\n").Routes, groups(t, "group_id=1,type=all,bucket=output:1\n")
	design := designtest.Generate(t, boot, eightBits)
	for name, pair := range map[string][2]hdlgen.Tables{
		"next hop":  {numbered(t, 1), numbered(t, 2)},
		"actions":   {flows(t, "udp actions=1"), flows(t, "udp actions=2")},
		"cookie":    {flows(t, "cookie=1,udp actions=1"), flows(t, "cookie=2,udp actions=1")},
		"timeout":   {flows(t, "idle_timeout=1,udp actions=1"), flows(t, "idle_timeout=2,udp actions=1")},
		"line":      {flows(t, "udp actions=1"), flows(t, "\nudp actions=1")},
		"port name": {flows(t, "in_port=left,tcp actions=drop"), flows(t, "in_port=right,tcp actions=drop")},
		"group id":  {{Groups: groups(t, "group_id=2,type=all,bucket=output:1")}, {Groups: groups(t, "group_id=3,type=all,bucket=output:1")}},
	} {
		b := newBoard(design, "")
		driver := open(t, design, b)
		stamp := load(t, driver, pair[0])
		assert.NotEqual(t, stamp, load(t, open(t, design, &device.Recorder{Design: design}), pair[1]), name)
		assert.Equal(t, stamp, load(t, open(t, design, &device.Recorder{Design: design}), pair[0]), name)
		assert.Equal(t, driver.Tables(), open(t, design, b).Tables(), name)
	}
}

// Exports evict no device's state, nor does one device's moving on from a state that it shared, nor
// a board that is loaded after each of many power cycles. The folder stays small all the same.
func TestLiveStatesAreKept(t *testing.T) {
	t.Parallel()
	design := smallDesign(t)
	holds := map[*board]int{}
	for n := range 20 {
		b := newBoard(design, "")
		load(t, open(t, design, b), numbered(t, n/2))
		if holds[b] = n / 2; n%2 == 1 {
			load(t, open(t, design, b), numbered(t, 100+n))
			holds[b] = 100 + n
		}
	}
	played := newBoard(design, "soft CPU")
	played.Stamp, holds[played] = load(t, open(t, design, &device.Recorder{Design: design}), numbered(t, 200)), 200
	open(t, design, played)

	for n := range 40 {
		load(t, open(t, design, &device.Recorder{Design: design}), numbered(t, 1000+n))
	}
	assert.Equal(t, 21+16, countStates(t, design))
	for n := range 70 {
		load(t, open(t, design, newBoard(design, "")), numbered(t, 2000+n))
		if n == 20 {
			for b, want := range holds {
				require.ElementsMatch(t, numbered(t, want).Routes.Routes, open(t, design, b).Routes())
			}
		}
	}
	assert.ElementsMatch(t, numbered(t, 200).Routes.Routes, open(t, design, played).Routes())
	assert.LessOrEqual(t, countStates(t, design), 64+16)
}

// With the ledger damaged, every state is kept. What a killed process left is cleared away.
func TestDamagedLedger(t *testing.T) {
	t.Parallel()
	design := smallDesign(t)
	b := newBoard(design, "")
	load(t, open(t, design, b), numbered(t, 0))
	unfinished := filepath.Join(design.Dir, hdlgen.StateDir, ".0badf00d.state123456")
	require.NoError(t, os.WriteFile(unfinished, nil, 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(design.Dir, hdlgen.StateDir, "ledger.json"), []byte(`{"claims":[{`), 0o666))
	for n := range 20 {
		load(t, open(t, design, &device.Recorder{Design: design}), numbered(t, 1+n))
	}
	assert.True(t, open(t, design, b).Known())
	assert.NoFileExists(t, unfinished)
}

// A stamp that already names other tables is passed over, and a file under another's name is not believed.
func TestStampsThatCollide(t *testing.T) {
	design := smallDesign(t)
	first, second := load(t, open(t, design, newBoard(design, "")), numbered(t, 1)), load(t, open(t, design, newBoard(design, "")), numbered(t, 2))
	require.NoError(t, os.Rename(statePath(design, first), statePath(design, second)))
	b := newBoard(design, "")
	assert.NotEqual(t, second, load(t, open(t, design, b), numbered(t, 2)))
	assert.ElementsMatch(t, numbered(t, 2).Routes.Routes, open(t, design, b).Routes())
	assert.ErrorContains(t, open(t, design, &device.Recorder{Design: design, Stamp: second}).Check(), "another design or stamp")
}

// The state is in place before the stamp names it, and a state that cannot be written gets no stamp.
func TestStateComesBeforeItsStamp(t *testing.T) {
	design := smallDesign(t)
	b := newBoard(design, "")
	driver := open(t, design, b)
	require.NoError(t, driver.SetRoute(numbered(t, 1).Routes.Routes[1]))
	stamped := 0
	b.onStamp = func(stamp uint32) {
		stamped++
		assert.True(t, open(t, design, &device.Recorder{Design: design, Stamp: stamp}).Known())
	}
	dir := filepath.Join(design.Dir, hdlgen.StateDir)
	require.NoError(t, os.WriteFile(dir, nil, 0o666))
	_, err := driver.Save()
	assert.ErrorContains(t, err, "cannot be saved in "+dir)
	require.NoError(t, os.Remove(dir))
	load(t, driver, hdlgen.Tables{})
	assert.Equal(t, 1, stamped)
}

// Drivers that share a folder wait for its lock, and lose none of each other's states.
func TestDriversShareAFolder(t *testing.T) {
	t.Parallel()
	design := smallDesign(t)
	require.NoError(t, os.Mkdir(filepath.Join(design.Dir, hdlgen.StateDir), 0o777))
	lock := flock.New(filepath.Join(design.Dir, hdlgen.StateDir, "lock"))
	require.NoError(t, lock.Lock())
	var drivers sync.WaitGroup
	boards := make([]*board, 4)
	for i := range boards {
		boards[i] = newBoard(design, "")
		drivers.Go(func() {
			for n := range 8 {
				load(t, open(t, design, boards[i]), numbered(t, 100*i+n))
			}
		})
	}
	assert.Never(t, func() bool { return countStates(t, design) > 0 }, 200*time.Millisecond, 20*time.Millisecond)
	require.NoError(t, lock.Unlock())
	drivers.Wait()
	for i, b := range boards {
		assert.ElementsMatch(t, numbered(t, 100*i+7).Routes.Routes, open(t, design, b).Routes())
	}
}

// When a new file numbers its named ports otherwise, a flow whose text is the same gets its new port.
func TestSyncFollowsRenumberedPorts(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Entries = []string{"switch"}, 16 })
	driver := open(t, design, newBoard(design, ""))
	load(t, driver, flows(t, "ip actions=output:m\narp actions=output:z\n"))
	renumbered := flows(t, "ip actions=output:m\narp actions=output:a\n")
	summary, err := driver.Sync(renumbered)
	require.NoError(t, err)
	assert.Equal(t, device.Summary{Replaced: 2}, summary)
	assert.Equal(t, renumbered.Flows.Ports, driver.Flows().Ports)
}
