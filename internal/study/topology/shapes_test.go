package topology

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shapes are texts, each with its nodes and links or a part of its refusal.
var shapes = map[string]string{
	"3 2\n0 1\n1 2":                            "3 nodes, 2 links",
	"3\n2\n1 2\n2 3":                           "3 nodes, 2 links",
	"%%MatrixMarket\n3 3 2\n1 2\n2 3":          "3 nodes, 2 links",
	"4 5\n1 2\n2 3\n3 4\n4 1\n1 3":             "4 nodes, 5 links",
	"3 2\n1 2\n2 3":                            "may be a line of counts or a link",
	"source target\n3 2\n1 2\n1 3":             "3 nodes, 3 links",
	"1 2\n2 3\n3 1":                            "3 nodes, 3 links",
	"a 10 70\nb 20 80\nc 30 90\na b\nb c":      "node coordinates",
	"0 1 5\n1 2 5\n2 0 5":                      "3 nodes, 3 links",
	"0 1 5\n1 2 5\n2 3 5\n3 0 5\n0 2 5\n1 3 5": "4 nodes, 6 links",
	"3\n0,1,0\n1,0,1\n0,1,0":                   "3 nodes, 2 links",
	",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0":        "3 nodes, 2 links",
	"a b c\n0 1 0\n1 0 0\n0 0 0":               "3 nodes, 1 links",
	"[[0, 1, 1],\n [1, 0, 1],\n [1, 1, 0]]":    "3 nodes, 3 links",
	"0 7 9\n7 0 4\n9 4 0":                      "adjacency matrix of weights",
	"a b\t5\nb c\t7":                           "mixed separators",
	"a;b,5\nb;c,7":                             "mixed separators",
	"Site 1,Site 2\nSite 2,Site 3":             "3 nodes, 2 links",
	"a,New York,5\nNew York,b,7":               "3 nodes, 2 links",
	"London4 Oslo,+NO7 2\nOslo,+NO7 London4 2": "2 nodes, 1 links",
	"caf\xe9;b\nb;caf\xe9":                     "2 nodes, 1 links",
	"digraph { a -> b -> a; c }":               "3 nodes, 1 links",
	"strict graph { a -- b; b -- a }":          "2 nodes, 1 links",
	"graph {\n a -- }":                         "net:2: ",
	`{"nodes":[{"id":2},{"id":0}],"edges":[{"source":0,"target":2}]}`: "2 nodes, 1 links",
	`{"elements":{}}`:                    "not in the node-link form",
	"*Vertices 2\n1 a\n2 b\n*Edges\n1 2": "a Pajek network",
}

func outcome(g *Graph, err error) string {
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%d nodes, %d links", len(g.Nodes), g.Links)
}

// What only looks like an edge list gains no node and no link.
func TestShapes(t *testing.T) {
	for text, want := range shapes {
		assert.Contains(t, outcome(Parse(strings.NewReader(text), "net")), want, text)
	}
	for name, want := range map[string]string{
		"adjacency-matrix.txt": "4 nodes, 4 links", "comma-pair-then-numbers.txt": "mixed separators", "graphviz.dot": "3 nodes, 2 links",
		"inet-node-section.txt": "3 nodes, 2 links", "rocketfuel-comma-in-ids.txt": "3 nodes, 2 links",
	} {
		assert.Contains(t, outcome(Read(filepath.Join("testdata", name))), want, name)
	}
}

// Excel's code page is read, with a warning.
func TestWindows1252(t *testing.T) {
	g, err := Parse(strings.NewReader("a;b\nb;Z\xfcrich\n"), "net")
	require.NoError(t, err)
	assert.Equal(t, "Zürich", g.Nodes[2].ID)
	assert.Contains(t, g.Warnings[0], "net:2: this is not UTF-8")
}
