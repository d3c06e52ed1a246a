package lsp

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"fsngen/table"
)

const maxDemands = 1 << 18

var demandWord = regexp.MustCompile(`"[^"]*"|[^\s,]+`)

// demands returns the nodes of each route that source names: a count of random pairs, "all", or a file.
func (n *network) demands(source string, seed uint64) (routes [][]int, err error) {
	count, notNumber := strconv.Atoi(source)
	switch {
	case source == "all":
		routes, err = n.allPairs()
	case notNumber != nil:
		routes, err = n.readDemands(source)
	case count < 1 || count > maxDemands:
		err = fmt.Errorf("--demands %d is out of range; give 1 to %d, all, or a file", count, maxDemands)
	default:
		routes = n.randomPairs(count, seed)
	}
	n.routePairs(routes)
	return routes, err
}

func (n *network) allPairs() (pairs [][]int, err error) {
	for _, part := range n.Components() {
		if len(pairs)+len(part)*(len(part)-1) > maxDemands {
			return nil, fmt.Errorf("%s has more than %d pairs; give --demands a number or a file", n.Name, maxDemands)
		}
		for _, from := range part {
			for _, to := range part {
				if from != to {
					pairs = append(pairs, []int{from, to})
				}
			}
		}
	}
	return pairs, nil
}

// randomPairs draws each pair by itself, within one component.
func (n *network) randomPairs(count int, seed uint64) (pairs [][]int) {
	random, partOf := rand.New(rand.NewPCG(seed, 0)), n.partOf()
	for len(pairs) < count {
		from := random.IntN(len(n.Nodes))
		if to := partOf[from][random.IntN(len(partOf[from]))]; to != from {
			pairs = append(pairs, []int{from, to})
		}
	}
	return pairs
}

// partOf gives each node's component.
func (n *network) partOf() [][]int {
	parts := make([][]int, len(n.Nodes))
	for _, part := range n.Components() {
		for _, node := range part {
			parts[node] = part
		}
	}
	return parts
}

// routePairs replaces each pair with a shortest route. Those to one destination form a tree, the best case for MP2P.
func (n *network) routePairs(routes [][]int) {
	bound := map[int][]int{}
	for i, route := range routes {
		if len(route) == 2 {
			bound[route[1]] = append(bound[route[1]], i)
		}
	}
	search := n.NewSearch()
	for destination, indices := range bound {
		search.From(destination)
		for _, i := range indices {
			routes[i] = search.PathToRoot(routes[i][0])
		}
	}
}

func (n *network) readDemands(name string) (routes [][]int, err error) {
	number := 0
	fault := func(format string, args ...any) error {
		return &table.InputError{File: name, Line: number, Cause: fmt.Sprintf(format, args...)}
	}
	data, err := os.ReadFile(name)
	if err != nil {
		return nil, fault("cannot be read (%v); give --demands a number, all, or a file", err)
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) || slices.Contains(data, 0) {
		return nil, fault("is not text; save it as UTF-8")
	}
	partOf := n.partOf()
	for line := range strings.Lines(string(data)) {
		number++
		var route []int
		for _, word := range demandWord.FindAllString(line, -1) {
			if word[0] == '#' {
				break
			}
			node, found := n.Find(strings.Trim(word, `"`))
			if !found {
				return nil, fault("%s has no node %.60q; use its node ids, not their labels", n.Name, word)
			}
			route = append(route, node)
		}
		switch {
		case len(route) == 0:
			continue
		case len(route) == 1, len(route) == 2 && route[0] == route[1]:
			return nil, fault("this route goes nowhere; write two different nodes, or every node on the way")
		case len(route) == 2 && partOf[route[0]][0] != partOf[route[1]][0]:
			return nil, fault("no way leads from %q to %q; link their components or remove the line", n.Nodes[route[0]].ID, n.Nodes[route[1]].ID)
		case len(routes) == maxDemands:
			return nil, fault("more than %d routes; split the file", maxDemands)
		}
		for i := 1; len(route) > 2 && i < len(route); i++ {
			if n.between(route[i-1], route[i]) == none {
				return nil, fault("no link joins %q and %q; write every node on the way, or only the two ends", n.Nodes[route[i-1]].ID, n.Nodes[route[i]].ID)
			}
		}
		routes = append(routes, route)
	}
	if number = 0; len(routes) == 0 {
		return nil, fault("has no routes; write a source and a destination on each line")
	}
	return routes, nil
}
