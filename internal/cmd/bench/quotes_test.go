package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The figures that other pages repeat are those of the figures page.
func TestPagesAgreeWithTheFigures(t *testing.T) {
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join("../../..", name))
		require.NoError(t, err)
		return string(text)
	}
	for page, passages := range quotes {
		filled, err := withFigures(read(page), passages, read(pagePath))
		assert.NoError(t, err, page)
		assert.Equal(t, filled, read(page), "run make bench BENCH=%s", quotesName)
	}
}

// A passage takes its figures from the named rows and column. One that cannot is reported, and stops no other.
func TestFillingPassages(t *testing.T) {
	const figures = "# Figures\n\n## Label stage\n\nSome words.\n\n| Name | MHz | Share |\n|---|---|---|\n| a | 211.9 | 0.256 |\n| b | 80 | 0.5 |\n"
	both := []string{"a", "b"}
	filled, err := withFigures("at 1 MHz; 2% to 3%; 4 cells", []quote{
		passage("%s cells", cell("groups", "a", "Cells").to(0)),
		passage("gone %s", cell("labels", "a", "MHz").to(0)),
		passage("at %s MHz", cell("labels", "a", "MHz").roundedDown()),
		passage("%s% to %s%", least("labels", both, "Share").percent(), most("labels", both, "Share").percent()),
	}, figures)
	assert.Equal(t, "at 211 MHz; 26% to 50%; 4 cells", filled)
	assert.ErrorContains(t, err, "run make bench BENCH=groups")
	assert.ErrorContains(t, err, `"gone %s" stands 0 times`)
}
