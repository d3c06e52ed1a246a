package topology

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

var gmlOpening = regexp.MustCompile(`(?im)^[^#\n]*\bgraph\s*\[`)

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

// Parse reads GraphML, GML or an edge list, told apart by content. Its errors are *table.InputError.
func Parse(r io.Reader, name string) (*Graph, error) {
	b := newBuilder(name)
	text, err := b.decode(r)
	if err != nil {
		return nil, err
	}
	switch start := strings.TrimSpace(text); {
	case strings.HasPrefix(start, "<"):
		b.graph.Format, err = "graphml", b.readGraphML(text)
	case strings.HasPrefix(start, "{"):
		err = b.fault(0, "this is JSON or rich text; save it as GraphML, GML or a plain edge list")
	case gmlOpening.MatchString(start[:min(len(start), 1<<14)]):
		b.graph.Format, err = "gml", b.readGML(text)
	default:
		b.graph.Format, err = "edges", b.readEdgeList(text)
	}
	if err != nil {
		return nil, err
	}
	return b.finish()
}
