package topology

import (
	"cmp"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// jsonID is a string, or the text of any other value: NetworkX's ids may be numbers or tuples.
type jsonID struct {
	text     string
	isString bool
}

func (id *jsonID) UnmarshalJSON(data []byte) error {
	if id.isString = data[0] == '"'; id.isString {
		return json.Unmarshal(data, &id.text)
	}
	if string(data) != "null" {
		id.text = strings.Join(strings.Fields(string(data)), "")
	}
	return nil
}

type jsonLink struct{ Source, Target jsonID }

// readNodeLink reads the JSON of NetworkX's node_link_data and of D3.
func (b *builder) readNodeLink(text string) error {
	var file struct {
		Directed     bool
		Nodes        []struct{ ID, Name, Label jsonID }
		Links, Edges []jsonLink
	}
	err := json.Unmarshal([]byte(text), &file)
	if bad, ok := errors.AsType[*json.SyntaxError](err); ok {
		return b.fault(1+strings.Count(text[:min(int(bad.Offset), len(text))], "\n"), "bad JSON (%v); correct it, or copy the file again", err)
	}
	if err != nil || file.Nodes == nil || (file.Links == nil) == (file.Edges == nil) {
		return b.fault(0, `this JSON is not in the node-link form; give a list "nodes" and a list "links" or "edges", as NetworkX's node_link_data does`)
	}
	numberedIDs := false
	for place, node := range file.Nodes {
		numberedIDs = numberedIDs || !isNotNumber(node.ID.text) && node.ID.text != ""
		if err := b.addNode(Node{cmp.Or(node.ID.text, node.Name.text, strconv.Itoa(place)), cmp.Or(node.Label.text, node.Name.text)}, 0); err != nil {
			return err
		}
	}
	// Where no id is a number, a number in a link is the node's place in the list.
	end := func(id jsonID) string {
		if place, err := strconv.Atoi(id.text); err == nil && !id.isString && !numberedIDs && 0 <= place && place < len(file.Nodes) {
			return b.graph.Nodes[place].ID
		}
		return id.text
	}
	for _, link := range append(file.Links, file.Edges...) {
		if err := b.addEdge(edge{from: end(link.Source), to: end(link.Target), oneWay: file.Directed}); err != nil {
			return err
		}
	}
	return nil
}
