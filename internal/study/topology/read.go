package topology

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

var (
	gmlOpening = regexp.MustCompile(`(?im)^[^#\n]*\bgraph\s*\[`)
	dotOpening = regexp.MustCompile(`(?is)^(\s|//[^\n]*\n|#[^\n]*\n|/\*.*?\*/)*(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\s{\[]*)\s*\{`)
)

// unreadFormats are known by a line, so that the refusal can name them.
var unreadFormats = []struct {
	line         *regexp.Regexp
	name, wayOut string
}{
	{regexp.MustCompile(`(?im)^\*(vertices|network) `), "a Pajek network", "convert it with NetworkX: write_graphml(read_pajek(FILE), OUT)"},
	{regexp.MustCompile(`(?m)^\?SNDlib native|^NODES \($`), "an SNDlib network", "save the two ids of each line under LINKS as an edge list"},
	{regexp.MustCompile(`(?m)^Topology: \( *\d+ Nodes`), "a BRITE topology", "save the second and third columns under Edges as an edge list"},
	{regexp.MustCompile(`(?m)^p (edge|sp|col) \d+ \d+`), "a DIMACS graph", `make an edge list with awk '/^[ae] / {print $2, $3}'`},
	{regexp.MustCompile(`(?m)^NODES \d+\nlabel x y`), "a REPETITA graph", "save the part under EDGES, with its titles, as an edge list"},
	{regexp.MustCompile(`(?m)^NODE_COORD_SECTION`), "a TSPLIB problem", "it has no links, so write those as an edge list"},
}

// Read returns the topology that source names: grid:ROWSxCOLUMNS, or the path of a file.
func Read(source string) (*Graph, error) {
	if size, isGrid := strings.CutPrefix(source, "grid:"); isGrid {
		return grid(source, size)
	}
	file, err := os.Open(source)
	if pathErr, failed := errors.AsType[*fs.PathError](err); failed {
		return nil, newBuilder(source).fault(0, "%v; name a topology file, or a grid such as grid:4x4", pathErr.Err)
	}
	defer func() { _ = file.Close() }()
	return Parse(file, source)
}

// Parse reads GraphML, GML, DOT, node-link JSON, an adjacency matrix or an edge list, told apart by content.
// Its errors are *table.InputError.
func Parse(r io.Reader, name string) (*Graph, error) {
	b := newBuilder(name)
	text, err := b.decode(r)
	if err != nil {
		return nil, err
	}
	start := strings.TrimSpace(text)
	switch start = start[:min(len(start), 1<<14)]; {
	case strings.HasPrefix(start, "<"):
		b.graph.Format, err = "graphml", b.readGraphML(text)
	case strings.HasPrefix(start, "{"):
		b.graph.Format, err = "node-link", b.readNodeLink(b.asUTF8(text))
	case dotOpening.MatchString(start):
		b.graph.Format, err = "dot", b.readDOT(b.asUTF8(text))
	case gmlOpening.MatchString(start):
		b.graph.Format, err = "gml", b.readGML(text)
	default:
		for _, f := range unreadFormats {
			if f.line.MatchString(start) {
				return nil, b.fault(0, "this is %s, which is not read; %s", f.name, f.wayOut)
			}
		}
		err = b.readRows(b.asUTF8(text))
	}
	if err != nil {
		return nil, err
	}
	return b.finish()
}
