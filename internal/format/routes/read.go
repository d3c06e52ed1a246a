package table

import (
	"bytes"
	"io"
)

// maxRoutes is sixteen times the Internet.
const maxRoutes = 1 << 24

// RouteFile is a routing table as read from a file.
type RouteFile struct {
	// Routes holds each prefix once, masked, in file order. A next hop is one word, never empty.
	Routes []Route
	// Groups holds a select group for each distinct set of paths among the multipath routes, whose next hop is group:N.
	Groups []Group
	// Format is one of "plain", "csv", "ip-route", "ip-route-json", "frr", "cisco-cef" and "mrt".
	Format string
	// Warnings say what was left out or overridden. Each starts with its place in the file.
	Warnings []string
}

// ReadRoutes reads the routing table at path, whose content tells its format. Every error is an *InputError.
func ReadRoutes(path string) (*RouteFile, error) {
	return parseFile(path, ParseRoutes)
}

// ParseRoutes is ReadRoutes for a stream, which messages call name.
func ParseRoutes(r io.Reader, name string) (*RouteFile, error) {
	in, err := openInput(r, name)
	if err != nil {
		return nil, err
	}
	set := newRouteSet(name)
	if isMRT(in.head) {
		if err := readMRT(in, set); err != nil {
			return nil, err
		}
		return set.finish("mrt"), nil
	}
	whole, err := in.readText(maxTextBytes, mayBeJSON)
	if err == nil {
		err = whole.limitLines(maxRoutes, "routes")
	}
	if err != nil {
		return nil, err
	}
	format, t, err := detectRouteFormat(whole)
	if err != nil {
		return nil, err
	}
	if err := format.read(t, set); err != nil {
		return nil, err
	}
	return set.finish(format.name), nil
}

// mayBeJSON is true of any long piece of what ip -j route prints, which is all on one line.
func mayBeJSON(piece []byte) bool { return bytes.Contains(piece, []byte(`"dst"`)) }
