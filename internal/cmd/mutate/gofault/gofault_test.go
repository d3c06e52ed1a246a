package gofault

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/cmd/mutate/score"
)

func TestPlanting(t *testing.T) {
	p, err := readProgram(t.Context(), ".", "./testdata/sample", []string{"main"})
	require.NoError(t, err)
	m, err := p.build(t.Context(), t.TempDir(), everyFault)
	require.NoError(t, err)
	find := func(function, change string) *fault {
		at := slices.IndexFunc(p.faults, func(f *fault) bool { return f.Module == "main."+function && f.Change == change })
		require.GreaterOrEqual(t, at, 0, change)
		return p.faults[at]
	}
	census := func(count, caller string) *specimen {
		dir := t.TempDir()
		_, err := m.run(t.Context(), dir, planted.Choice{Census: true, Faults: len(p.faults), Callers: []string{caller}}, count)
		require.NoError(t, err)
		sizes, err := readCensus(dir)
		require.NoError(t, err)
		return &specimen{sizes: sizes}
	}

	t.Run("only the chosen fault acts", func(t *testing.T) {
		got, err := m.run(t.Context(), t.TempDir(), planted.Choice{}, "6")
		require.NoError(t, err)
		assert.Equal(t, "15 12\n", got)
		for change, want := range map[string]string{
			"`all += n` dropped":              "0 12",
			"`n` one too large":               "21 12",
			"`all` stuck at 0":                "0 12",
			"`n > 1 && n < 4` always true":    "15 63",
			"`n > 1 && n < 4` never true":     "15 0",
			"`n > 1` left out":                "15 15",
			"`n < 4` with `<=` for `<`":       "15 28",
			"`small | 1<<n` with `&` for `|`": "15 0",
		} {
			got, err := m.run(t.Context(), t.TempDir(), planted.Choice{Fault: find("sums", change).number}, "6")
			require.NoError(t, err)
			assert.Equal(t, want+"\n", got, change)
		}
	})

	t.Run("a large-table fault shows only past its limit", func(t *testing.T) {
		small, large := census("256", "main"), census("600", "main")
		large.large = true
		for f, want := range map[*fault]int{
			find("sums", "`for _, n := range list` stops early"): 511 * 512 / 2,
			find("main", "`numbers(count)` loses its end"):       511 * 512 / 2,
			find("sums", "`n` wraps"):                            511*512/2 + 87*88/2,
		} {
			placed, acts := f.placed([]*specimen{small, large})
			require.True(t, acts, f.Change)
			assert.Equal(t, trial{f, large, 9}, placed)
			for count, sum := range map[string]int{"512": 511 * 512 / 2, "600": want} {
				got, err := m.run(t.Context(), t.TempDir(), planted.Choice{Fault: f.number, Bits: placed.bits}, count)
				require.NoError(t, err)
				assert.Equal(t, fmt.Sprintln(sum, 12), got, f.Change)
			}
			_, acts = f.placed([]*specimen{census("513", "main"), large})
			assert.False(t, acts, "%s acts in a small design too", f.Change)
		}
	})

	t.Run("the census holds what would change a value for the callers", func(t *testing.T) {
		boundary := find("sums", "`n < 4` with `<=` for `<`").number
		assert.Zero(t, census("4", "main").sizes[boundary])
		assert.Equal(t, 1, census("5", "main").sizes[boundary])
		assert.Empty(t, census("5", "other").sizes)
	})

	t.Run("a runaway ends itself", func(t *testing.T) {
		got, err := m.run(t.Context(), t.TempDir(), planted.Choice{Fault: find("main", "`count` one too large").number}, "-2")
		assert.Error(t, err)
		assert.Contains(t, got, "it took over")
	})
}

// Every package is found by its name, its faults have names of their own, and planting moves no line.
func TestProductFaults(t *testing.T) {
	root, err := (&program{}).goTool(t.Context(), "env", "GOMOD")
	require.NoError(t, err)
	p, err := readProgram(t.Context(), filepath.Dir(string(root)), command, packageNames())
	require.NoError(t, err)
	names, packages := map[score.Identity]bool{}, map[string]bool{}
	for _, f := range p.faults {
		names[f.Identity], packages[f.pkg] = true, true
	}
	assert.Equal(t, len(p.faults), len(names))
	assert.Len(t, packages, len(packageNames()))
	for _, f := range p.files {
		assert.Equal(t, strings.Count(string(f.source), "\n"), strings.Count(string(f.planted(everyFault)), "\n"), f.path)
	}
}
