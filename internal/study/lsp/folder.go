package lsp

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"fsngen/internal/sys/interrupt"
	"fsngen/internal/sys/outfolder"
	"fsngen/table"
)

// Folder is what fsngen lsp writes.
var Folder = outfolder.Kind{Command: "lsp", Marker: "lsp.json", Own: regexp.MustCompile(
	`^(lsp\.json|(ports|routes)\.csv|lsp-(paths|routes|size|spread|overhead)\.svg|(labels|ovs)(/s-[a-z0-9_-]+\.(labels|flows))?)$`)}

// WriteFolder replaces dir with each node's tables, the wiring, the routes and the pictures.
func (r *Report) WriteFolder(ctx context.Context, dir string) error {
	files, err := interrupt.Abandon(ctx, r.files)
	if err != nil {
		return err
	}
	return Folder.Replace(dir, func(fresh string) error {
		if err := outfolder.WriteFiles(ctx, fresh, files); err != nil {
			return err
		}
		return r.SavePlots(ctx, fresh)
	})
}

func (r *Report) files() (map[string][]byte, error) {
	summary, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return nil, err
	}
	p := r.plan
	tables, numbers := p.tables()
	names, flows := p.FileNames(), p.flows(tables)
	files := map[string][]byte{Folder.Marker: append(summary, '\n'), "ports.csv": p.portTable(names), "routes.csv": p.routeTable(numbers)}
	for node, name := range names {
		var text bytes.Buffer
		if err := table.WriteLabels(&text, tables[node]); err != nil {
			return nil, err
		}
		files["labels/"+name+".labels"], files["ovs/"+name+".flows"] = text.Bytes(), flows[node]
	}
	return files, nil
}

func (n *network) portTable(names []string) []byte {
	rows := [][]string{{"node", "label", "file", "port", "peer", "peer_port", "state"}}
	for i, node := range n.Nodes {
		for _, l := range n.links[n.first[i]:n.first[i+1]] {
			state := "up"
			if l.failed {
				state = "failed"
			}
			rows = append(rows, []string{node.ID, node.Label, names[i], strconv.Itoa(l.port), n.Nodes[l.to].ID, strconv.Itoa(n.links[l.reverse].port), state})
		}
		rows = append(rows, []string{node.ID, node.Label, names[i], strconv.Itoa(n.hostPort(i)), "", "", "host"})
	}
	return csvText(rows)
}

func (p *Plan) routeTable(numbers []uint32) []byte {
	rows := [][]string{{"from", "to", "route", "address", "nodes", "stack"}}
	for i, route := range p.routes {
		var stack []string
		for _, s := range p.labelStack(i) {
			stack = append(stack, fmt.Sprintf("%d/%d", s.Label, s.TTL))
		}
		ids := p.idsOf(route)
		rows = append(rows, []string{ids[0], ids[len(ids)-1], fmt.Sprint(numbers[i]), routeAddress(i).String(), wordList(ids), strings.Join(stack, " ")})
	}
	return csvText(rows)
}

// wordList joins ids with spaces, and quotes any that would not read as one word.
func wordList(ids []string) string {
	words := slices.Clone(ids)
	for i, id := range ids {
		if strings.ContainsFunc(id, unicode.IsSpace) || strings.Contains(id, `"`) {
			words[i] = strconv.Quote(id)
		}
	}
	return strings.Join(words, " ")
}

func csvText(rows [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer takes everything
	return text.Bytes()
}
