package topology

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"fsngen/internal/corpus"
	"fsngen/table"
)

// Each sample has a double link a-b, a link b-c, and a self-loop on é.
var samples = []string{
	"\x1b[32m# links\x1b[0m\na b\nb a\na b 10\nb c {'w': 1, 'x': 2}\né é\n",
	"Target;Source;Kind\nb;a;x\nb;a;x\n\"c\";b;y,\tz\né;é;z\n",
	`graph [ edge [ source "a" target "b" ] node [ id "a" graphics [ id 9 ] ] node [ id "b" ] node [ id "c" ] node [ id "&#233;" ]
	edge [ source "b" target "a" ] edge [ source "b" target "c" ] edge [ source "é" target "é" ] ]`,
	`<?xml version="1.0" encoding="UTF-16"?><graphml><graph><node id="a"/><node id="b"/><node id="c"/><node id="é"/>
	<edge source="a" target="b"/><edge source="b" target="a"/><edge source="b" target="c"/><edge source="é" target="é"/></graph></graphml>`,
}

// A network is the same in every format, however it was saved.
func TestFormatsAgree(t *testing.T) {
	for _, text := range samples {
		wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		require.NoError(t, err)
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		_, _ = w.Write([]byte(wide))
		require.NoError(t, w.Close())
		for _, saved := range []string{text, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"), wide, packed.String()} {
			g, err := Parse(strings.NewReader(saved), "net")
			require.NoError(t, err, text)
			assert.Equal(t, [][]Port{{{1, 1}, {1, 2}}, {{0, 1}, {0, 2}, {2, 1}}, {{1, 3}}, nil}, g.Ports, text)
			assert.Equal(t, [][]int{{0, 1, 2}, {3}}, g.Components())
			assert.Equal(t, []int{0, 2}, g.Neighbours(1))
			assert.Equal(t, []any{"é", 1}, []any{g.Nodes[3].ID, g.SelfLoops})
		}
	}
}

// A fault is reported with its line and cause.
func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"":                                 "net: has no nodes",
		"a b\nc\n":                         `net:2: "c" is not an edge`,
		"PK\x03\x04\x00":                   "net: this is an archive",
		"graph [\nnode [ id 1 ]\n":         "net:3: the file ends inside",
		"graph [\nnode[id 1]\nnode[id 1]]": `net:3: node "1" is declared twice`,
		"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]": `net:2: an edge names node "2"`,
		"<graphml>\n<node id='1'>":                            "net:2: not well-formed",
	} {
		_, err := Parse(strings.NewReader(text), "net")
		assert.ErrorContains(t, err, want)
	}
	for _, source := range []string{"grid:4", "grid:0x3", "grid:9999x9999", "absent.gml", "."} {
		_, err := Read(source)
		assert.ErrorAs(t, err, new(*table.InputError), source)
	}
}

// A search goes round the nodes to avoid, and keeps nothing from its last run.
func TestSearch(t *testing.T) {
	g, err := Read("grid:2x3")
	require.NoError(t, err)
	s := g.NewSearch()
	assert.Equal(t, []int{2, 5, 4, 3, 0}, s.From(0, 1).PathToRoot(2))
	assert.Nil(t, s.From(0, 1, 4).PathToRoot(2))
	assert.Equal(t, []int{0, 1, 2, 1, 2, 3}, s.From(0).Hops)
	assert.Equal(t, []int{3, 0}, []int{g.PortTo(1, 4), g.PortTo(1, 5)})
}

// File names stay inside their folder, and apart.
func TestFileNames(t *testing.T) {
	g, err := Parse(strings.NewReader("../x A\na a-1\n"), "net")
	require.NoError(t, err)
	assert.Equal(t, []string{"s-___x", "s-a", "s-a-2", "s-a_1"}, g.FileNames())
}

// Public topologies have their published sizes, and their labels.
func TestCorpus(t *testing.T) {
	for name, want := range map[string][]any{
		"Abilene.gml": {11, 14, "New York"}, "Abilene.graphml": {11, 14, "New York"}, "Geant2012.graphml": {40, 61, "NL"},
		"Kdl.gml": {754, 899, "Rolla"}, "as20000102.txt": {6474, 12572, ""},
	} {
		g, err := Read(corpus.Path(t, "topologies/"+name))
		require.NoError(t, err)
		assert.Equal(t, want, []any{len(g.Nodes), g.Links, g.Nodes[0].Label}, name)
	}
}

// Any input gives an InputError, or a graph whose links lead back to where they start.
func FuzzParse(f *testing.F) {
	for _, text := range samples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Parse(strings.NewReader(text), "net")
		if err != nil {
			require.ErrorAs(t, err, new(*table.InputError))
			return
		}
		for node, ports := range g.Ports {
			for i, port := range ports {
				require.Equal(t, Port{node, i + 1}, g.Ports[port.Peer][port.PeerPort-1])
			}
		}
	})
}
