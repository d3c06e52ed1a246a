package topology

import (
	"encoding/csv"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

var (
	sourceTitle   = regexp.MustCompile(`(?i)^(source|src|from)[ _]?(node)?[ _]?(id)?$`)
	targetTitle   = regexp.MustCompile(`(?i)^(target|dst|dest|destination|to)[ _]?(node)?[ _]?(id)?$`)
	edgeAttribute = regexp.MustCompile(`^([-+.]?[0-9]|\{|$)`)
	cellWord      = regexp.MustCompile(`"[^"]*"|\S+`)
)

// readEdgeList reads two ids a line. Lists often give each link in both directions, so edges are one-way.
func (b *builder) readEdgeList(text string) error {
	number, source, target, titled := 0, 0, 1, false
	var separator rune
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(strings.ReplaceAll(line, "\t#", " #"), " #")
		line, _, _ = strings.Cut(strings.TrimSpace(line), " {") // NetworkX appends a dictionary
		if strings.Trim(line, ",;|\t\" ") == "" || strings.ContainsAny(line[:1], "#%") || strings.HasPrefix(line, "sep=") {
			continue
		}
		if !utf8.ValidString(line) {
			return b.fault(number, "this line is not UTF-8; save the file as UTF-8")
		}
		if at := strings.IndexAny(line, ",;|\t"); at >= 0 && separator == 0 {
			separator = rune(line[at])
		}
		cells := splitCells(line, separator)
		if from, to := slices.IndexFunc(cells, sourceTitle.MatchString), slices.IndexFunc(cells, targetTitle.MatchString); from >= 0 && to >= 0 {
			if !titled && len(b.edges) > 0 {
				return b.fault(number, "column titles come after other text; remove what is above them, or start it with #")
			}
			source, target, titled = from, to, true
			continue
		}
		// Without titles, a third word shows prose or an adjacency list rather than an edge.
		if len(cells) <= max(source, target) || !titled && len(cells) > 2 && !edgeAttribute.MatchString(cells[2]) {
			return b.fault(number, "%.60q is not an edge; write two node ids and at most numbers after them, or start the line with #", line)
		}
		if err := b.addListedEdge(edge{cells[source], cells[target], number, true}); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) addListedEdge(e edge) error {
	if err := b.addEdge(e); err != nil {
		return err
	}
	for _, id := range [2]string{e.from, e.to} {
		if _, known := b.graph.byID[id]; !known {
			if err := b.addNode(Node{ID: id}, e.line); err != nil {
				return err
			}
		}
	}
	return nil
}

func splitCells(line string, separator rune) (cells []string) {
	if strings.ContainsRune(line, separator) {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, true
		cells, _ = reader.Read() // a line without cells is refused by the caller
	} else {
		cells = cellWord.FindAllString(line, -1)
	}
	for i := range cells {
		cells[i] = strings.Trim(cells[i], "\" \t")
	}
	return cells
}
