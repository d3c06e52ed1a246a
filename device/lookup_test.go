package device_test

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// cannedBus answers every call with the same words, and keeps what it was last asked.
type cannedBus struct {
	device.Recorder
	answers []uint64
	stream  string
	keys    []byte
}

func (b *cannedBus) Lookup(stream hdlgen.Stream, keys []byte) ([]uint64, error) {
	b.stream, b.keys = stream.Name, keys
	return b.answers, nil
}

func openCanned(t *testing.T, blocks ...string) (*device.Device, *cannedBus) {
	tables := hdlgen.Tables{
		Routes: designtest.Routes(t, "10.0.0.0/8 1\n"),
		Flows:  designtest.Flows(t, "in_port=1 actions=drop\ntable=3,in_port=2 actions=drop\n"),
	}
	design := designtest.Generate(t, tables, func(c *hdlgen.Config) { c.Blocks = blocks })
	bus := &cannedBus{Recorder: device.Recorder{Design: design}}
	driver, err := device.Open(design, bus, device.Options{})
	require.NoError(t, err)
	return driver, bus
}

var (
	inTen     = netip.MustParseAddr("10.0.0.1")
	fromPort2 = table.Header{table.InPort: table.Number(2)}
)

// Each question goes to its own stream, and each answer comes back in its question's place.
func TestLookupsKeepTheirPlaces(t *testing.T) {
	driver, bus := openCanned(t)
	routes, _ := bus.Design.Stream("ipv4")
	number, _ := driver.NextHopNumber("1")
	bus.answers = []uint64{0, routes.Hit(number)}
	hops, err := driver.Lookup(netip.MustParseAddr("11.0.0.2"), netip.MustParseAddr("::ffff:10.0.0.1"), inTen)
	require.NoError(t, err)
	assert.Equal(t, []string{"", "", "1"}, hops)
	assert.Equal(t, []byte{2, 0, 0, 11, 1, 0, 0, 10}, bus.keys)

	flows, err := bus.Design.FlowStream(3)
	require.NoError(t, err)
	bus.answers = []uint64{0, flows.Hit(0)}
	winners, err := driver.Classify(3, table.Header{}, fromPort2)
	require.NoError(t, err)
	assert.Equal(t, "table3", bus.stream)
	assert.Equal(t, []byte{0, 0, 0, 0, 2, 0, 0, 0}, bus.keys)
	assert.Nil(t, winners[0])
	assert.Equal(t, 2, winners[1].Line)
}

// An answer that the driver cannot vouch for is an error, never a miss.
func TestDoubtfulAnswersAreErrors(t *testing.T) {
	driver, bus := openCanned(t)
	refused := func(routeCause, flowCause string) {
		t.Helper()
		_, err := driver.Lookup(inTen)
		assert.ErrorContains(t, err, routeCause)
		_, err = driver.Classify(3, fromPort2)
		assert.ErrorContains(t, err, flowCause)
	}
	refused("0 answers to 1", "0 answers to 1")
	bus.answers = []uint64{1 << 60}
	refused("malformed", "names no rule")

	require.NoError(t, driver.DeleteRoute(netip.MustParsePrefix("10.0.0.0/8")))
	bus.answers, bus.Stamp = []uint64{0}, 0
	refused(device.ErrRestarted.Error(), device.ErrRestarted.Error())
}

// A question that the design or the bus cannot take is refused with the reason.
func TestImpossibleLookupsAreRefused(t *testing.T) {
	driver, bus := openCanned(t)
	_, err := driver.Lookup(inTen, netip.Addr{})
	assert.ErrorContains(t, err, "address 1 is the zero")
	_, err = driver.Classify(1, fromPort2)
	assert.ErrorContains(t, err, "no table 1; its tables are [0 3]")

	driver, err = device.Open(bus.Design, &bus.Recorder, device.Options{})
	require.NoError(t, err)
	_, err = driver.Lookup(inTen)
	assert.ErrorContains(t, err, "registers only")

	driver, _ = openCanned(t, "switch")
	_, err = driver.Lookup(inTen)
	assert.ErrorContains(t, err, "is a switch")
	_, err = driver.Classify(0, fromPort2)
	assert.ErrorContains(t, err, "is a switch")
}
