package hdlgen_test

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

func corpusRoutes(t *testing.T, name string) *table.RouteFile {
	file, err := table.ReadRoutes(corpus.Path(t, "routes/"+name))
	require.NoError(t, err)
	return file
}

// load brings a design from its boot tables to others by single changes, as fsngen load does.
func load(t *testing.T, design *hdlgen.Design, tables hdlgen.Tables) error {
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(t, err)
	_, err = driver.Load(tables, device.LoadOptions{})
	return err
}

// internetSampler draws so many routes of each family from the Internet, with 16 next hops.
func internetSampler(t *testing.T) func(seed uint64, ipv4, ipv6 int) *table.RouteFile {
	all := corpusRoutes(t, "bart-full-table.txt.gz").Routes
	return func(seed uint64, ipv4, ipv6 int) *table.RouteFile {
		random, file := rand.New(rand.NewPCG(seed, 0)), &table.RouteFile{}
		left, taken := map[bool]int{true: ipv4, false: ipv6}, map[netip.Prefix]bool{}
		for len(file.Routes) < ipv4+ipv6 {
			if prefix := all[random.IntN(len(all))].Prefix; left[prefix.Addr().Is4()] > 0 && !taken[prefix] {
				left[prefix.Addr().Is4()]--
				taken[prefix], file.Routes = true, append(file.Routes, table.Route{Prefix: prefix, NextHop: fmt.Sprint("hop", random.IntN(16))})
			}
		}
		return file
	}
}

// A design sized by number holds random samples of the real Internet, though its planner has seen none.
func TestSizedByNumberHoldsTheInternetsSamples(t *testing.T) {
	sample := internetSampler(t)
	for _, c := range []struct {
		board             string
		ipv4, ipv6, tries int
	}{{"ulx3s-85f", 8000, 1000, 20}, {"ulx3s-25f", 500, 100, 20}, {"ulx3s-85f", 30_000, 0, 3}, {"ulx3s-85f", 0, 8000, 3}, {"hx8k-breakout", 150, 0, 20}} {
		design := designtest.Generate(t, hdlgen.Tables{}, func(config *hdlgen.Config) {
			config.Board, config.IPv4Routes, config.IPv6Routes = c.board, c.ipv4, c.ipv6
		})
		assert.LessOrEqual(t, design.PredictedBlockRAMs, map[string]int{"ulx3s-85f": 208, "ulx3s-25f": 56, "hx8k-breakout": 32}[c.board], c)
		for seed := range uint64(c.tries) {
			require.NoError(t, load(t, design, hdlgen.Tables{Routes: sample(seed, c.ipv4, c.ipv6)}), c)
		}
	}
	for seed := range uint64(5) {
		design := designtest.Generate(t, hdlgen.Tables{Routes: sample(seed, 50, 50)}, func(c *hdlgen.Config) { c.Board = "ulx3s-25f" })
		assert.LessOrEqual(t, design.PredictedBlockRAMs, 28)
	}
}

func TestDefaultDesignLoadsRealTables(t *testing.T) {
	flows, err := table.ReadFlows("../examples/firewall.flows")
	require.NoError(t, err)
	require.NoError(t, load(t, designtest.Generate(t, hdlgen.Tables{}, nil), hdlgen.Tables{Routes: corpusRoutes(t, "stanford.routes"), Flows: flows}))
}

func TestRealTablesFitTheirBoards(t *testing.T) {
	for name, c := range map[string]struct {
		board            string
		headroom, blocks int
	}{"internet2.routes.gz": {"ulx3s-45f", 25, 108}, "internet-2008.routes.gz": {"ulx3s-85f", 10, 208}} {
		design := designtest.Generate(t, hdlgen.Tables{Routes: corpusRoutes(t, name)}, func(config *hdlgen.Config) { config.Board, config.Headroom = c.board, c.headroom })
		assert.LessOrEqual(t, design.PredictedBlockRAMs, c.blocks, name)
	}
}

func TestTodaysInternetFitsAndTakesADayOfChanges(t *testing.T) {
	design := designtest.Generate(t, hdlgen.Tables{Routes: corpusRoutes(t, "internet-2026.routes.gz")}, func(c *hdlgen.Config) { c.Headroom = 5 })
	assert.LessOrEqual(t, design.PredictedBlockRAMs, 208)
	changes, err := table.ReadChanges(corpus.Path(t, "routes/internet-2026.changes.gz"))
	require.NoError(t, err)
	driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
	require.NoError(t, err)
	loaded, err := driver.Load(hdlgen.Tables{}, device.LoadOptions{Changes: changes})
	require.NoError(t, err)
	assert.Equal(t, 1_393_421, loaded.Changes)
}

