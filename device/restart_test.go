package device_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
)

// After a power cycle a change is refused, and Restore brings back the tables, under their stamp if they were saved.
func TestRestoreAfterAPowerCycle(t *testing.T) {
	all := designtest.Routes(t, "10.0.0.0/8 a\n10.1.0.0/16 b\n10.1.2.0/24 c\n").Routes
	r := newRig(t, routes(t, "10.0.0.0/8 a\n"), eightBits)
	require.NoError(t, r.SetRoute(all[1]))
	load(t, r.Device, hdlgen.Tables{})
	r.powerUp()
	require.ErrorIs(t, r.SetRoute(all[2]), device.ErrRestarted)
	require.NoError(t, r.Restore())
	r.reopen(device.Options{})
	r.requireRoutes(all[:2], all)

	require.NoError(t, r.SetRoute(all[2]))
	r.powerUp()
	_, err := r.Save()
	require.ErrorIs(t, err, device.ErrRestarted)
	require.NoError(t, r.Restore())
	r.requireRoutes(all, all)
}

// cyclingBoard keeps what has been written to its tables since it booted. It restarts once, after so many accesses.
type cyclingBoard struct {
	*board
	words        map[uint32]uint32
	accessesLeft int
}

func (b *cyclingBoard) access() {
	if b.accessesLeft--; b.accessesLeft == -1 {
		b.Stamp, b.words = 0, map[uint32]uint32{}
	}
}

func (b *cyclingBoard) Read(address uint32) (uint32, error) {
	b.access()
	return b.board.Read(address)
}

func (b *cyclingBoard) Write(address, data uint32) error {
	// Only the bus can tell of a restart between a read of STAMP and its write; see package serial.
	if address != hdlgen.RegStamp {
		b.access()
	}
	if address >= b.Design.Bus.Windows[0].Base {
		b.words[address] = data
	}
	return b.board.Write(address, data)
}

// Wherever a power cycle falls among a driver's accesses, no call that it spoils succeeds, no later
// Open believes in tables that the hardware lacks, and Restore brings back what had succeeded.
func TestPowerCycleAtEveryAccess(t *testing.T) {
	const boot = "10.0.0.0/8 a\n"
	design := designtest.Generate(t, routes(t, boot), func(c *hdlgen.Config) { c.InitialBits = 4 })
	all := designtest.Routes(t, boot+"64.0.0.0/4 b\n128.0.0.0/4 c\n192.0.0.0/7 d\n").Routes
	save := func(d *device.Device) error { _, err := d.Save(); return err }
	calls := []func(*device.Device) error{
		func(d *device.Device) error { return d.SetRoute(all[1]) }, save,
		func(d *device.Device) error {
			return d.Apply(device.Change{Route: &all[2]}, device.Change{Route: &all[3]})
		}, save,
		func(d *device.Device) error { return d.Reload(routes(t, boot)) }, save,
	}
	routesAfter := []int{1, 2, 2, 4, 4, 1, 1}
	start := func(accesses int) (*cyclingBoard, *device.Device) {
		b := &cyclingBoard{newBoard(design, ""), map[uint32]uint32{}, -1}
		driver := open(t, design, b)
		b.accessesLeft = accesses
		return b, driver
	}
	steady, driver := start(0)
	var wordsAfter []map[uint32]uint32
	for _, call := range calls {
		require.NoError(t, call(driver))
		wordsAfter = append(wordsAfter, maps.Clone(steady.words))
	}
	noticed := 0
	for at := range -steady.accessesLeft {
		b, driver := start(at)
		for done, call := range calls {
			err := call(driver)
			if err == nil {
				if done < 4 { // a reload needs nothing that came before it
					require.Equal(t, wordsAfter[done], b.words, at)
				}
				continue
			}
			noticed++
			require.ErrorIs(t, err, device.ErrRestarted, at)
			if open(t, design, b).Known() {
				require.Empty(t, b.words, at)
				require.Zero(t, b.Stamp, at)
			}
			require.NoError(t, driver.Restore())
			require.ElementsMatch(t, all[:routesAfter[done]], driver.Routes(), at)
			break
		}
	}
	// A restart before the first write, or just before the reload, loses nothing.
	assert.GreaterOrEqual(t, noticed, -steady.accessesLeft-4)
}

