package table

import (
	"cmp"
	"net/netip"
	"strings"
)

// writtenRoutes holds the rules common to the formats that people write, plain and CSV.
type writtenRoutes struct {
	set  *routeSet
	open []openDefault
}

// openDefault is a "default" whose next hop does not tell its family, so that the rest of the file must.
type openDefault struct {
	hop          string
	line, before int // before counts the routes above it
}

func newWrittenRoutes(t *text, set *routeSet) *writtenRoutes {
	set.reserve(strings.Count(t.body, "\n") + 1)
	return &writtenRoutes{set: set}
}

// add takes one route. Without a next hop the prefix itself is the answer.
func (w *writtenRoutes) add(destination, hop string, line int) error {
	prefix, err := parseDestination(destination)
	if err != nil {
		return err
	}
	if hop != "" {
		if err := checkNextHop(hop); err != nil {
			return err
		}
	}
	if !prefix.IsValid() {
		prefix = defaultFor(hop)
	}
	if !prefix.IsValid() {
		w.open = append(w.open, openDefault{hop, line, len(w.set.routes)})
		return nil
	}
	if hop == "" {
		hop = canonicalText(prefix, destination)
	}
	w.set.assign(prefix, hop, line)
	return nil
}

// canonicalText is prefix.String(), without the allocation where the file already spells it so.
func canonicalText(prefix netip.Prefix, written string) string {
	var buffer [64]byte
	if canonical := prefix.AppendTo(buffer[:0]); string(canonical) != written {
		return string(canonical)
	}
	return written
}

// finish settles the open defaults: IPv6 in a file whose other routes are all IPv6, else IPv4.
func (w *writtenRoutes) finish() {
	if len(w.open) == 0 {
		return
	}
	read, readOrigins := w.set.routes, w.set.origins
	prefix := defaultIPv4
	if len(w.set.placesIPv4) == 0 && len(read) > 0 {
		prefix = defaultIPv6
	}
	at, isNew := w.set.place(prefix)
	for _, d := range w.open {
		hop := cmp.Or(d.hop, prefix.String())
		if isNew || d.line > readOrigins[at].line {
			if isNew && d == w.open[0] {
				w.set.routes[at].NextHop = hop
			}
			w.set.assign(prefix, hop, d.line)
		} else if later := read[at].NextHop; later != hop {
			w.set.warnRepeat(prefix, later, readOrigins[at].line, hop, d.line)
		}
	}
	w.set.moveUp(at, min(at, w.open[0].before))
}