// A number beside a table makes room for more routes of that table's shape, which the Internet's would not hold.
func TestNumberFollowsTheTablesShape(t *testing.T) {
	hosts := func(count int) *table.RouteFile {
		var text strings.Builder
		for i := range count {
			fmt.Fprintf(&text, "10.%d.%d.%d/32 port%d\n", i/256, i%256, i*7%256, i%5)
		}
		return designtest.Routes(t, text.String())
	}
	ask := func(c *hdlgen.Config) { c.IPv4Routes = 3000 }
	require.NoError(t, load(t, designtest.Generate(t, hdlgen.Tables{Routes: hosts(100)}, ask), hdlgen.Tables{Routes: hosts(3000)}))
	require.ErrorIs(t, load(t, designtest.Generate(t, hdlgen.Tables{Routes: hosts(100)}, nil), hdlgen.Tables{Routes: hosts(3000)}), device.ErrNoRoom)
	require.ErrorIs(t, load(t, designtest.Generate(t, hdlgen.Tables{}, ask), hdlgen.Tables{Routes: hosts(3000)}), device.ErrNoRoom)
}

// The guaranteed number of routes fits at any one length, scattered or packed together.
func TestGuaranteedRoutesFit(t *testing.T) {
	for _, configure := range []func(*hdlgen.Config){
		func(c *hdlgen.Config) { c.IPv4Routes, c.IPv6Routes = 300, 100 },
		func(c *hdlgen.Config) { c.Board, c.Families = "ulx3s-25f", []string{"ipv6"} },
		func(c *hdlgen.Config) { c.Board = "hx8k-breakout" },
	} {
		design := designtest.Generate(t, hdlgen.Tables{Routes: campus(t).Routes}, configure)
		driver, err := device.Open(design, &device.Recorder{Design: design}, device.Options{})
		require.NoError(t, err)
		random := rand.New(rand.NewPCG(4, 4))
		for i, room := range design.Routes.Capacity {
			require.Contains(t, snapshot(t, design.Dir)["datasheet.md"], fmt.Sprintf("| %s | %d | %d |", room.Family, room.Routes, room.Guaranteed))
			bytes := design.Routes.Pipelines[i].AddressBits / 8
			for length := 12; length <= 8*bytes; length += 1 + bytes/4 {
				for _, fixedBytes := range []int{0, length/8 - 1} {
					hops := map[netip.Prefix]string{}
					for range room.Guaranteed {
						raw := make([]byte, bytes)
						for b := fixedBytes; b < bytes; b++ {
							raw[b] = byte(random.Uint32())
						}
						addr, _ := netip.AddrFromSlice(raw)
						prefix, _ := addr.Prefix(length)
						hops[prefix] = fmt.Sprint("hop", random.IntN(room.NextHops))
					}
					file := &table.RouteFile{}
					for prefix, hop := range hops {
						file.Routes = append(file.Routes, table.Route{Prefix: prefix, NextHop: hop})
					}
					require.NoError(t, driver.Reload(hdlgen.Tables{Routes: file}), "%d of /%d", len(hops), length)
				}
			}
		}
	}
}

// Small tables take little of a small part, and their own command makes them again.
func TestSmallTablesLeaveRoom(t *testing.T) {
	dualStack, err := table.ReadRoutes("../examples/dual-stack.csv")
	require.NoError(t, err)
	for _, c := range []struct {
		board  string
		routes *table.RouteFile
		blocks int
	}{{"ulx3s-25f", dualStack, 28}, {"hx8k-breakout", campus(t).Routes, 17}} {
		design := designtest.Generate(t, hdlgen.Tables{Routes: c.routes}, func(config *hdlgen.Config) { config.Board = c.board })
		assert.LessOrEqual(t, design.PredictedBlockRAMs, c.blocks)
		assert.Equal(t, 2, design.Format)
		again := designtest.Generate(t, hdlgen.Tables{Routes: c.routes}, func(config *hdlgen.Config) { *config = design.Config })
		assert.Equal(t, design.Routes.Pipelines, again.Routes.Pipelines)
	}
}

// --stages and --stride are kept to, even where leaving them would save RAM.
func TestStagesAndStrideAreKept(t *testing.T) {
	design := designtest.Generate(t, campus(t), func(c *hdlgen.Config) { c.Board, c.Stages, c.Stride = "hx8k-breakout", 4, 4 })
	files, err := design.VerilogFiles()
	require.NoError(t, err)
	assert.True(t, slices.Contains(files, "fsngen_ipv4_stage4.v"))
	assert.Nil(t, design.Routes.Pipelines[0].Strides)
}
