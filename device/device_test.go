package device_test

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/test/designtest"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// rig is a simulated design with its driver. It counts writes, and can die after some.
type rig struct {
	*device.Device
	t      *testing.T
	design *hdlgen.Design
	sim    *verilator.Simulator
	writes []hdlgen.BusWrite
	dieAt  int
}

func newRig(t *testing.T, tables hdlgen.Tables, change func(*hdlgen.Config)) *rig {
	t.Parallel()
	r := &rig{t: t, design: designtest.Generate(t, tables, change), dieAt: -1}
	r.powerUp()
	t.Cleanup(func() { _ = r.sim.Close() })
	r.reopen(device.Options{})
	return r
}

func (r *rig) powerUp() {
	if r.sim != nil {
		_ = r.sim.Close()
	}
	var err error
	r.sim, err = verilator.Start(r.t.Context(), r.design, nil, nil)
	require.NoError(r.t, err)
}

func (r *rig) reopen(options device.Options) {
	var err error
	r.Device, err = device.Open(r.design, r, options)
	require.NoError(r.t, err)
}

func (r *rig) Read(address uint32) (uint32, error) { return r.sim.Read(address) }

func (r *rig) Write(address, data uint32) error {
	if len(r.writes) == r.dieAt {
		r.dieAt = -1
		return errors.New("the line went dead")
	}
	r.writes = append(r.writes, hdlgen.BusWrite{Address: address, Data: data})
	return r.sim.Write(address, data)
}

func (r *rig) held() bool {
	return slices.ContainsFunc(r.writes, func(w hdlgen.BusWrite) bool { return w.Address == hdlgen.RegHold })
}

// requireRoutes looks up the edges of some prefixes, and compares with a table.
func (r *rig) requireRoutes(want []table.Route, around []table.Route) {
	r.t.Helper()
	var keys []byte
	var addrs []netip.Addr
	for i := range 4 * len(around) {
		addrs = append(addrs, stimulus.Edge(around[i/4].Prefix, i))
		keys = hdlgen.AppendAddress(keys, addrs[i])
	}
	answers, err := r.sim.Lookup(r.design.Streams[0], keys)
	require.NoError(r.t, err)
	model := golden.NewRoutes(want)
	for i, addr := range addrs {
		route, _ := model.Lookup(addr)
		got, err := r.design.Streams[0].NextHop(answers[i], r.NextHop)
		require.NoError(r.t, err)
		require.Equal(r.t, route.NextHop, got, addr)
	}
}

// line is the line of the flow that the hardware gives a header, or 0.
func (r *rig) line(header string) int {
	parsed, err := r.Flows().ParseHeader(header)
	require.NoError(r.t, err)
	answers, err := r.sim.Lookup(r.design.Streams[0], r.design.Flows.Layouts()[0].AppendHeader(nil, &parsed))
	require.NoError(r.t, err)
	number, err := r.design.Streams[0].Number(answers[0])
	require.NoError(r.t, err)
	flow, _ := r.Flow(0, number)
	return flow.Line
}

func routes(t *testing.T, text string) hdlgen.Tables {
	return hdlgen.Tables{Routes: designtest.Routes(t, text)}
}

func flows(t *testing.T, text string) hdlgen.Tables {
	return hdlgen.Tables{Flows: designtest.Flows(t, text)}
}

func eightBits(c *hdlgen.Config) { c.InitialBits = 8 }

func permutations(items []table.Route) (all [][]table.Route) {
	if len(items) < 2 {
		return [][]table.Route{items}
	}
	for i, first := range items {
		for _, rest := range permutations(slices.Delete(slices.Clone(items), i, i+1)) {
			all = append(all, append([]table.Route{first}, rest...))
		}
	}
	return all
}

// Nested routes, some of which repeat an outer next hop, can be deleted in every order.
func TestNestedRoutesInEveryOrder(t *testing.T) {
	nested := designtest.Routes(t, "10.0.0.0/7 a\n10.1.0.0/16 b\n10.1.2.0/23 a\n10.1.2.0/24 a\n10.1.2.3/32 b\n").Routes
	r := newRig(t, routes(t, ""), eightBits)
	for _, order := range permutations(nested) {
		for _, route := range slices.Backward(order) {
			require.NoError(t, r.SetRoute(route))
		}
		for i, route := range order {
			r.requireRoutes(order[i:], nested)
			require.NoError(t, r.DeleteRoute(route.Prefix))
		}
	}
	r.requireRoutes(nil, nested)
	assert.False(t, r.held())
}

