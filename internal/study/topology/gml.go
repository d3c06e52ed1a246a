package topology

import (
	"html"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// gmlScanner yields words, brackets and strings, the last with their quotes.
type gmlScanner struct {
	rest string
	line int
}

func (s *gmlScanner) take(bytes int) string {
	taken := s.rest[:bytes]
	s.rest, s.line = s.rest[bytes:], s.line+strings.Count(taken, "\n")
	return taken
}

func (s *gmlScanner) takeUntil(stops string) string {
	if at := strings.IndexAny(s.rest, stops); at >= 0 {
		return s.take(at)
	}
	return s.take(len(s.rest))
}

// next is empty at the end of the text, and for a string that never closes.
func (s *gmlScanner) next() string {
	for s.rest != "" {
		switch s.rest[0] {
		case ' ', '\t', '\n':
			s.take(1)
		case '#':
			s.takeUntil("\n")
		case '[', ']':
			return s.take(1)
		case '"':
			if end := strings.IndexByte(s.rest[1:], '"'); end >= 0 {
				return s.take(end + 2)
			}
			return ""
		default:
			return s.takeUntil(" \t\n[]\"")
		}
	}
	return ""
}

func (b *builder) readGML(text string) error {
	if !utf8.ValidString(text) {
		text, _ = charmap.ISO8859_1.NewDecoder().String(text) // GML's own encoding, in which every byte is valid
	}
	s := gmlScanner{text, 1}
	var open []string
	item, itemLine, graphs, directed := map[string]string{}, 0, 0, false
	for key := s.next(); key != ""; key = s.next() {
		inGraph := len(open) > 0 && open[0] == "graph"
		if key == "]" && len(open) > 0 {
			if inGraph && len(open) == 2 {
				if err := b.addGMLItem(open[1], item, itemLine); err != nil {
					return err
				}
			}
			open = open[:len(open)-1]
			continue
		}
		line, value := s.line, s.next()
		switch key = strings.ToLower(key); {
		case strings.ContainsAny(key, `[]"`) || value == "]" || value == "":
			return b.fault(line, "%.60q is not a key with a value; check the brackets and quotes, and that the file is whole", key)
		case value == "[":
			if open = append(open, key); len(open) == 1 && key == "graph" {
				graphs++
			} else if len(open) == 2 {
				item, itemLine = map[string]string{}, line
			}
			if err := b.limitDepth(len(open), line); err != nil {
				return err
			}
			if graphs > 1 {
				return b.fault(line, "a second graph starts here; keep one graph a file")
			}
		case inGraph && len(open) == 1 && key == "directed":
			directed = value == "1"
		case len(open) == 2 && slices.Contains([]string{"id", "label", "source", "target"}, key):
			item[key] = html.UnescapeString(strings.Trim(value, `"`))
		}
	}
	if len(open) > 0 || s.rest != "" {
		return b.fault(s.line, "the file ends inside a list or a string; close it, or copy the file again")
	}
	for i := range b.edges {
		b.edges[i].oneWay = directed
	}
	return nil
}

func (b *builder) addGMLItem(kind string, item map[string]string, line int) error {
	switch kind {
	case "node":
		return b.addNode(Node{item["id"], item["label"]}, line)
	case "edge":
		return b.addEdge(edge{from: item["source"], to: item["target"], line: line})
	}
	return nil
}
