package lsp

import (
	"slices"

	"fsngen/golden"
	"fsngen/table"
)

// tables returns each node's label table, and each route's number at its ingress.
func (p *Plan) tables() (tables []*table.LabelFile, numbers []uint32) {
	for range p.Nodes {
		tables = append(tables, &table.LabelFile{Threshold: p.options.Threshold})
	}
	for i, links := range p.paths {
		for _, l := range links {
			at := tables[p.links[l].from]
			at.Swaps = append(at.Swaps, table.Swap{In: p.labels[i], Out: p.labels[i], Port: uint32(p.links[l].port)})
		}
	}
	// A route that is cut off keeps its number, so that the others keep theirs.
	taken := make([]uint32, len(p.Nodes))
	for i, route := range p.routes {
		ingress := route[0]
		numbers = append(numbers, taken[ingress])
		taken[ingress]++
		if p.stacks[i] != nil {
			tables[ingress].Pushes = append(tables[ingress].Pushes, table.Push{Route: numbers[i], Stack: p.labelStack(i)})
		}
	}
	return tables, numbers
}

func (p *Plan) labelStack(route int) (stack []table.Segment) {
	for _, s := range p.stacks[route] {
		stack = append(stack, table.Segment{Label: p.labels[s.path], TTL: uint8(p.options.Threshold + len(s.links))})
	}
	return stack
}

// stage forwards packets at one node.
type stage func(node int, packets []golden.LabelPacket) []golden.LabelResult

func modelStage(tables []*table.LabelFile) stage {
	var models []*golden.Labels
	for _, file := range tables {
		models = append(models, golden.NewLabels(file))
	}
	return func(node int, packets []golden.LabelPacket) (results []golden.LabelResult) {
		for _, packet := range packets {
			results = append(results, models[node].Forward(packet))
		}
		return results
	}
}

// undelivered carries a packet for every route, hop by hop, and counts those that do not arrive
// by exactly that route with no label left.
func (p *Plan) undelivered(numbers []uint32, forward stage) int {
	lost := len(p.routes)
	packets, flying := make([]golden.LabelPacket, len(p.routes)), map[int][]int{}
	for i, route := range p.routes {
		packets[i].Route, flying[route[0]] = numbers[i], append(flying[route[0]], i)
	}
	for hop := 0; len(flying) > 0; hop++ {
		onward := map[int][]int{}
		for node, indices := range flying {
			var batch []golden.LabelPacket
			for _, i := range indices {
				batch = append(batch, packets[i])
			}
			for j, result := range forward(node, batch) {
				i := indices[j]
				ahead := p.routes[i][hop+1:]
				if len(ahead) == 0 && result.Verdict == golden.Delivered && len(result.Stack) == 0 {
					lost--
				} else if len(ahead) > 0 && result.Verdict == golden.Forwarded && p.peerAt(node, int(result.Port)) == ahead[0] {
					packets[i], onward[ahead[0]] = golden.LabelPacket{Stack: slices.Clone(result.Stack)}, append(onward[ahead[0]], i)
				}
			}
		}
		flying = onward
	}
	return lost
}

func (n *network) peerAt(node, port int) int {
	if port < 1 || port > len(n.Ports[node]) || n.links[n.first[node]+port-1].failed {
		return none
	}
	return n.Ports[node][port-1].Peer
}
