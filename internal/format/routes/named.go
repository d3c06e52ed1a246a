package routes

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
)

func hasNoColumns(formatName string) string {
	return fmt.Sprintf("this is in the format %s, which has no columns to name; leave out --columns", formatName)
}

// readNamedColumns reads a file whose columns the user has named. Lines above the first destination are its titles.
func readNamedColumns(t *format.Text, set *routeSet) (formatName string, err error) {
	r := titledRows{routes: newWrittenRoutes(t, set)}
	for place, name := range set.options.Columns {
		role := roleOf(name)
		if name = strings.TrimSpace(name); role == otherColumn && name != "-" && name != "" || role == rangeEndColumn {
			return "", t.Fault(0, fmt.Sprintf("--columns names %s, which is no kind of column; use prefix, mask, length, wildcard, nexthop, "+
				"interface, table, distance, metric, source, state, or - for one to leave out", format.Quote(name)))
		}
		if r.titles = append(r.titles, fmt.Sprint("column ", place+1)); role != otherColumn {
			r.columns[role] = append(r.columns[role], place)
		}
	}
	if len(r.columns[prefixColumn]) == 0 {
		return "", t.Fault(0, "--columns names no prefix column; add prefix in its place, as in --columns -,prefix,nexthop")
	}
	holdsDestination := func(row []string) bool { return isDestination(r.cell(row, prefixColumn)) }
	var above []format.Line
	for l := range t.Lines() {
		if l.IsComment() && l.Content[0] == '#' || len(l.Content) > format.MaxLineBytes {
			continue
		}
		line, _, _ := strings.Cut(t.Body[l.Start:], "\n")
		for _, separator := range []byte(csvSeparators) {
			if row, _, err := format.AppendCells(nil, line, separator); err == nil && len(row) > 1 && holdsDestination(row) {
				formatName, r.rows = csvFormat.name, csvLayout{separator: separator, emptyFirst: row[0] == ""}.rows(t.From(l))
				break
			}
		}
		if r.rows == nil && holdsDestination(format.AppendWords(nil, l.Content)) {
			formatName, r.rows, r.spaced = plainFormat.name, wordRows(t.From(l)), true
		}
		if r.rows != nil || len(above) > maxTitleLines {
			break
		}
		above = append(above, l)
	}
	if r.rows == nil {
		return "", t.Fault(0, fmt.Sprintf("column %d holds no prefixes; give --columns a name for each column, in the file's order", r.columns[prefixColumn][0]+1))
	}
	for _, l := range above {
		if slices.ContainsFunc(looseWords(l.Content), isAddressOrPrefix) {
			return "", t.Fault(l.Number, fmt.Sprintf("%s has no prefix in column %d; correct it", format.Quote(l.Content), r.columns[prefixColumn][0]+1))
		}
		set.choose("line %d taken as titles", l.Number)
	}
	return formatName, r.read()
}

func isAddressOrPrefix(word string) bool {
	_, isDefault := defaultKeyword(word)
	return !isDefault && isDestination(word)
}
