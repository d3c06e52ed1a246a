package topology

import (
	"bytes"
	"compress/gzip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"fsngen/internal/test/corpus"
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
	"// ring\ngraph net {\n graph [rankdir=LR]\n a -- \"b\":p1 -- {a c}\n subgraph s { é -- é [w=1] } }",
	`{"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}, {"id": "é"}],
	"links": [{"source": "a", "target": "b"}, {"source": 1, "target": 0}, {"source": "b", "target": "c"}, {"source": "é", "target": "é"}]}`,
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
		"":                  "net: has no nodes",
		"a,b\nb,\"c\nd\"":   "net:2: a quote is not closed",
		"a b\nb c\nfrom to": "net:3: column titles come after",
		"a b\n" + strings.Repeat("c", maxLineBytes+1):                "net:2: the line is longer",
		"graph [" + strings.Repeat("a [", maxDepth):                  "net:1: nested more than",
		"<data>" + strings.Repeat("<a>", maxDepth):                   "net:1: nested more than",
		"<graphml>\n<node" + strings.Repeat(" a=''", maxLineBytes/4): "net:2: a tag is longer",
		"a b\nc\n":                         `net:2: "c" is not an edge`,
		"PK\x03\x04\x00":                   "net: this is a zip archive",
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

// headings are edge lists, each with its node ids and a part of its warning.
var headings = map[string][2]string{
	"Metro ring\nsource,target\na,b":             {"a b", `net:1: skipped "Metro ring"`},
	"Links of the ring,,\n,,\na,b\nb,c":          {"a b c", "skipped"},
	"Metro ring\na;b\nb;c":                       {"a b c", "skipped"},
	"Remote Switch;Speed;Local Switch\nb;fast;a": {"a b", ""},
	"Node A,Node B,Medium\na,b,fibre":            {"a b", ""},
	"node1 node2\nnode2 node3":                   {"node1 node2 node3", ""},
	"node1 node2\nnode3 node4":                   {"node1 node2 node3 node4", "read as a link"},
	"Metro ring\na b":                            {"Metro ring a b", "if it is a title"},
	"local remote\nremote far":                   {"local remote far", ""},
	"```\na\u200b,\"b #1\" # uplink\n,,\n```\n":  {"a b #1", ""},
}

// Titles above an edge list are told from edges, or else the doubt is reported.
func TestHeadings(t *testing.T) {
	for text, want := range headings {
		g, err := Parse(strings.NewReader(text), "net")
		require.NoError(t, err, text)
		var ids []string
		for _, node := range g.Nodes {
			ids = append(ids, node.ID)
		}
		assert.Equal(t, want[0], strings.Join(ids, " "), text)
		assert.Equal(t, want[1] == "", len(g.Warnings) == 0, text)
		assert.Contains(t, strings.Join(g.Warnings, "\n"), want[1], text)
	}
}

const labelledGraphML = "<?xml version='1.0' encoding='ISO-8859-1'?><graphml><key id='k' for='node' attr.name='label'/>" +
	"<graph><node id='a'><data key='k'> Z\xfcrich <node id='b'>x</node></data></node></graph></graphml>"

// A label is its data element's own text, in the declared code page.
func TestGraphMLLabel(t *testing.T) {
	g, err := Parse(strings.NewReader(labelledGraphML), "net")
	require.NoError(t, err)
	assert.Equal(t, []Node{{"a", "Zürich"}}, g.Nodes)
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
	for text := range headings {
		f.Add(text)
	}
	for text := range shapes {
		f.Add(text)
	}
	f.Add(labelledGraphML)
	f.Fuzz(func(t *testing.T, text string) {
		g, err := Parse(strings.NewReader(text), "net")
		if err != nil {
			var fault *table.InputError
			require.ErrorAs(t, err, &fault)
			require.Equal(t, "net", fault.File)
			require.Contains(t, fault.Cause, "; ")
			return
		}
		for node, ports := range g.Ports {
			for i, port := range ports {
				require.Equal(t, Port{node, i + 1}, g.Ports[port.Peer][port.PeerPort-1])
			}
		}
	})
}
