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
}

func (b *builder) readGraphML(text string) error {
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
		case xml.EndElement:
			if element.Name.Local == "node" {
				r.openNodes = r.openNodes[:len(r.openNodes)-1]
			}
		}
	}
}

func (r *graphMLReader) notXML(line int, err error) error {
	return r.fault(line, "not well-formed XML (%v); export the GraphML again", err)
}

func (r *graphMLReader) start(element xml.StartElement, line int) error {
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
		var content string
		if err := r.decoder.DecodeElement(&content, &element); err != nil {
			return r.notXML(line, err)
		}
		if len(r.openNodes) > 0 && attributes["key"] == r.labelKey {
			r.graph.Nodes[r.openNodes[len(r.openNodes)-1]].Label = strings.TrimSpace(content)
		}
	}
	return nil
}