// Calls that write nothing notice a restart too, and a load then keeps the tables that it is not given.
func TestEveryCallNoticesARestart(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) {
		c.Blocks, c.InitialBits, c.Entries = []string{"switch", "routes", "groups"}, 4, 16
	})
	tables := flows(t, "ip actions=group:1\n")
	tables.Groups = groups(t, "group_id=1,type=all,bucket=output:1\n")
	for name, call := range map[string]func(*device.Device) error{
		"Check":       (*device.Device).Check,
		"Apply":       func(d *device.Device) error { return d.DeleteGroup(7) },
		"Sync":        func(d *device.Device) error { _, err := d.Sync(tables); return err },
		"Save":        func(d *device.Device) error { _, err := d.Save(); return err },
		"FlowCounts":  func(d *device.Device) error { _, _, err := d.FlowCounts(tables.Flows.Flows[0]); return err },
		"GroupCounts": func(d *device.Device) error { _, _, err := d.GroupCounts(1); return err },
		"PortCounts":  func(d *device.Device) error { _, err := d.PortCounts(1); return err },
		"Verdicts":    func(d *device.Device) error { _, err := d.Verdicts(); return err },
	} {
		b := newBoard(design, "")
		driver := open(t, design, b)
		load(t, driver, tables)
		b.Stamp, b.Writes = 0, nil
		for range 2 {
			require.ErrorIs(t, call(driver), device.ErrRestarted, name)
		}
		require.Empty(t, b.Writes, name)

		var warning string
		loaded, err := driver.Load(hdlgen.Tables{}, device.LoadOptions{Warn: func(message string) { warning = message }})
		require.NoError(t, err)
		assert.True(t, loaded.Reloaded)
		assert.Contains(t, warning, "restarted")
		assert.Equal(t, tables.Flows.Flows, driver.Flows().Flows)
	}
}

// A device that comes back as another design is not written to, even by a driver that had seen only boot tables.
func TestRestartAsAnotherDesign(t *testing.T) {
	design, other := smallDesign(t), designtest.Generate(t, routes(t, "10.0.0.0/8 other\n"), eightBits)
	for _, loaded := range []hdlgen.Tables{{}, numbered(t, 1)} {
		b := newBoard(design, "")
		driver := open(t, design, b)
		load(t, driver, loaded)
		b.Design, b.Stamp, b.Writes = other, 0, nil
		assert.Error(t, driver.SetRoute(numbered(t, 2).Routes.Routes[0]))
		assert.ErrorContains(t, driver.Restore(), "the device runs design")
		assert.ErrorContains(t, driver.Reload(hdlgen.Tables{}), "the device runs design")
		assert.Empty(t, b.Writes)
	}
}

// A long load stops soon after a restart, and does not leave the stamp of whole boot tables.
func TestRestartInALongLoad(t *testing.T) {
	design := designtest.Generate(t, routes(t, ""), func(c *hdlgen.Config) { c.InitialBits = 15 })
	b := newBoard(design, "")
	b.restartAfter = 100
	require.ErrorIs(t, open(t, design, b).Reload(hdlgen.Tables{}), device.ErrRestarted)
	assert.Less(t, len(b.Writes), 5000)
	assert.False(t, open(t, design, b).Known())
}

// A driver stops writing once another has changed its device, whether that one has saved or not.
func TestTwoDriversOnOneDevice(t *testing.T) {
	design := smallDesign(t)
	for _, save := range []bool{false, true} {
		t.Run(fmt.Sprint(save), func(t *testing.T) {
			b := newBoard(design, "")
			first := open(t, design, b)
			require.NoError(t, first.SetRoute(numbered(t, 1).Routes.Routes[0]))
			second := open(t, design, b)
			if require.NoError(t, second.Reload(numbered(t, 2))); save {
				load(t, second, hdlgen.Tables{})
			}
			before := slices.Clone(b.Writes)
			err := first.SetRoute(numbered(t, 3).Routes.Routes[0])
			assert.ErrorContains(t, err, "another program")
			assert.True(t, errors.Is(err, device.ErrUnknown) && !errors.Is(err, device.ErrRestarted))
			assert.Equal(t, before, b.Writes)
			assert.NoError(t, second.Check())
		})
	}
}
