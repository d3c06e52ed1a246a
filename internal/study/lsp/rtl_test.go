package lsp

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/internal/test/labeltest"
	"fsngen/internal/test/tooltest"
)

// Every pair's packet, carried hop by hop through the label stage's RTL, arrives by its route with no label left.
func TestEveryPairThroughRTL(t *testing.T) {
	tooltest.Slow(t)
	carry := func(t *testing.T, p *Plan) {
		tables, numbers := p.tables()
		assert.Zero(t, p.undelivered(numbers, labeltest.Stage(t, tables)))
		t.Logf("%d routes", len(numbers))
	}
	t.Run("the paper's example", func(t *testing.T) { carry(t, paperExample(t)) })
	for _, source := range []string{"grid:5x5", "Abilene.gml", "Geant2012.graphml"} {
		t.Run(source, func(t *testing.T) { carry(t, planOf(t, source, func(o *Options) { o.Demands = "all" })) })
	}
}
