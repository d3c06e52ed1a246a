package verify

import (
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/corpus"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

func requirePass(t *testing.T, design *hdlgen.Design, options Options) *Report {
	t.Helper()
	report, err := Run(t.Context(), design, options)
	require.NoError(t, err)
	require.Nil(t, report.Failure)
	require.Equal(t, options.Headers, report.Headers)
	require.Equal(t, options.Updates, report.Updates)
	return report
}

func requireLintClean(t *testing.T, design *hdlgen.Design) {
	t.Helper()
	_, err := toolchain.Verilator.Run(t.Context(), design.Dir, "--lint-only", "-Wall", "-f", "files.f")
	require.NoError(t, err)
}

// boundaryRoutes nests prefixes that end on, just before and just after each level's first bit.
func boundaryRoutes(initialBits, stride int) string {
	var text strings.Builder
	for _, base := range []string{"170.85.170.85", "aaaa:5555:aaaa:5555:aaaa:5555:aaaa:5555"} {
		addr := netip.MustParseAddr(base)
		for length := initialBits - 1; length <= addr.BitLen(); length++ {
			if phase := (length - initialBits + 1) % stride; phase <= 2 || length >= addr.BitLen()-1 {
				prefix, _ := addr.Prefix(length)
				fmt.Fprintf(&text, "%s hop%d\n", prefix, length%7)
			}
		}
	}
	return text.String()
}

// Every stage count and stride, dividing the address or not, answers the corner tables exactly,
// at one lookup a clock, from lint-clean Verilog. FSNGEN_SWEEP=full crosses them all.
func TestRouteSweep(t *testing.T) {
	tooltest.Slow(t)
	type shape struct {
		stages, stride, initialBits int
		board                       string
		ipv6                        bool
	}
	shapes := []shape{
		{1, 6, 7, "ulx3s-85f", false}, {2, 5, 6, "hx8k-breakout", false}, {3, 3, 8, "hx8k-breakout", true},
		{4, 4, 12, "ulx3s-85f", false}, {5, 3, 4, "ulx3s-85f", false}, {6, 2, 5, "hx8k-breakout", false},
		{7, 5, 1, "ulx3s-85f", false}, {8, 6, 9, "ulx3s-85f", true},
	}
	if os.Getenv("FSNGEN_SWEEP") == "full" {
		shapes = nil
		for stages := 1; stages <= 8; stages++ {
			for stride := 2; stride <= 6; stride++ {
				shapes = append(shapes, shape{stages, stride, 12 - stages%3, "ulx3s-85f", true})
			}
		}
	}
	for _, s := range shapes {
		t.Run(fmt.Sprintf("%+v", s), func(t *testing.T) {
			t.Parallel()
			for name, text := range map[string]string{
				"empty":         "",
				"only /0":       "0.0.0.0/0 a\n",
				"hosts":         "0.0.0.0/32 a\n255.255.255.255/32 b\n10.1.2.3/32 c\n::/128 a\n2001:db8::1/128 b\nffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff/128 c\n",
				"boundaries":    boundaryRoutes(s.initialBits, s.stride),
				"one next hop":  "10.0.0.0/8 a\n10.1.0.0/16 a\n11.1.1.0/24 a\n11.1.1.7/32 a\n2001:db8::/32 a\n2001:db9::/64 a\n",
				"both defaults": "0.0.0.0/0 a\n::/0 b\n",
				"IPv4-mapped":   "::ffff:0.0.0.0/96 a\n::ffff:10.0.0.0/104 b\n::ffff:10.1.2.3/128 c\n10.0.0.0/8 d\n",
			} {
				file := designtest.Routes(t, text)
				if !s.ipv6 {
					file.Routes = slices.DeleteFunc(file.Routes, func(r table.Route) bool { return r.Prefix.Addr().Is6() })
				}
				design := designtest.Generate(t, hdlgen.Tables{Routes: file}, func(c *hdlgen.Config) {
					c.Stages, c.Stride, c.InitialBits, c.Board = s.stages, s.stride, s.initialBits, s.board
					if c.Families = []string{"ipv4"}; s.ipv6 {
						c.Families = []string{"ipv4", "ipv6"}
					}
				})
				options := Options{Headers: 3000, Seed: uint64(len(name)), RandomTables: 1}
				if name == "boundaries" {
					requireLintClean(t, design)
					options.RandomTables, options.Updates = 4, 300
				}
				assert.Equal(t, 1.0, requirePass(t, design, options).LookupsPerClock, name)
			}
		})
	}
}

// Real tables verify, and between them take every kind of path through every level.
func TestRealRoutes(t *testing.T) {
	for _, name := range []string{"internet-2008.routes.gz", "internet2.routes.gz"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file, err := table.ReadRoutes(corpus.Path(t, "routes/"+name))
			require.NoError(t, err)
			design := designtest.Generate(t, hdlgen.Tables{Routes: file}, func(c *hdlgen.Config) { c.Headroom = 0 })
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 300_000, Seed: 1, Updates: 1000, RandomTables: 3})
			for _, counters := range report.Coverage {
				c := counters.(*routeCoverage)
				assert.NotContains(t, append(c.Levels, c.InitialHits, c.BitmapHits, c.CAMHits, c.SkipsTaken, c.SkipsRefused, c.Misses), 0)
			}
		})
	}
}

