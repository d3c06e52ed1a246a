package hdlgen_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/hdlgen"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/test/designtest"
)

func noHashing(c *hdlgen.Config) { c.NoHashing = true }

// Production pipelines keep at most a fifth of their TCAM bits, and ranges cost almost no entries.
func TestRealTablesShrink(t *testing.T) {
	for _, name := range []string{"faucet-redcables-router.flows", "faucet-redcables-access1.flows.gz"} {
		flows := designtest.Generate(t, hdlgen.Tables{Flows: designtest.CorpusFlows(t, "flows/"+name, true)}, noHashing).Flows
		assert.GreaterOrEqual(t, flows.Saving(), 0.8, name)
	}
	for _, name := range []string{"acl1_100", "fw1_100", "ipc1_100", "acl1_1K", "fw1_1K", "ipc1_1K", "acl1_10K.gz", "fw1_10K.gz"} {
		flows := designtest.Generate(t, hdlgen.Tables{Flows: designtest.CorpusFlows(t, "classbench/"+name, true)}, noHashing).Flows
		assert.LessOrEqual(t, float64(flows.TCAMEntries), 1.2*float64(flows.Rules), name)
	}
}

// η trades RAM for TCAM, and with no encoder every used field is paid for in full.
func TestEtaTradesRAMForTCAM(t *testing.T) {
	tables := hdlgen.Tables{Flows: designtest.Flows(t, string(synthetic.Mixed(1, 5000)))}
	usual := designtest.Generate(t, tables, noHashing).Flows
	assert.GreaterOrEqual(t, usual.Saving(), 0.7)

	frugal := designtest.Generate(t, tables, func(c *hdlgen.Config) { c.Eta, c.NoHashing = 1e9, true }).Flows
	assert.Zero(t, frugal.EncoderRAMBits)
	assert.Greater(t, frugal.TCAMBits, usual.TCAMBits)

	small := hdlgen.Tables{Flows: designtest.Flows(t, "tcp,tp_dst=80 actions=drop\nin_port=1 actions=drop\ntable=1,dl_vlan=5 actions=drop\n")}
	plain := designtest.Generate(t, small, func(c *hdlgen.Config) { c.NoFICO = true }).Flows
	assert.Equal(t, hdlgen.FlowCounts{Rules: 3, TCAMEntries: 3, PlainBits: 2*72 + 13, TCAMBits: 2*72 + 13}, plain.FlowCounts)
}

func TestOnlyLargeTablesGoToBlockRAM(t *testing.T) {
	for rules, hashed := range map[int]bool{1000: false, 5000: true} {
		design := designtest.Generate(t, hdlgen.Tables{Flows: designtest.Flows(t, string(synthetic.Mixed(1, rules)))}, nil)
		assert.Equal(t, hashed, design.Flows.HashedRules > 0, rules)
	}
}

func TestBadRequestsForExactMatchesAreRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"eth_dst": "TABLE:FIELDS:RULES", "0:eth_dst:many": "TABLE:FIELDS:RULES", "0:eth_dst:9:9": "TABLE:FIELDS:RULES",
		"255:eth_dst:9": "out of range", "0:eth_dst:0": "out of range", "0:eth_dest:9": "eth_dest", "0:ipv6_src,ipv6_dst:9": "at most",
	} {
		config := hdlgen.DefaultConfig()
		config.Exact = []string{text}
		_, err := hdlgen.Generate(t.Context(), config, hdlgen.Tables{}, t.TempDir())
		assert.ErrorContains(t, err, cause, text)
	}
}
