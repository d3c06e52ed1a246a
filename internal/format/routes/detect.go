package routes

import (
	"strings"

	"fsngen/internal/format"
)

const maxTitleLines = 20

// detected is a text's format, with the reader for it.
type detected struct {
	name string
	read reader
}

// detect finds the first line that shows the format, and returns the text from there on. It notes the prompts above it.
func detect(t *format.Text, above *prompt) (detected, *format.Text, error) {
	var titles []format.Line
	plain := detected{plainFormat.name, readPlain}
	words := &format.Text{Name: t.Name, Body: t.Body, Tidy: bareWords}
	for l := range t.Lines() {
		if len(l.Content) <= format.MaxLineBytes && above.take(l) {
			continue
		}
		if !l.IsComment() && len(titles) == 0 {
			if found, ok := formatOfOpening(l); ok {
				return found, t.From(l), nil
			}
		}
		if len(l.Content) > format.MaxLineBytes {
			return plain, t.From(l), nil // which refuses it
		}
		bare := l
		if bare.Content = strings.TrimSpace(bareWords(l.Content)); format.IsPadding(bare.Content) {
			continue
		}
		h := &heading{line: l, bare: bare, text: words.From(l), titles: titles, start: l}
		if found, ok := formatOfHeading(h); ok {
			if lost := h.lostTitles(); len(lost) > 0 {
				found = belowTitles(found, lost, l)
			}
			return found, words.From(h.start), nil
		}
		if bare.IsComment() {
			continue
		}
		found, ok := formatOfRoute(t.From(l), l)
		if !ok && bare != l {
			found, ok = formatOfRoute(words.From(l), bare)
		}
		if ok && len(titles) > 0 {
			return belowTitles(found, titles, l), words.From(l), nil
		} else if ok {
			return found, words.From(l), nil
		}
		if err := refuseUnread(bare); err != nil {
			return detected{}, nil, t.Locate(l.Number, err)
		}
		if titles = append(titles, l); len(titles) > maxTitleLines {
			break
		}
	}
	if len(titles) > 0 {
		return detected{}, nil, unknownFormat(t, titles[0])
	}
	return plain, &format.Text{Name: t.Name}, nil
}

func formatOfOpening(first format.Line) (detected, bool) {
	for _, f := range formats {
		if f.byOpening != nil {
			if read := f.byOpening(first); read != nil {
				return detected{f.name, read}, true
			}
		}
	}
	return detected{}, false
}

func formatOfHeading(h *heading) (detected, bool) {
	for _, f := range formats {
		if f.byHeading != nil {
			if read := f.byHeading(h); read != nil {
				return detected{f.name, read}, true
			}
		}
	}
	return detected{}, false
}

// formatOfRoute judges by first, the opening line of t.
func formatOfRoute(t *format.Text, first format.Line) (detected, bool) {
	below, _ := secondLine(t)
	r := firstRoute{line: first, text: t, words: format.AppendWords(nil, first.Content), below: format.AppendWords(nil, below.Content)}
	for _, f := range formats {
		if f.byRoute != nil {
			if read := f.byRoute(r); read != nil {
				return detected{f.name, read}, true
			}
		}
	}
	// A line that opens like a route is one, however it goes on: the plain reader can say best what is wrong with it.
	address, _, _ := strings.Cut(r.words[0], "/")
	return detected{plainFormat.name, readPlain}, isDestination(r.words[0]) || isAddress(address)
}

func secondLine(t *format.Text) (second format.Line, found bool) {
	for l := range t.Lines() {
		if l.Start > 0 && !l.IsComment() {
			return l, true
		}
	}
	return format.Line{}, false
}

// bareWords takes the quotes off a line of words that opens with one, which no route does.
func bareWords(s string) string {
	if s[0] != '"' {
		return s
	}
	return strings.TrimRight(strings.ReplaceAll(s, `"`, ""), ",;")
}
