package routes

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// mayBeMistypedRoute reports whether a line that is no route has anything of one: an address, or a first word that is
// nearly a prefix or nearly "default".
func mayBeMistypedRoute(l format.Line) bool {
	words := looseWords(strings.ToLower(l.Content))
	if len(words) == 0 {
		return false
	}
	first, shared := strings.TrimSuffix(words[0], ":"), 0
	for _, c := range "default" {
		if strings.ContainsRune(first, c) {
			shared++
		}
	}
	return shared >= 6 && len(first) <= 9 || strings.ContainsAny(first, "./:") || slices.ContainsFunc(words, isDestination)
}

// looseWords splits at every separator that any format has.
func looseWords(content string) []string {
	return strings.FieldsFunc(content, func(c rune) bool { return strings.ContainsRune(csvSeparators+`" `, c) })
}

// lostTitles lists the lines that reading would pass over and that hold a prefix, where the format was known by a route.
// Above a true heading, anything may stand.
func (h *heading) lostTitles() []format.Line {
	lacksPrefix := func(l format.Line) bool {
		return !slices.ContainsFunc(looseWords(l.Content), func(word string) bool { return strings.Contains(word, "/") && isDestination(word) })
	}
	if lacksPrefix(h.line) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(h.titles), func(l format.Line) bool { return l.Number >= h.start.Number || lacksPrefix(l) })
}

func unknownFormat(t *format.Text, l format.Line) error {
	return t.Fault(l.Number, fmt.Sprintf("unknown format: %s is not a route; give %s", format.Quote(l.Content), formatsInWords))
}

// belowTitles is found, for a file with titles directly above its first route. They are passed over with a warning,
// unless that route is bad too, when they more likely head a format that is not read.
func belowTitles(found detected, titles []format.Line, first format.Line) detected {
	return detected{found.name, func(t *format.Text, set *routeSet) error {
		for _, l := range titles {
			set.AtLine(l.Number, "skipped %s, which is not a route", format.Quote(l.Content))
		}
		err := found.read(t, set)
		if fault, ok := errors.AsType[*format.Error](err); ok && fault.Line == first.Number {
			return t.Fault(titles[0].Number, fmt.Sprintf("unknown format: %s is not a header that is known, and on line %d, %s",
				format.Quote(titles[0].Content), fault.Line, fault.Cause))
		}
		if at := slices.IndexFunc(titles, mayBeMistypedRoute); at >= 0 && err == nil {
			return t.Fault(titles[at].Number, fmt.Sprintf("%s is neither a route nor a header, though %s routes follow; correct it, or put # before it",
				format.Quote(titles[at].Content), found.name))
		}
		return err
	}}
}