// A default route comes, changes and goes; routes that only repeated it come back into effect.
// Deleting what is absent writes nothing.
func TestDefaultRoute(t *testing.T) {
	boot := routes(t, "10.1.0.0/16 a\n11.2.3.0/24 b\n")
	r, everything := newRig(t, boot, eightBits), netip.MustParsePrefix("0.0.0.0/0")
	probes := append(slices.Clone(boot.Routes.Routes), table.Route{Prefix: everything})
	for _, hop := range []string{"a", "b", "new"} {
		require.NoError(t, r.SetRoute(table.Route{Prefix: everything, NextHop: hop}))
		r.requireRoutes(append(probes[:2:2], table.Route{Prefix: everything, NextHop: hop}), probes)
	}
	require.NoError(t, r.DeleteRoute(everything))
	r.requireRoutes(probes[:2], probes)

	r.writes = nil
	require.NoError(t, r.DeleteRoute(everything))
	require.NoError(t, r.DeleteRoute(netip.MustParsePrefix("2001:db8::/32")))
	assert.Empty(t, r.writes)
}

// A full table refuses a change whole, says what is short, writes nothing, and still takes deletions.
func TestFullRouteTable(t *testing.T) {
	r := newRig(t, routes(t, ""), eightBits)
	var added []table.Route
	var err error
	for i := 0; err == nil; i++ {
		added = append(added, table.Route{Prefix: netip.MustParsePrefix(fmt.Sprintf("%d.%d.1.0/24", i%251, i*16%256)), NextHop: "a"})
		r.writes = nil
		if err = r.SetRoute(added[i]); err != nil {
			assert.Empty(t, r.writes)
		}
	}
	assert.ErrorIs(t, err, device.ErrNoRoom)
	assert.Regexp(t, `ipv4 level \d \(bits \d+-\d+\) needs \d+ nodes`, err)
	held := added[:len(added)-1]
	r.requireRoutes(held, added)

	fits := table.Route{Prefix: netip.MustParsePrefix("255.0.0.0/8"), NextHop: "b"}
	assert.ErrorIs(t, r.Apply(device.Change{Route: &fits}, device.Change{Route: &added[len(held)]}), device.ErrNoRoom)
	assert.Empty(t, r.writes)
	assert.ElementsMatch(t, held, r.Routes())

	summary, err := r.Sync(hdlgen.Tables{Routes: &table.RouteFile{Routes: append([]table.Route{fits}, added[20:]...)}})
	require.NoError(t, err)
	assert.Equal(t, device.Summary{Added: 2, Deleted: 20}, summary)
	r.requireRoutes(append([]table.Route{fits}, added[20:]...), added)
}

// Another process carries on from a Save with the least changes. After a host dies at any point
// of a load, the next finds the tables known and right, or unknown and reloadable.
func TestRestartsAndCrashes(t *testing.T) {
	first, second := routes(t, "10.0.0.0/8 a\n10.1.2.0/24 b\n"), routes(t, "10.0.0.0/8 a\n10.1.2.0/24 c\n10.9.9.9/32 d\n")
	r := newRig(t, first, eightBits)
	for dieAt := 0; ; dieAt++ {
		r.writes, r.dieAt = nil, dieAt
		_, err := r.Sync(second)
		if err == nil {
			_, err = r.Save()
		}
		r.dieAt = -1
		r.reopen(device.Options{})
		if err == nil {
			require.Greater(t, dieAt, 5)
			break
		}
		if !r.Known() {
			require.ErrorIs(t, r.DeleteRoute(first.Routes.Routes[0].Prefix), device.ErrUnknown)
			require.NoError(t, r.Reload(hdlgen.Tables{}))
			_, err = r.Save()
			require.NoError(t, err)
		}
		r.requireRoutes(first.Routes.Routes, second.Routes.Routes)
	}
	r.requireRoutes(second.Routes.Routes, second.Routes.Routes)
	r.writes = nil
	summary, err := r.Sync(second)
	require.NoError(t, err)
	assert.Zero(t, summary)
	assert.Empty(t, r.writes)

	require.NoError(t, os.RemoveAll(filepath.Join(r.design.Dir, hdlgen.StateDir)))
	r.reopen(device.Options{})
	assert.False(t, r.Known())
}

// A design of the same shape with other boot tables is another design.
func TestAnotherDesignIsRefused(t *testing.T) {
	r := newRig(t, routes(t, "10.0.0.0/8 a\n"), eightBits)
	_, err := device.Open(designtest.Generate(t, routes(t, "10.0.0.0/8 b\n"), eightBits), r, device.Options{})
	assert.ErrorContains(t, err, "the device runs design")
}

// If the boot images are not what this release makes of the boot table, it is loaded whole first.
func TestForeignBootImagesAreReplaced(t *testing.T) {
	r := newRig(t, routes(t, "10.1.0.0/16 a\n"), eightBits)
	designtest.Edit(t, r.design, "boot.routes", "10.1.0.0/16", "11.1.0.0/16")
	r.reopen(device.Options{})
	want := designtest.Routes(t, "11.1.0.0/16 a\n10.2.0.0/16 b\n").Routes
	require.NoError(t, r.SetRoute(want[1]))
	r.requireRoutes(want, append(want, table.Route{Prefix: netip.MustParsePrefix("10.1.0.0/16")}))
}

