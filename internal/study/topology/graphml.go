package topology

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// graphMLReader flattens nested graphs into one.
type graphMLReader struct {
	*builder
	decoder   *xml.Decoder
	labelKey  string
	directed  bool
	graphs    int
	openNodes []int
	// dataDepth is the depth of the open data element, or 0. Nothing inside one is a node or an edge.
	depth, dataDepth int
	// label gathers that element's text, if it is a node's label.
	label *strings.Builder
}

// limitTags refuses a huge tag, on which the decoder would spend twenty times its size.
func (b *builder) limitTags(text string) error {
	at := 0
	for piece := range strings.SplitSeq(text, "<") {
		if len(piece) > maxLineBytes && piece[0] != '!' && !strings.Contains(piece[:maxLineBytes], ">") {
			return b.fault(1+strings.Count(text[:at], "\n"), "a tag is longer than %d MiB; export the GraphML again", maxLineBytes>>20)
		}
		at += len(piece) + 1
	}
	return nil
}

func (b *builder) readGraphML(text string) error {
	if err := b.limitTags(text); err != nil {
		return err
	}
	r := graphMLReader{builder: b, decoder: xml.NewDecoder(strings.NewReader(text))}
	r.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := r.decoder.Token()
		line, _ := r.decoder.InputPos()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return r.notXML(line, err)
		}
		switch element := token.(type) {
		case xml.StartElement:
			if err := r.start(element, line); err != nil {
				return err
			}
		case xml.CharData:
			if r.label != nil && r.depth == r.dataDepth {
				r.label.Write(element)
			}
		case xml.EndElement:
			r.end(element)
		}
	}
}

func (r *graphMLReader) end(element xml.EndElement) {
	switch {
	case r.depth == r.dataDepth:
		if r.label != nil {
			r.graph.Nodes[r.openNodes[len(r.openNodes)-1]].Label = strings.TrimSpace(r.label.String())
		}
		r.dataDepth, r.label = 0, nil
	case r.dataDepth == 0 && element.Name.Local == "node":
		r.openNodes = r.openNodes[:len(r.openNodes)-1]
	}
	r.depth--
}

func (r *graphMLReader) notXML(line int, err error) error {
	return r.fault(line, "not well-formed XML (%v); export the GraphML again", err)
}

func (r *graphMLReader) start(element xml.StartElement, line int) error {
	r.depth++
	if err := r.limitDepth(r.depth, line); err != nil || r.dataDepth > 0 {
		return err
	}
	attributes := map[string]string{}
	for _, attribute := range element.Attr {
		attributes[attribute.Name.Local] = attribute.Value
	}
	switch element.Name.Local {
	case "key":
		if strings.EqualFold(attributes["attr.name"], "label") && (attributes["for"] == "node" || attributes["for"] == "all") {
			r.labelKey = attributes["id"]
		}
	case "graph":
		if len(r.openNodes) > 0 {
			return nil
		}
		if r.graphs++; r.graphs > 1 {
			return r.fault(line, "a second graph starts here; keep one graph a file")
		}
		r.directed = attributes["edgedefault"] == "directed"
	case "node":
		r.openNodes = append(r.openNodes, len(r.graph.Nodes))
		return r.addNode(Node{ID: attributes["id"]}, line)
	case "edge":
		oneWay := attributes["directed"] == "true" || r.directed && attributes["directed"] != "false"
		return r.addEdge(edge{attributes["source"], attributes["target"], line, oneWay})
	case "hyperedge":
		return r.fault(line, "a hyperedge is not a link; replace it with a node and edges")
	case "data":
		if r.dataDepth = r.depth; len(r.openNodes) > 0 && attributes["key"] == r.labelKey {
			r.label = &strings.Builder{}
		}
	}
	return nil
}
