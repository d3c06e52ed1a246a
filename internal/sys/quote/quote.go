// Package quote keeps a user's text from being taken for syntax by a shell, a terminal or a tool.
package quote

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

var plainWord = regexp.MustCompile(`^[\w./-]+$`)

// Shell makes one word of text for a POSIX shell.
func Shell(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Operand spells a path so that no program takes it for a flag.
func Operand(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

// Path spells a path for a command that the user is to paste.
func Path(path string) string { return Shell(Operand(path)) }

// Line spells out control characters and bytes that are not UTF-8, as Go does: \n, \x1b.
func Line(text string) string { return escape(text, "") }

// Lines is Line, but keeps newlines and tabs.
func Lines(text string) string { return escape(text, "\n\t") }

// unprintable characters steer a terminal, reorder what it shows, or are not allowed in XML.
var unprintable = []*unicode.RangeTable{unicode.Cc, unicode.Bidi_Control, unicode.Noncharacter_Code_Point}

func escape(text, kept string) string {
	var out strings.Builder
	for text != "" {
		c, size := utf8.DecodeRuneInString(text)
		piece := text[:size]
		if invalid := c == utf8.RuneError && size == 1; invalid || unicode.In(c, unprintable...) && !strings.ContainsRune(kept, c) {
			piece = strings.Trim(strconv.QuoteToASCII(piece), `"`)
		}
		out.WriteString(piece)
		text = text[size:]
	}
	return out.String()
}

// Writer passes text to w through Lines. No character may be split between two writes.
func Writer(w io.Writer) io.Writer { return writer{w} }

type writer struct{ to io.Writer }

func (w writer) Write(text []byte) (int, error) {
	if _, err := io.WriteString(w.to, Lines(string(text))); err != nil {
		return 0, err
	}
	return len(text), nil
}
