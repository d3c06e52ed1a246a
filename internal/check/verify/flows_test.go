package verify

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/fico"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/tooltest"
	"fsngen/table"
)

// variedFlows gives each method of the encoder something to do, in two tables.
func variedFlows() string {
	text := "table=3 actions=drop\ndl_dst=01:00:00:00:00:00/01:00:00:00:00:00,priority=9 actions=drop\n"
	for i := range 60 {
		text += fmt.Sprintf("priority=%d,dl_src=02:00:00:00:%02x:01,ip,nw_dst=10.%d.%d.0/%d actions=drop\n", 100+i%7, i%30, i%5, i/5*16, 20+i%3*2)
		text += fmt.Sprintf("priority=%d,in_port=%d,tcp6,ipv6_dst=2001:db8:%x::/%d,tp_dst=%d actions=drop\n", 200+i, 1+i%2, i%4, 48+i%30*2, 20+i%9)
		text += fmt.Sprintf("priority=%d,udp,nw_src=10.0.0.%d/255.0.255.255,tp_dst=%d actions=drop\n", 50+i%2, i%12, 50+i%10)
	}
	return text
}

// Every style of TCAM, on both families, with the encoder and without, answers as the model does.
func TestClassifierStyles(t *testing.T) {
	tooltest.Slow(t)
	for name, change := range map[string]func(*hdlgen.Config){
		"auto":               func(*hdlgen.Config) {},
		"block":              func(c *hdlgen.Config) { c.TCAMStyle = "block" },
		"iCE40, no headroom": func(c *hdlgen.Config) { c.Board, c.Headroom = "hx8k-breakout", 0 },
		"no FICO":            func(c *hdlgen.Config) { c.NoFICO = true },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, variedFlows())}, change)
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 20_000, Seed: 1, Updates: 200, RandomTables: 2})
			assert.Equal(t, 1.0, report.LookupsPerClock)
			if name == "auto" {
				assert.Positive(t, report.Coverage["table0"].(*flowCoverage).WideHits)
				assert.Subset(t, methods(design), []fico.Method{fico.Hash, fico.Search, fico.Ternary})
			}
		})
	}
}

func methods(design *hdlgen.Design) (used []fico.Method) {
	for _, part := range design.Flows.Layouts()[0].Parts {
		used = append(used, part.Method)
	}
	return used
}

// One table can match on all forty fields; and a narrow field with many values gets a direct table.
func TestEveryField(t *testing.T) {
	tooltest.Slow(t)
	t.Parallel()
	text := ""
	for i := range 200 {
		text += fmt.Sprintf("ip,nw_proto=%d,in_port=%d actions=drop\n", i%20, 1+i/20)
	}
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, text)}, func(c *hdlgen.Config) { c.Board = "hx8k-breakout" })
	assert.Contains(t, methods(design), fico.Direct)
	requirePass(t, design, Options{Headers: 5000, Seed: 1, Updates: 200, RandomTables: 2})

	design = designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) {
		c.Blocks = []string{"flows"}
		for field := range table.L4Src {
			c.Fields = append(c.Fields, field)
		}
	})
	requireLintClean(t, design)
	report := requirePass(t, design, Options{Headers: 5000, Seed: 1, RandomTables: 8})
	assert.Greater(t, report.Coverage["table0"].(*flowCoverage).RulesWon, 100)
}

// A whole production pipeline verifies, all eight tables at once.
func TestRealFlows(t *testing.T) {
	t.Parallel()
	design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.CorpusFlows(t, "flows/faucet-redcables-router.flows", true)}, nil)
	requireLintClean(t, design)
	requirePass(t, design, Options{Headers: 100_000, Seed: 1, Updates: 200, RandomTables: 2})
}

// A bare TCAM works at odd sizes and the least, in each style.
func TestBareTCAM(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range []struct {
		board, style     string
		keyBits, entries int
	}{{"hx8k-breakout", "auto", 32, 32}, {"ulx3s-25f", "block", 19, 73}, {"ulx3s-25f", "lut", 1, 1}, {"icebreaker", "registers", 70, 37}, {"ulx3s-25f", "lut", 21, 333}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{}, func(config *hdlgen.Config) {
				config.Blocks, config.Board, config.TCAMStyle, config.KeyBits, config.Entries = []string{"tcam"}, c.board, c.style, c.keyBits, c.entries
			})
			requireLintClean(t, design)
			assert.Positive(t, requirePass(t, design, Options{Headers: 4000, Seed: 1, Updates: 40, RandomTables: 4}).Coverage["tcam"].(*hitCoverage).Hits)
		})
	}
}

// A hash that trusts itself, and banks that ignore rank, are found out.
func TestSpoiltClassifiersFail(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range [][3]string{
		{"fsngen_hash.v", "{CODE_W{&same}}", "{CODE_W{same[0]}}"},
		{"fsngen_table0.v", "(wide_outranks ||", "(1'b1 ||"},
	} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, variedFlows())}, nil)
			designtest.Edit(t, design, c[0], c[1], c[2])
			report, err := Run(t.Context(), design, Options{Seed: 1, RandomTables: DefaultRandomTables})
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Equal(t, "wrong answer", report.Failure.Cause)
		})
	}
}

func TestHashedBanks(t *testing.T) {
	tooltest.Slow(t)
	for _, board := range []string{"ulx3s-85f", "hx8k-breakout"} {
		t.Run(board, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, string(synthetic.Large()))}, func(c *hdlgen.Config) { c.Board = board })
			assert.Greater(t, design.Flows.HashedRules, 1300)
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 30_000, Seed: 1, Updates: 600, RandomTables: 2})
			assert.Equal(t, 1.0, report.LookupsPerClock)
			assert.Positive(t, report.Coverage["table0"].(*flowCoverage).HashedHits)
		})
	}
}

func TestClassBenchSetsOfTenThousandVerify(t *testing.T) {
	for _, name := range []string{"acl1_10K.gz", "fw1_10K.gz"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.CorpusFlows(t, "classbench/"+name, true)}, func(c *hdlgen.Config) { c.Headroom = 10 })
			assert.Less(t, design.PredictedLUTs, 30_000)
			requirePass(t, design, Options{Headers: 40_000, Seed: 1, Updates: 200})
		})
	}
}

// A bank that compares too little, and one that ignores rank, are found out.
func TestSpoiltHashedBanksFail(t *testing.T) {
	tooltest.Slow(t)
	for _, c := range [][3]string{
		{"fsngen_hashed_way.v", "hit <= &{same, in_range}", "hit <= &{same[SAMES-2:0], in_range}"},
		{"fsngen_strongest.v", "winner <= second_wins ?", "winner <= second != 0 ?"},
	} {
		t.Run(c[0], func(t *testing.T) {
			t.Parallel()
			design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, string(synthetic.Large()))}, nil)
			designtest.Edit(t, design, c[0], c[1], c[2])
			report, err := Run(t.Context(), design, Options{Seed: 1, Updates: 200})
			require.NoError(t, err)
			require.NotNil(t, report.Failure)
			assert.Contains(t, report.Failure.Cause, "wrong answer")
		})
	}
}
