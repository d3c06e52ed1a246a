package device_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func hostFlow(vlan, mac uint64) table.Flow {
	return table.Flow{Priority: 100, Actions: "drop", Matches: []table.Match{
		{Field: table.EthDst, Value: table.Number(mac), Mask: table.Ones(48)}, {Field: table.VLANVID, Value: table.Number(0x1000 | vlan), Mask: table.Ones(13)},
	}}
}

func openForHosts(t *testing.T, design *hdlgen.Design) (*device.Device, *device.Recorder) {
	recorder := &device.Recorder{Design: design}
	driver, err := device.Open(design, recorder, device.Options{NeverHold: true})
	require.NoError(t, err)
	require.NoError(t, driver.SetFlow(table.Flow{Actions: "drop"}))
	return driver, recorder
}

func TestAnExactBankTakesWhatWasAskedForInFewWrites(t *testing.T) {
	const hosts = 3700
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Exact = []string{"0:vlan_vid,eth_dst:3700"} })
	random := rand.New(rand.NewPCG(1, 1))
	for name, host := range map[string]func(n uint64) table.Flow{
		"random":        func(uint64) table.Flow { return hostFlow(random.Uint64N(4096), random.Uint64N(1<<48)) },
		"in a row":      func(n uint64) table.Flow { return hostFlow(1, 0x020000000000+n) },
		"in every VLAN": func(n uint64) table.Flow { return hostFlow(n%512, 0x020000000000+n/512) },
		"in few VLANs":  func(n uint64) table.Flow { return hostFlow(n%64, n/64<<8) },
		"far apart":     func(n uint64) table.Flow { return hostFlow(n%4, n/4<<24) },
	} {
		driver, recorder := openForHosts(t, design)
		var writes, numbers []int
		var flows []table.Flow
		for n := range uint64(hosts) {
			flow := host(n)
			require.NoError(t, driver.SetFlow(flow), "%s: host %d", name, n)
			number, _ := driver.FlowNumber(flow)
			writes, numbers, flows = append(writes, len(recorder.Take())), append(numbers, number), append(flows, flow)
		}
		atNinetyPercent := slices.Sorted(slices.Values(writes[hosts*88/100 : hosts*92/100]))
		assert.LessOrEqual(t, atNinetyPercent[len(atNinetyPercent)/2], 8, name)
		// A counter goes by its rule's number, which no move may change.
		for i, flow := range flows {
			number, _ := driver.FlowNumber(flow)
			require.Equal(t, numbers[i], number)
		}
	}
}

// Rules with one match share a hash in every way.
func TestCollidingRulesAreRefusedWithoutATrace(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Exact = []string{"0:vlan_vid,eth_dst:1000"} })
	driver, recorder := openForHosts(t, design)
	flow := hostFlow(1, 1)
	for ; driver.SetFlow(flow) == nil; flow.Priority++ {
		recorder.Take()
		require.Less(t, flow.Priority, 200)
	}
	assert.ErrorIs(t, driver.SetFlow(flow), device.ErrNoRoom)
	assert.Empty(t, recorder.Take())
	assert.NoError(t, driver.SetFlow(hostFlow(1, 2)))
}
