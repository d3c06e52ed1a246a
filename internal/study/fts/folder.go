package fts

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"regexp"
	"strconv"

	"fsngen/internal/sys/outfolder"
)

const resultFile = "fts.json"

var folder = outfolder.Kind{Command: "fts", Marker: resultFile, Own: regexp.MustCompile(
	`^(fts\.json|study\.txt|ports\.csv|fts-(extra-hops|stretch|extra-entries)\.svg|(selector|per-port)(/s-[a-z0-9_-]+\.(groups|flows))?)$`)}

// CheckFolder refuses a folder unless it is absent, empty, or holds only what WriteFolder writes.
func CheckFolder(dir string) error { return folder.Check(dir) }

// WriteFolder replaces dir, which is never half written.
func (r *Result) WriteFolder(ctx context.Context, dir string) error {
	return folder.Replace(dir, func(fresh string) error { return r.fill(ctx, fresh) })
}

func (r *Result) fill(ctx context.Context, dir string) error {
	summary, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	var text bytes.Buffer
	r.WriteText(&text)
	names := r.graph.FileNames()
	files := map[string][]byte{resultFile: append(summary, '\n'), "study.txt": text.Bytes(), "ports.csv": r.portTable(names)}
	for node, name := range names {
		files["selector/"+name+".groups"], files["selector/"+name+".flows"] = selectorFiles(r.weights[node])
		files["per-port/"+name+".groups"], files["per-port/"+name+".flows"] = perPortFiles(r.weights[node])
	}
	if err := outfolder.WriteFiles(ctx, dir, files); err != nil {
		return err
	}
	return r.SavePlots(dir)
}

// portTable is the wiring that the port numbers stand for.
func (r *Result) portTable(names []string) []byte {
	rows := [][]string{{"switch", "label", "file", "port", "peer", "peer_port", "weight"}}
	for node, ports := range r.graph.Ports {
		for i, port := range ports {
			rows = append(rows, []string{r.graph.Nodes[node].ID, r.graph.Nodes[node].Label, names[node], strconv.Itoa(i + 1),
				r.graph.Nodes[port.Peer].ID, strconv.Itoa(port.PeerPort), strconv.Itoa(r.weights[node][i])})
		}
	}
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer takes everything
	return text.Bytes()
}
