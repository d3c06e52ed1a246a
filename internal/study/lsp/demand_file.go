package lsp

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"fsngen/internal/format"
	"fsngen/internal/study/topology"
	"fsngen/table"
)

const (
	maxDemandBytes     = 256 << 20
	maxDemandLineBytes = 1 << 20
	maxDemandTitles    = 20
)

var demandWord = regexp.MustCompile(`"[^"]*"|[^\s,]+`)

func (n *network) readDemands(name string) ([][]int, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, &table.InputError{File: name, Cause: fmt.Sprintf("cannot be read (%v); give --demands a number, all, or a file", err)}
	}
	defer func() { _ = file.Close() }()
	text, err := topology.ReadText(file, name, maxDemandBytes)
	if err != nil {
		return nil, err
	}
	text, _ = format.FromWindows1252(text) // as the topology was; a name that comes out wrong is refused
	return n.parseDemands(text, name)
}

func (n *network) parseDemands(text, name string) (routes [][]int, err error) {
	layout, partOf := n.demandColumns(text), n.partOf()
	for row := range topology.Rows(text) {
		if row.Line <= layout.line {
			continue
		}
		route, err := n.demandOf(row, layout)
		switch {
		case err == nil && len(route) == 0:
			continue
		case err == nil && len(routes) == maxDemands:
			err = fmt.Errorf("more than %d routes; split the file", maxDemands)
		case err == nil:
			err = n.checkDemand(route, partOf)
		}
		if err != nil {
			return nil, &table.InputError{File: name, Line: row.Line, Cause: err.Error()}
		}
		routes = append(routes, route)
	}
	if len(routes) == 0 {
		return nil, &table.InputError{File: name, Cause: "has no routes; write a source and a destination on each line"}
	}
	return routes, nil
}

// demandLayout is a row of column titles. Its line is 0 if there is none.
type demandLayout struct{ line, width, source, target int }

// demandColumns looks for column titles above the first route.
func (n *network) demandColumns(text string) demandLayout {
	passed := 0
	for row := range topology.Rows(text) {
		if passed++; passed > maxDemandTitles || len(row.Text) > maxDemandLineBytes {
			break
		}
		cells := row.Cells()
		if _, err := n.demandOf(row, demandLayout{}); err == nil || slices.ContainsFunc(cells, n.hasNode) {
			break
		}
		if source, target, found := topology.TitledEnds(cells); found {
			return demandLayout{row.Line, len(cells), source, target}
		}
	}
	return demandLayout{}
}

func (n *network) hasNode(id string) bool {
	_, found := n.Find(id)
	return found
}

// demandOf reads a row as words or, if those are not nodes, as a spreadsheet's cells.
func (n *network) demandOf(row topology.Row, layout demandLayout) ([]int, error) {
	if len(row.Text) > maxDemandLineBytes {
		return nil, fmt.Errorf("the line is longer than %d MiB; put each route on a line of its own", maxDemandLineBytes>>20)
	}
	if layout.line > 0 && (layout.width > 2 || layout.source > layout.target) {
		return n.titledDemand(row.Cells(), layout)
	}
	var words []string
	for _, word := range demandWord.FindAllString(row.Text, -1) {
		if word[0] == '#' {
			break
		}
		words = append(words, strings.Trim(word, `"`))
	}
	route, err := n.nodesNamed(words)
	if err != nil && strings.ContainsAny(row.Text, ",;|\t") {
		return n.nodesNamed(row.Cells())
	}
	return route, err
}

// titledDemand takes the columns from the source to the target. Any between them are nodes on the way.
func (n *network) titledDemand(cells []string, layout demandLayout) ([]int, error) {
	low, high := min(layout.source, layout.target), max(layout.source, layout.target)
	if len(cells) <= high || cells[low] == "" || cells[high] == "" || strings.Join(cells[min(layout.width, len(cells)):], "") != "" {
		return nil, fmt.Errorf("the row does not fit the titles on line %d; fill in both ends, and title every column", layout.line)
	}
	route, err := n.nodesNamed(cells[low : high+1])
	if layout.source > layout.target {
		slices.Reverse(route)
	}
	return route, err
}

func (n *network) nodesNamed(ids []string) (route []int, err error) {
	for _, id := range ids {
		switch node, found := n.Find(id); {
		case found:
			route = append(route, node)
		case !utf8.ValidString(id):
			return nil, errors.New("this line is not UTF-8; save the file as UTF-8")
		case id != "":
			return nil, fmt.Errorf("%s has no node %.60q; use its node ids, not their labels, and put # before a title", n.Name, id)
		}
	}
	return route, nil
}

func (n *network) checkDemand(route []int, partOf [][]int) error {
	switch {
	case len(route) == 1, len(route) == 2 && route[0] == route[1]:
		return errors.New("this route goes nowhere; write two different nodes, or every node on the way")
	case len(route) == 2 && partOf[route[0]][0] != partOf[route[1]][0]:
		return fmt.Errorf("no way leads from %q to %q; link their components or remove the line", n.Nodes[route[0]].ID, n.Nodes[route[1]].ID)
	}
	for i := 1; len(route) > 2 && i < len(route); i++ {
		if n.between(route[i-1], route[i]) == none {
			return fmt.Errorf("no link joins %q and %q; write every node on the way, or only the two ends", n.Nodes[route[i-1]].ID, n.Nodes[route[i]].ID)
		}
	}
	return nil
}
