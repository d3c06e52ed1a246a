package lsp

import (
	"fmt"
	"html"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"fsngen/internal/sys/quote"
)

// hopPixels is the length at which a link is drawn.
const hopPixels = 110

// picture is an SVG with each path in its own colour, keeping to the right of the links that it takes.
func (p *Plan) picture() []byte {
	at := p.layout()
	var left, top, right, bottom float64
	for _, point := range at {
		left, top, right, bottom = min(left, real(point)), min(top, imag(point)), max(right, real(point)), max(bottom, imag(point))
	}
	const margin = 50
	box := fmt.Sprintf(`x="%.0f" y="%.0f"`, left-margin, top-margin)
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="%.0f %.0f %.0f %.0f" width="%.0[3]f" height="%.0f" font-family="sans-serif" font-size="12" text-anchor="middle">
<rect %[5]s width="100%%" height="100%%" fill="white"/>
`, left-margin, top-margin, right-left+2*margin, bottom-top+2*margin, box)
	lanes := map[[2]int]int{}
	for i, links := range p.paths {
		if len(links) == 0 {
			continue
		}
		var points []byte
		var end, heading complex128
		for _, l := range links {
			from, to := p.links[l].from, p.links[l].to
			lanes[[2]int{from, to}]++
			heading = cmplx.Rect(1, cmplx.Phase(at[to]-at[from]))
			lane := 4 * float64(lanes[[2]int{from, to}])
			end = at[to] + heading*complex(-18, lane)
			points = appendPoints(points, at[from]+heading*complex(18, lane), end)
		}
		points = appendPoints(points, end+heading*(-7+4i), end, end+heading*(-7-4i))
		// Steps of the golden angle keep successive hues apart.
		svg = fmt.Appendf(svg, `<polyline points="%s" fill="none" stroke="hsl(%d,75%%,42%%)" stroke-width="2.5" stroke-linejoin="round"><title>label %d</title></polyline>`+"\n",
			points, p.labels[i]*137%360, p.labels[i])
	}
	for i, node := range p.Nodes {
		svg = fmt.Appendf(svg, `<g transform="translate(%.0f %.0f)"><circle r="13" fill="white" fill-opacity="0.7" stroke="grey"/><text y="4">%s</text></g>`+"\n",
			real(at[i]), imag(at[i]), html.EscapeString(quote.Line(node.ID)))
	}
	return append(svg, "</svg>\n"...)
}

func appendPoints(text []byte, points ...complex128) []byte {
	for _, point := range points {
		text = fmt.Appendf(text, "%.0f,%.0f ", real(point), imag(point))
	}
	return text
}

// layout pulls pairs of nodes, ever more gently, toward a distance in proportion to their hops.
func (n *network) layout() []complex128 {
	const rounds, rootsPerRound = 40, 100
	random, search, at := rand.New(rand.NewPCG(1, 1)), n.NewSearch(), make([]complex128, len(n.Nodes))
	spread := math.Sqrt(float64(len(at)))
	for i := range at {
		at[i] = complex(random.Float64()*spread*hopPixels, random.Float64()*spread*hopPixels)
	}
	for round := range rounds {
		pull := float64(len(at)) * math.Pow(0.05/float64(len(at)), float64(round)/rounds)
		for _, root := range random.Perm(len(at))[:min(len(at), rootsPerRound)] {
			for _, node := range search.From(root).Order[1:] {
				hops, gap := float64(search.Hops[node]), at[node]-at[root]
				move := gap * complex(min(1, pull/(hops*hops))*(1-hops*hopPixels/max(cmplx.Abs(gap), 1))/2, 0)
				at[root], at[node] = at[root]+move, at[node]-move
			}
		}
	}
	// The first link is turned level, which sets a grid square on the page.
	origin := at[n.links[0].from]
	level := cmplx.Rect(1, -cmplx.Phase(at[n.links[0].to]-origin))
	for i := range at {
		at[i] = (at[i] - origin) * level
	}
	return at
}
