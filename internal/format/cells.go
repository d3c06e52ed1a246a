package format

import (
	"errors"
	"strings"
	"unicode"
)

// AppendCells splits the CSV row that opens s, and returns how many bytes it took: a quoted cell may span lines.
// encoding/csv will not do, as it refuses spaces after a closing quote and quotes in comment lines.
func AppendCells(cells []string, s string, separator byte) (_ []string, length int, err error) {
	isPadding := func(c rune) bool { return c != '\n' && c != rune(separator) && unicode.IsSpace(c) }
	rest := s
	for {
		var cell string
		if rest = strings.TrimLeftFunc(rest, isPadding); strings.HasPrefix(rest, `"`) {
			if cell, rest, err = cutQuoted(rest); err != nil {
				return nil, 0, err
			}
			rest = strings.TrimLeftFunc(rest, isPadding)
		} else {
			end := 0
			for end < len(rest) && rest[end] != separator && rest[end] != '\n' {
				end++
			}
			cell, rest = rest[:end], rest[end:]
		}
		cells = append(cells, strings.TrimSpace(cell))
		if rest == "" || rest[0] == '\n' {
			return cells, len(s) - len(rest), nil
		}
		if rest[0] != separator {
			return nil, 0, errors.New(`text follows a closing quote; quote the whole cell, and write a quote inside it as ""`)
		}
		rest = rest[1:]
	}
}

func cutQuoted(s string) (cell, rest string, err error) {
	for at := 1; at < len(s); at++ {
		switch {
		case strings.HasPrefix(s[at:], `""`):
			at++
		case s[at] == '"':
			return strings.ReplaceAll(s[1:at], `""`, `"`), s[at+1:], nil
		}
	}
	return "", "", errors.New("a quote is never closed; close it, or copy the file again if it is truncated")
}

// WithoutTrailingEmpty drops the empty cells that end a row.
func WithoutTrailingEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
