package routes

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var ipJSONFormat = fileFormat{
	name:      "ip-route-json",
	byOpening: func(first format.Line) reader { return readerIf(jsonStart.MatchString(first.Content), readIPRouteJSON) },
	mayBeLong: mayBeJSON,
}

var jsonStart = regexp.MustCompile(`^(\[\s*($|[{\]])|\{\s*($|["}]))`)

// mayBeJSON is true of any long piece of what ip -j route prints, which is all on one line.
func mayBeJSON(piece []byte) bool { return bytes.Contains(piece, []byte(`"dst"`)) }

const saveJSONAgain = "save the output of ip -j route again"

type jsonRoute struct {
	jsonPath
	Type     firstValue `json:"type"`
	Protocol firstValue `json:"protocol"`
	Dst      firstValue `json:"dst"`
	From     firstValue `json:"from"`
	Table    firstValue `json:"table"`
	Tos      any        `json:"tos"` // the route's own is a string, a tunnel's a number
	Prefsrc  string     `json:"prefsrc"`
	Pref     firstValue `json:"pref"`
	Metric   uint32     `json:"metric"`
	Nexthops []jsonPath `json:"nexthops"`
}

type jsonPath struct {
	Gateway string `json:"gateway"`
	Via     struct {
		Host string `json:"host"`
	} `json:"via"`
	Dev    string   `json:"dev"`
	Weight uint32   `json:"weight"`
	Flags  []string `json:"flags"`
}

// firstValue is a string or number that keeps its first value: some versions of ip repeat "dst" for a route's tunnel.
type firstValue string

func (v *firstValue) UnmarshalJSON(data []byte) error {
	switch {
	case *v != "" || string(data) == "null":
		return nil
	case data[0] == '"':
		return json.Unmarshal(data, (*string)(v))
	}
	*v = firstValue(data)
	return nil
}

// readIPRouteJSON reads the output of ip -j route. Several lists may follow one another, as for the two families.
func readIPRouteJSON(t *format.Text, set *routeSet) error {
	t.Body = strings.TrimRight(t.Body, "` \t\n") // a Markdown fence may close it
	decoder := json.NewDecoder(strings.NewReader(t.Body))
	passed, number := 0, t.LineAt(0)
	nextLine := func() int {
		at := len(t.Body) - len(strings.TrimLeft(t.Body[decoder.InputOffset():], ", \t\n"))
		passed, number = at, number+strings.Count(t.Body[passed:at], "\n")
		return number
	}
	list := newListing(t, set)
	var routes []linuxRoute
	for {
		opening := nextLine()
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF):
			return fillFromLinux(list, routes)
		case err != nil:
			return jsonFault(t, opening, len(routes), err)
		case token != json.Delim('['):
			return t.Fault(opening, "unknown format: this JSON is not a list of routes; give the output of ip -j route, or from FRR that of show ip route without json")
		}
		for decoder.More() {
			line := nextLine()
			route, err := decodeJSONRoute(decoder)
			if err != nil {
				return jsonFault(t, line, len(routes), err)
			}
			route.line, route.machine, route.table = line, list.machine, cmp.Or(route.table, list.table)
			routes = append(routes, route)
		}
		if _, err := decoder.Token(); err != nil {
			return jsonFault(t, nextLine(), len(routes), err)
		}
	}
}

// jsonFault names the route as well as the line, because ip prints them all on one.
func jsonFault(t *format.Text, line, routesBefore int, err error) error {
	cause := err.Error()
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		line, cause = t.LineAt(len(strings.TrimSpace(t.Body))), "the JSON is truncated; "+saveJSONAgain
	} else if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		cause = fmt.Sprintf("bad JSON (%v); %s", err, saveJSONAgain)
	} else if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		cause = fmt.Sprintf("unexpected %s in %s; %s", wrong.Value, strings.TrimSuffix("the route's "+strings.TrimPrefix(wrong.Field, "jsonPath."), "'s "), saveJSONAgain)
	}
	return t.Fault(line, fmt.Sprintf("route %d: %s", routesBefore+1, cause))
}

func decodeJSONRoute(decoder *json.Decoder) (route linuxRoute, err error) {
	var j jsonRoute
	if err := decoder.Decode(&j); err != nil {
		return route, err
	}
	if j.Dst == "" {
		return route, errors.New(`it has no "dst"; ` + saveJSONAgain)
	}
	tos, _ := j.Tos.(string)
	route = linuxRoute{
		listedRoute: listedRoute{table: string(j.Table)}, kind: linuxKind(string(j.Type)), protocol: string(j.Protocol),
		source: j.Prefsrc, metric: uint64(j.Metric), pref: string(j.Pref), isSelective: narrowsMatch(string(j.From)) || narrowsMatch(tos),
	}
	if j.Type != "" && route.kind == "" {
		return route, fmt.Errorf("%s is not a type of route; %s", format.Quote(string(j.Type)), saveJSONAgain)
	}
	if route.prefix, err = parseDestination(string(j.Dst)); err != nil {
		return route, err
	}
	if len(j.Nexthops) == 0 {
		j.Nexthops = []jsonPath{j.jsonPath}
	}
	for _, hop := range j.Nexthops {
		p := linuxPath{path: path{device: hop.Dev, weight: int(min(hop.Weight, maxWeight))}, crossFamily: hop.Via.Host != "", dead: slices.Contains(hop.Flags, "dead")}
		if gateway := cmp.Or(hop.Gateway, hop.Via.Host); gateway != "" {
			if p.gateway, err = parseGateway(gateway); err != nil {
				return route, err
			}
		}
		route.paths = append(route.paths, p)
	}
	return route, nil
}
