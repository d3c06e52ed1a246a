package score

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A survivor is missed unless it has been judged, and so is one that got no verdict. A stopped fault is in neither score.
func TestCount(t *testing.T) {
	judged, hung, unjudged := Identity{Change: "a"}, Outcome{Identity: Identity{Change: "b"}, Trouble: "too slow"}, Outcome{Identity: Identity{Change: "c"}}
	var r Result
	for _, o := range []Outcome{{Caught: "wrong answer"}, {Stopped: "panic"}, {Identity: judged}, hung, unjudged} {
		r.Add(o)
	}
	got := Judgements{judged: "why", hung.Identity: "why"}.Count(r)
	assert.Equal(t, Tally{Stopped: 1, Caught: 1, Harmless: 1, Missed: []Outcome{hung, unjudged}}, got)
	assert.Equal(t, 5, got.Planted())
	assert.Equal(t, "25.0%", got.RawScore())
	assert.Equal(t, "33.3%", got.Score())
	assert.True(t, got.Reaches(33))
	assert.False(t, got.Reaches(34))
	assert.Equal(t, "94.9%", percent(9499, 10000))
}

// Running one part again replaces its result and no other.
func TestResultsAreKeptByPart(t *testing.T) {
	path := filepath.Join(t.TempDir(), "results.json")
	want := Results{
		{Side: "go", Block: "routes", Seed: 1, Survivors: []Outcome{{Identity: Identity{Text: "a < b"}, Note: "at 256"}}},
		{Side: "go", Block: "routes", Seed: 1, Large: true},
		{Side: "go", Block: "routes", Seed: 2},
		{Side: "go", Block: "groups", Seed: 1},
		{Side: "verilog", Block: "routes", Seed: 1},
	}
	for caught := range 2 {
		for i := range want {
			want[i].Caught = caught
			kept, err := ReadResults(path)
			require.NoError(t, err)
			require.NoError(t, kept.With(want[i]).Write(path))
		}
	}
	got, err := ReadResults(path)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}
