package routes

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

const maxNextHopBytes = 1024

// checkNextHop admits exactly the next hops that the plain format can hold.
func checkNextHop(hop string) error {
	switch {
	case hop == "":
		return errors.New("the route has no next hop; give it a gateway or an interface")
	case len(hop) > maxNextHopBytes:
		return fmt.Errorf("next hop %s is longer than %d bytes; give it a shorter name", format.Quote(hop), maxNextHopBytes)
	case hop[0] == '#':
		return fmt.Errorf("next hop %s starts with #, which opens a comment; give it another name", format.Quote(hop))
	}
	for _, c := range hop {
		switch {
		case ' ' < c && c <= '~':
		case c == utf8.RuneError:
			return fmt.Errorf("next hop %s is not valid UTF-8; save the file as UTF-8", format.Quote(hop))
		case unicode.IsSpace(c):
			return fmt.Errorf("next hop %s is more than one word; join the words, with - or _ for instance", format.Quote(hop))
		case unicode.IsControl(c), strings.ContainsRune(format.Invisibles, c):
			return fmt.Errorf("next hop %s holds a control character; remove it", format.Quote(hop))
		}
	}
	return nil
}

// path is one way out for a route, as a router prints it. Any part may be missing.
type path struct {
	gateway netip.Addr
	device  string
	kind    string // blackhole, local and the like
	weight  int    // among the route's paths; 0 if unsaid
}

// nextHop names the path: by its gateway, else its interface, else its kind.
func (p path) nextHop() string {
	switch {
	case p.gateway.IsValid() && !p.gateway.IsUnspecified():
		// Every link has the same link-local addresses, so the gateway alone would merge different neighbours.
		if p.gateway.IsLinkLocalUnicast() && p.gateway.Zone() == "" && p.device != "" {
			return p.gateway.String() + "%" + p.device
		}
		return p.gateway.String()
	case p.device != "":
		return p.device
	}
	return p.kind
}

// nameOf is p.nextHop with the interface after a gateway, until shortenGateways finds that nothing needs it.
func (s *routeSet) nameOf(p path) string {
	name := p.nextHop()
	if p.device == "" || !p.gateway.IsValid() || p.gateway.IsUnspecified() || strings.Contains(name, "%") {
		return name
	}
	long := name + "%" + p.device
	s.gateways[long] = name
	return long
}

// shortenGateways drops the interface from each gateway that the routes in use reach through only one.
func (s *routeSet) shortenGateways() {
	if len(s.gateways) == 0 {
		return
	}
	eachHop := func(visit func(name *string)) {
		for at := range s.routes {
			visit(&s.routes[at].NextHop)
		}
		for _, hops := range s.multipaths {
			for i := 0; i < len(hops) && !s.firstPathOnly; i++ {
				visit(&hops[i].name)
			}
		}
	}
	used, links := map[string]bool{}, map[string]int{}
	eachHop(func(name *string) {
		if gateway, isLong := s.gateways[*name]; isLong && !used[*name] {
			used[*name] = true
			links[gateway]++
		}
	})
	eachHop(func(name *string) {
		if gateway, isLong := s.gateways[*name]; isLong && links[gateway] == 1 {
			*name = gateway
		}
	})
}

// oneWord makes a next hop of an interface's name, which may have spaces.
func oneWord(name string) string { return strings.Join(strings.Fields(name), "_") }

func parseGateway(word string) (netip.Addr, error) {
	addr, err := netip.ParseAddr(strings.TrimSuffix(word, ","))
	if err != nil {
		return addr, fmt.Errorf("gateway %s is not an address; save the command's output again, with numeric addresses (-n)", format.Quote(word))
	}
	return addr, nil
}

const groupHopPrefix = "group:"

// GroupOf returns N for a next hop of the form group:N.
func GroupOf(nextHop string) (uint32, bool) {
	number, found := strings.CutPrefix(nextHop, groupHopPrefix)
	if !found {
		return 0, false
	}
	id, err := ofctl.ParseGroupID(number)
	return id, err == nil
}