func hosts(first, count int) (text string) {
	for i := first; i < first+count; i++ {
		text += fmt.Sprintf("priority=20,dl_dst=02:00:00:00:01:%02x actions=drop\n", i)
	}
	return text
}

// A masked rule matches a value under it that a later flow brings, before, while and after that is there.
func TestNewValueUnderAMaskedRule(t *testing.T) {
	boot := "priority=10,dl_dst=02:00:00:00:00:00/ff:ff:ff:00:00:00 actions=drop\npriority=10,ip,nw_dst=10.0.0.0/8 actions=drop\n" + hosts(0, 40)
	for i := range 60 {
		boot += fmt.Sprintf("priority=15,ip,nw_dst=10.%d.0.0/%d actions=drop\n", i%5+1, 16+i/5)
	}
	r := newRig(t, flows(t, boot), nil)
	for header, c := range map[string][2]int{"dl_dst=02:00:00:77:77:77": {1, 103}, "ip,nw_dst=10.77.0.1": {2, 103}} {
		assert.Equal(t, c[0], r.line(header))
		flow := designtest.Flows(t, strings.Repeat("\n", 102)+"priority=5,"+header+" actions=drop\n").Flows[0]
		require.NoError(t, r.SetFlow(flow))
		assert.Equal(t, c[0], r.line(header))
		flow.Priority = 30
		require.NoError(t, r.SetFlow(flow))
		assert.Equal(t, c[1], r.line(header))
		require.NoError(t, r.DeleteFlow(flow))
		assert.Equal(t, c[0], r.line(header))
	}
	assert.False(t, r.held())
}

// Flows that do not encode fill the full-width bank; the next is refused or, if holding is allowed,
// has the table encoded afresh, which reclaims the codes that unused conditions took.
func TestFullWidthBankFillsUp(t *testing.T) {
	r := newRig(t, flows(t, hosts(0, 40)), func(c *hdlgen.Config) { c.Entries = 100 })
	r.reopen(device.Options{NeverHold: true})
	all := designtest.Flows(t, hosts(0, 90)).Flows
	next, err := 40, error(nil)
	for ; err == nil; next++ {
		err = r.SetFlow(all[next])
	}
	assert.ErrorIs(t, err, device.ErrNoRoom)
	assert.Regexp(t, `table 0's full-width bank needs 5 entries and has 4`, err)
	for _, flow := range all[:next-1] {
		require.Equal(t, flow.Line, r.line(strings.Fields(strings.Split(flow.String(), "priority=20,")[1])[0]))
	}

	// With the wide bank still full, a flow with a new mask fits only once its rules have moved out.
	for _, flow := range all[:10] {
		require.NoError(t, r.DeleteFlow(flow))
	}
	masked := designtest.Flows(t, "priority=30,dl_dst=01:00:00:00:00:00/01:00:00:00:00:00 actions=drop\n").Flows[0]
	assert.ErrorContains(t, r.SetFlow(masked), "encoded afresh")
	assert.False(t, r.held())
	_, err = r.Save()
	require.NoError(t, err)
	r.reopen(device.Options{})
	require.NoError(t, r.SetFlow(masked))
	assert.True(t, r.held())
	assert.Equal(t, 1, r.line("dl_dst=ff:ff:ff:ff:ff:ff"))
	assert.Equal(t, next-1, r.line(fmt.Sprintf("dl_dst=02:00:00:00:01:%02x", next-2)))
	assert.Equal(t, 0, r.line("dl_dst=02:00:00:00:01:00"))
}

// A new file's lines decide among equal priorities, and flows that only moved in it cost no write.
func TestSyncFollowsTheNewFilesOrder(t *testing.T) {
	a, b, c := "ip,nw_dst=10.0.0.0/8 actions=drop\n", "ip,nw_src=10.0.0.0/8 actions=drop\n", "ip actions=drop\n"
	const both = "ip,nw_src=10.0.0.1,nw_dst=10.0.0.1"
	r := newRig(t, flows(t, a+b+c), nil)
	summary, err := r.Sync(flows(t, "# moved down\n"+a+b+c))
	require.NoError(t, err)
	assert.Zero(t, summary)
	assert.Empty(t, r.writes)
	assert.Equal(t, 2, r.line(both))

	summary, err = r.Sync(flows(t, b+c+a))
	require.NoError(t, err)
	assert.Equal(t, device.Summary{Replaced: 1}, summary)
	assert.Equal(t, []int{1, 2}, []int{r.line(both), r.line("ip,nw_dst=10.0.0.1")})

	_, err = r.Sync(flows(t, c+"tcp,tp_dst=1 actions=drop\n"))
	assert.ErrorContains(t, err, "line 2: table 0 of this design cannot match on ip_proto")
	assert.Equal(t, 1, r.line(both))
}
