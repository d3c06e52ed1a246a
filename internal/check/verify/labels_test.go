package verify

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// The label stage and its counters agree with the model on every verdict, under updates; and one
// that forgets to count a TTL down is found out, with both answers in words.
func TestLabelStage(t *testing.T) {
	for _, board := range []string{"hx8k-breakout", "ulx3s-25f"} {
		t.Run(board, func(t *testing.T) {
			t.Parallel()
			file := &table.LabelFile{Threshold: 4, Swaps: []table.Swap{{In: 16, Out: 900_000, Port: 9}}}
			design := designtest.Generate(t, hdlgen.Tables{Labels: file}, func(c *hdlgen.Config) { c.Board = board })
			requireLintClean(t, design)
			report := requirePass(t, design, Options{Headers: 30_000, Seed: 1, Updates: 1000, RandomTables: 3})
			assert.NotContains(t, report.Coverage["labels"].(*labelCoverage).Verdicts, uint32(0))

			designtest.Edit(t, design, "fsngen_labels.v", "ttl_c3 - 8'd1", "ttl_c3")
			report, err := Run(t.Context(), design, Options{Headers: 1000, Seed: 1})
			require.NoError(t, err)
			assert.Contains(t, report.Failure.Got, "Verdict:forwarded Port:9")
		})
	}
}
