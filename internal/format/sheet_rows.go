package format

import "strings"

// NextHopsMark is the comment that ends the line of a group whose outputs name next hops. Such a line was written
// by fsngen, so its quotes and semicolons are not a spreadsheet's.
const NextHopsMark = "# fsngen: next hops"

// TidyLine undoes what a terminal or a spreadsheet did to one line of terms, such as a header: its cells come back
// unquoted, with commas between them. It returns "" for a comment, and for a line that IsPadding.
func TidyLine(s string) string {
	if s = strings.TrimSpace(normalised(s)); IsPadding(s) {
		return ""
	}
	return CutComment(joinedCells(s))
}

// IsPadding recognises what spreadsheets and Markdown put around a table: empty rows, rules, fences, and the line that
// names the separator. The line must have no white space around it.
func IsPadding(s string) bool {
	const filling = ",;|\"-+=_ \t"
	switch {
	case s == "":
		return true
	case s[0] == '`':
		return strings.HasPrefix(s, "```")
	case s[0]|0x20 == 's':
		return len(s) <= len("sep=;") && strings.HasPrefix(strings.ToLower(s), "sep=")
	}
	return strings.IndexByte(filling, s[0]) >= 0 && strings.Trim(s, filling) == ""
}

// joinedCells turns a spreadsheet's row back into the list of terms that it was made from.
// Quotes that ovs-ofctl itself takes, around the name of a port, stay.
func joinedCells(s string) string {
	if !strings.ContainsAny(s, `";`) || s[0] == ';' || strings.HasSuffix(s, NextHopsMark) {
		return s
	}
	var joined strings.Builder
	allQuoted, opensCell, inName := s[0] == '"', true, false
	for at := 0; at < len(s); at++ {
		c := s[at]
		if c == '"' && opensCell {
			cell, rest, err := cutQuoted(s[at:])
			if err != nil {
				return joined.String() + s[at:]
			}
			if allQuoted || cell == "" || strings.ContainsAny(cell, `,;"`) && strings.ContainsAny(cell, "=:") {
				joined.WriteString(joinedCells(cell))
			} else {
				joined.WriteString(s[at : len(s)-len(rest)])
			}
			at, opensCell = len(s)-len(rest)-1, false
			continue
		}
		switch {
		case c == '"':
			inName = !inName
		case c == ';' && !inName:
			c = ','
		case c == '#' && !inName:
			return joined.String() + s[at:]
		}
		joined.WriteByte(c)
		opensCell = !inName && (c == ',' || c == '\t' || c == ' ' && opensCell)
	}
	return joined.String()
}

// Unquoted takes the quotes off a value.
func Unquoted(s string) string {
	if len(s) > 2 && s[0] == '"' && s[len(s)-1] == '"' {
		return s[1 : len(s)-1]
	}
	return s
}

// CutComment takes off a comment, which starts at a # outside quotes.
func CutComment(s string) string {
	if !strings.Contains(s, "#") {
		return s
	}
	quoted := false
	for i := range len(s) {
		if s[i] == '#' && !quoted {
			return strings.TrimSpace(s[:i])
		}
		quoted = quoted != (s[i] == '"')
	}
	return s
}
