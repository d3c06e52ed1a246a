package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// mayBeMistypedRoute reports whether a line that is no route has anything of one: an address, or a first word that is
// nearly a prefix or nearly "default".
func mayBeMistypedRoute(l line) bool {
	words := strings.FieldsFunc(strings.ToLower(l.content), func(c rune) bool { return strings.ContainsRune(csvSeparators+`" `, c) })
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

func strayLine(t *text, l line, format routeFormat) error {
	return t.fault(l.number, fmt.Sprintf("unknown format or a bad line: %s is neither a route nor a header, though %s routes follow; "+
		"correct it, or put # before it", quote(l.content), format.name))
}

// belowTitles is format for a file with titles directly above its first route. They are passed over with a warning,
// unless that route is bad too, when they more likely head a format that is not read.
func belowTitles(format routeFormat, titles []line, first line) routeFormat {
	return routeFormat{format.name, func(t *text, set *routeSet) error {
		if at := slices.IndexFunc(titles, mayBeMistypedRoute); at >= 0 {
			return strayLine(t, titles[at], format)
		}
		for _, l := range titles {
			set.atLine(l.number, "skipped %s, which is not a route", quote(l.content))
		}
		err := format.read(t, set)
		if fault, ok := errors.AsType[*InputError](err); ok && fault.Line == first.number {
			return strayLine(t, titles[0], format)
		}
		return err
	}}
}