// Each kind of damage to a design folder is found, and named.
func TestSpoiltDesignsFail(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range []struct{ file, old, spoilt, cause string }{
		{"fsngen_ipv4_initial.hex", "\n000\n", "\n040\n", "wrong answer"},
		{"fsngen_ipv4_stage4_results.hex", "\n0\n0\n0\n", "\n0\n0\n1\n", "changed after it was generated"},
		{"fsngen_ipv4_level1_nodes.hex", "\n", "\nnot hex\n", "the simulation stopped"},
		{"fsngen_fsn_descend.v", "&& &agrees_c1[n:0]", "&& agrees_c1[0]", "wrong answer"},
		{"fsngen_lookup_port.v", "user      <= s_axis_tuser;", "user <= s_axis_tuser | 8'h80;", "wrong tuser"},
		{"fsngen_fifo_reader.v", "<= fetched_valid || !advance", "<= fetched_valid", "changed or withdrew a beat"},
		{"fsngen_control.v", "&& wr_whole", "", "writing part of"},
		{"fsngen_top.v", "endmodule", "", "does not compile"},
	} {
		t.Run(c.file, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n10.1.2.3/32 b\n")},
				func(c *hdlgen.Config) { c.InitialBits = 8 })
			designtest.Edit(t, design, c.file, c.old, c.spoilt)
			report, err := Run(t.Context(), design, Options{Headers: 20_000, Seed: 1, RandomTables: 2})
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Contains(t, report.Failure.Cause, c.cause)
			assert.Positive(t, report.Mismatches)
		})
	}
}

// A replay meets the same failure, and its waveform holds the clock of that.
func TestReplayRecordsTheFailure(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{Routes: designtest.Routes(t, "10.0.0.0/8 a\n10.1.2.3/32 b\n11.0.0.0/8 b\n")},
		func(c *hdlgen.Config) { c.InitialBits = 8 })
	designtest.Edit(t, design, "boot.routes", "10.1.2.3/32 b", "10.1.2.3/32 a")
	first, err := Run(t.Context(), design, Options{Seed: 7})
	require.NoError(t, err)
	assert.Equal(t, []string{"10.1.2.3", "a", "b"}, []string{first.Failure.Header, first.Failure.Want, first.Failure.Got})

	waveform := filepath.Join(t.TempDir(), "mismatch.vcd")
	again, err := Run(t.Context(), design, Options{Seed: 7, Headers: first.PlannedHeaders, Waveform: waveform})
	require.NoError(t, err)
	assert.Equal(t, first.Failure, again.Failure)
	dump, err := os.ReadFile(waveform)
	require.NoError(t, err)
	assert.Contains(t, string(dump), fmt.Sprintf("\n#%d\n", 10*first.Failure.Clock))
	assert.Contains(t, string(dump), fmt.Sprintf("\nb%032b ", 0x0a010203))
}
