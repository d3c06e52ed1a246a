package format

import (
	"errors"
	"fmt"
	"iter"
	"strings"
)

// Text is a whole text file as UTF-8 with LF line ends. Bytes that are not UTF-8 stay as they are:
// they do no harm in a comment, and a reader refuses them where they matter.
type Text struct {
	Name        string
	Body        string
	linesBefore int
	// Tidy, if set, rewrites the content of each line.
	Tidy func(string) string
}

// Line is a line of a text that is not blank.
type Line struct {
	Number  int
	Start   int    // in Text.Body
	Indent  int    // bytes of white space before Content
	Content string // without the white space around it
}

// IsComment reports whether the whole line is a comment.
func (l Line) IsComment() bool {
	return l.Content[0] == '#' || l.Content[0] == ';'
}

// Lines yields every line that is neither blank nor padding.
func (t *Text) Lines() iter.Seq[Line] {
	return func(yield func(Line) bool) {
		number, end := t.linesBefore, -1
		for whole := range strings.SplitSeq(t.Body, "\n") {
			number++
			end += 1 + len(whole)
			content := strings.TrimSpace(whole)
			if content != "" && t.Tidy != nil {
				content = strings.TrimSpace(t.Tidy(content))
			}
			if !IsPadding(content) && !yield(Line{Number: number, Start: end - len(whole), Indent: len(whole) - len(TrimBlanks(whole)), Content: content}) {
				return
			}
		}
	}
}

// LimitLines refuses too many entries before any time or memory is spent on them.
func (t *Text) LimitLines(most int, noun string) error {
	if strings.Count(t.Body, "\n") < most {
		return nil
	}
	count := 0
	return t.Scan(func(Line) error {
		if count++; count > most {
			return fmt.Errorf("the file has more than %d lines of %s; split it", most, noun)
		}
		return nil
	})
}

// Scan calls visit on each line that is neither blank nor a comment, and gives the first error its place in the file.
func (t *Text) Scan(visit func(Line) error) error {
	return t.ScanWithComments(func(l Line) error {
		if l.IsComment() {
			return nil
		}
		return visit(l)
	})
}

// ScanWithComments is Scan for a reader that must see the comments too.
func (t *Text) ScanWithComments(visit func(Line) error) error {
	for l := range t.Lines() {
		if len(l.Content) > MaxLineBytes {
			return t.Locate(l.Number, errLongLine)
		}
		if err := visit(l); err != nil {
			return t.Locate(l.Number, err)
		}
	}
	return nil
}

// From returns the text from l on, with its lines numbered as before.
func (t *Text) From(l Line) *Text {
	return &Text{Name: t.Name, Body: t.Body[l.Start:], linesBefore: l.Number - 1, Tidy: t.Tidy}
}

// Locate puts err on a line, unless it has a place already.
func (t *Text) Locate(number int, err error) error {
	if _, placed := errors.AsType[*Error](err); placed {
		return err
	}
	return t.Fault(number, err.Error())
}

// Fault is an error on the line of that number, or with 0 in the file as a whole.
func (t *Text) Fault(number int, cause string) error {
	return &Error{File: t.Name, Line: number, Cause: cause}
}

// LineAt returns the number of the line that holds a byte of Body.
func (t *Text) LineAt(offset int) int {
	return t.linesBefore + 1 + strings.Count(t.Body[:min(offset, len(t.Body))], "\n")
}

// AppendWords appends the words of s, up to one that starts with #, which opens a comment.
func AppendWords(words []string, s string) []string {
	for word := range strings.FieldsSeq(s) {
		if word[0] == '#' {
			break
		}
		words = append(words, word)
	}
	return words
}

// IsDigit says whether c is one of 0 to 9.
func IsDigit(c byte) bool { return '0' <= c && c <= '9' }

// TrimBlanks takes the spaces and tabs off the front of s.
func TrimBlanks(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	return s
}
