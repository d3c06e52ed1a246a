package topology

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// dotErrorLine finds the line in an error, whose type the parser does not export.
var dotErrorLine = regexp.MustCompile(`^(\d+):\d+: |line=(\d+)`)

// dotReader walks a Graphviz graph. Subgraphs are flattened, and ports ignored.
type dotReader struct {
	*builder
	directed, strict bool
	joined           map[[2]string]bool
}

func (b *builder) readDOT(text string) error {
	file, err := dot.ParseString(text)
	if err != nil {
		line := 0
		if m := dotErrorLine.FindStringSubmatch(err.Error()); m != nil {
			line, _ = strconv.Atoi(m[1] + m[2])
		}
		return b.fault(line, "this is not valid Graphviz DOT; correct it, or save the output of dot -Tcanon")
	}
	if len(file.Graphs) > 1 {
		return b.fault(0, "the file has %d graphs; keep one graph a file", len(file.Graphs))
	}
	g := file.Graphs[0]
	r := dotReader{b, g.Directed, g.Strict, map[[2]string]bool{}}
	_, err = r.statements(g.Stmts, 0)
	return err
}

// statements returns the nodes that they name.
func (r *dotReader) statements(all []ast.Stmt, depth int) (ids []string, err error) {
	if err := r.limitDepth(depth, 0); err != nil {
		return nil, err
	}
	for _, statement := range all {
		var named []string
		switch s := statement.(type) {
		case *ast.NodeStmt:
			named, err = r.labelledNode(s)
		case *ast.EdgeStmt:
			named, err = r.chain(s, depth)
		case *ast.Subgraph:
			named, err = r.statements(s.Stmts, depth+1)
		}
		if err != nil {
			return nil, err
		}
		ids = append(ids, named...)
	}
	return ids, nil
}

func (r *dotReader) labelledNode(s *ast.NodeStmt) ([]string, error) {
	ids, err := r.vertex(s.Node, 0)
	if at := slices.IndexFunc(s.Attrs, func(a *ast.Attr) bool { return dotText(a.Key) == "label" }); at >= 0 && err == nil {
		r.graph.Nodes[r.graph.byID[ids[0]]].Label = dotText(s.Attrs[at].Val)
	}
	return ids, err
}

// vertex returns each node once, in the order in which the graph first named them.
func (r *dotReader) vertex(v ast.Vertex, depth int) ([]string, error) {
	if node, isNode := v.(*ast.Node); isNode {
		return []string{dotText(node.ID)}, r.mention(dotText(node.ID), 0)
	}
	ids, err := r.statements(v.(*ast.Subgraph).Stmts, depth+1)
	slices.SortFunc(ids, func(a, b string) int { return cmp.Compare(r.graph.byID[a], r.graph.byID[b]) })
	return slices.Compact(ids), err
}

// chain reads a -- b -- {c d}.
func (r *dotReader) chain(s *ast.EdgeStmt, depth int) (named []string, err error) {
	sources, err := r.vertex(s.From, depth)
	named = slices.Clone(sources)
	for step := s.To; step != nil && err == nil; step = step.To {
		var targets []string
		if targets, err = r.vertex(step.Vertex, depth); err == nil {
			err = r.join(sources, targets)
		}
		named, sources = append(named, targets...), targets
	}
	return named, err
}

func (r *dotReader) join(sources, targets []string) error {
	for _, from := range sources {
		for _, to := range targets {
			if pair := [2]string{min(from, to), max(from, to)}; r.strict && r.joined[pair] {
				continue
			} else if r.strict {
				r.joined[pair] = true
			}
			if err := r.addEdge(edge{from: from, to: to, oneWay: r.directed}); err != nil {
				return err
			}
		}
	}
	return nil
}

func dotText(id string) string {
	if len(id) > 1 && id[0] == '"' {
		return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
	}
	return id
}
