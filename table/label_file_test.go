package table

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A table reads the same however it was typed.
func TestLabelsAsTyped(t *testing.T) {
	want := &LabelFile{Threshold: 2, Swaps: []Swap{{16, 17, 3}}, Pushes: []Push{{5, []Segment{{Label: 16, TTL: 9}, {Label: 99, TTL: 3}}}}}
	for _, text := range []string{
		"threshold 2\nswap 16 17 3\npush 5 16:9 99:3\n",
		"\ufeff# node A\r\nTHRESHOLD,2,,\r\n\r\n\"Swap\";16;17;3 # east\r\npush\t5\t16:9\t99:3",
	} {
		file, err := ParseLabels(strings.NewReader(text), "a.labels")
		require.NoError(t, err)
		assert.Equal(t, want, file)
	}
}

// A bad line is refused with its place and cause.
func TestBadLabels(t *testing.T) {
	for text, cause := range map[string]string{
		"swap 3 17 1":                 `a.labels:1: "3" is not a label`,
		"swap 16 17 1\nswap 016 18 2": "a.labels:2: label 16 is on line 1 too",
		"push 0 16":                   "has no TTL",
		"push 0 16:256":               "is not a TTL",
		"\n10.0.0.0/8 a":              "a.labels:2: not a line of a label table",
	} {
		_, err := ParseLabels(strings.NewReader(text), "a.labels")
		assert.ErrorContains(t, err, cause)
	}
}

// Whatever reads is written so that it reads back.
func FuzzParseLabels(f *testing.F) {
	f.Add("threshold 2\nswap 16 17 3\npush 5 16:9 99:3\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := ParseLabels(strings.NewReader(text), "f")
		if err != nil {
			requirePlaced(t, err)
			return
		}
		var written bytes.Buffer
		require.NoError(t, WriteLabels(&written, file))
		again, err := ParseLabels(&written, "f")
		require.NoError(t, err)
		assert.Equal(t, file, again)
	})
}

// A first line that may be a mistyped entry is not passed over as a title.
func TestLabelTitles(t *testing.T) {
	for _, first := range []string{"swpa 16 17 1", "treshold 3", "threshold two"} {
		_, err := ParseLabels(strings.NewReader(first+"\nswap 18 19 1"), "f")
		assert.ErrorContains(t, err, "f:1: ", first)
	}
}
