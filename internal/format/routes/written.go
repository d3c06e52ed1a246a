package routes

import (
	"cmp"
	"fmt"
	"net/netip"
	"strings"

	"fsngen/internal/format"
)

// writtenRoutes holds the rules common to the formats that people write, plain and CSV.
type writtenRoutes struct {
	set  *routeSet
	open []openDefault

	// tieBreaker is the title of a column of numbers that is not understood, and may rank the routes to one prefix.
	tieBreaker string

	withHop, withoutHop, firstWithoutHop int
}

// openDefault is a "default" whose next hop does not tell its family, so that the rest of the file must.
type openDefault struct {
	hop    string
	from   origin
	before int // the routes above it
}

func newWrittenRoutes(t *format.Text, set *routeSet) *writtenRoutes {
	set.reserve(strings.Count(t.Body, "\n") + 1)
	return &writtenRoutes{set: set}
}

// add takes one route. Without a next hop the prefix itself is the answer.
func (w *writtenRoutes) add(destination, hop string, from origin) error {
	prefix, err := parseDestination(destination)
	if err != nil {
		return err
	}
	if hop != "" {
		if err := checkNextHop(hop); err != nil {
			return err
		}
		if isMiscasedGroup(hop) {
			w.set.AtLine(from.line, "next hop %s is a name, not a group; for the group, write %s", format.Quote(hop), strings.ToLower(hop))
		}
		w.withHop++
	} else {
		w.withoutHop++
		w.firstWithoutHop = cmp.Or(w.firstWithoutHop, from.line)
	}
	if !prefix.IsValid() {
		prefix = defaultFor(hop)
	}
	if !prefix.IsValid() {
		w.open = append(w.open, openDefault{hop, from, len(w.set.routes)})
		return nil
	}
	if hop == "" {
		hop = canonicalText(prefix, destination)
	}
	if rival := w.set.assign(prefix, hop, from); rival > 0 && w.tieBreaker != "" {
		return fmt.Errorf("%s has another next hop on line %d, and column %s may decide between them; name the columns with --columns, "+
			"that one as metric if the lowest wins, or as - if it does not matter", prefix, rival, format.Quote(w.tieBreaker))
	}
	return nil
}

func isMiscasedGroup(hop string) bool {
	if hop[0]|0x20 != 'g' || strings.HasPrefix(hop, groupHopPrefix) {
		return false
	}
	_, isGroup := GroupOf(strings.ToLower(hop))
	return isGroup
}

// canonicalText is prefix.String(), without the allocation where the file already spells it so.
func canonicalText(prefix netip.Prefix, written string) string {
	var buffer [64]byte
	if canonical := prefix.AppendTo(buffer[:0]); string(canonical) != written {
		return string(canonical)
	}
	return written
}

func (w *writtenRoutes) finish() {
	if len(w.open) > 0 {
		w.settleDefaults()
	}
	// In a file that gives next hops, a missing one is more often a slip than a choice.
	if w.withHop > 0 && w.withoutHop > 0 {
		w.set.Summarise("%s with no next hop, from line %d; the prefix itself is the answer there", format.Counted(w.withoutHop, "route"), w.firstWithoutHop)
	}
}

// settleDefaults makes the open defaults IPv6 in a file whose other routes are all IPv6, and IPv4 otherwise.
func (w *writtenRoutes) settleDefaults() {
	set, prefix := w.set, defaultIPv4
	if len(set.placesIPv4) == 0 && len(set.placesIPv6) > 0 {
		prefix = defaultIPv6
	}
	for _, d := range w.open {
		set.assign(prefix, cmp.Or(d.hop, prefix.String()), d.from)
	}
	at, _ := set.place(prefix)
	set.moveUp(at, min(at, w.open[0].before))
}
