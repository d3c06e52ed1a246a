package table

import (
	"errors"
	"fmt"
	"iter"
	"regexp"
	"strings"
)

// text is a whole text file as UTF-8 with LF line ends. Bytes that are not UTF-8 stay as they are:
// they do no harm in a comment, and a reader refuses them where they matter.
type text struct {
	name        string
	body        string
	linesBefore int
	// tidy, if set, rewrites the content of each line.
	tidy func(string) string
}

// line is a line of a text that is not blank.
type line struct {
	number     int
	start, end int    // in text.body
	indent     int    // bytes of white space before content
	content    string // without the white space around it
}

// isComment reports whether the whole line is a comment.
func (l line) isComment() bool {
	return l.content[0] == '#' || l.content[0] == ';'
}

// lines yields every line that is neither blank nor padding.
func (t *text) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		number, end := t.linesBefore, -1
		for whole := range strings.SplitSeq(t.body, "\n") {
			number++
			end += 1 + len(whole)
			content := strings.TrimSpace(whole)
			if content != "" && t.tidy != nil {
				content = strings.TrimSpace(t.tidy(content))
			}
			if !IsPadding(content) && !yield(line{number: number, start: end - len(whole), end: end, indent: len(whole) - len(trimBlanks(whole)), content: content}) {
				return
			}
		}
	}
}

// limitLines refuses too many entries before any time or memory is spent on them.
func (t *text) limitLines(most int, noun string) error {
	if strings.Count(t.body, "\n") < most {
		return nil
	}
	count := 0
	return t.scan(func(line) error {
		if count++; count > most {
			return fmt.Errorf("the file has more than %d lines of %s; split it", most, noun)
		}
		return nil
	})
}

// scan calls visit on each line that is neither blank nor a comment, and gives the first error its place in the file.
func (t *text) scan(visit func(line) error) error {
	return t.scanWithComments(func(l line) error {
		if l.isComment() {
			return nil
		}
		return visit(l)
	})
}

func (t *text) scanWithComments(visit func(line) error) error {
	for l := range t.lines() {
		if len(l.content) > maxLineBytes {
			return t.locate(l.number, errLongLine)
		}
		if err := visit(l); err != nil {
			return t.locate(l.number, err)
		}
	}
	return nil
}

// from returns the text from l on, with its lines numbered as before.
func (t *text) from(l line) *text {
	return &text{name: t.name, body: t.body[l.start:], linesBefore: l.number - 1, tidy: t.tidy}
}

// locate puts err on a line, unless it has a place already.
func (t *text) locate(number int, err error) error {
	if _, placed := errors.AsType[*InputError](err); placed {
		return err
	}
	return t.fault(number, err.Error())
}

func (t *text) fault(number int, cause string) error {
	return &InputError{File: t.name, Line: number, Cause: cause}
}

func (t *text) lineAt(offset int) int {
	return t.linesBefore + 1 + strings.Count(t.body[:min(offset, len(t.body))], "\n")
}

// appendWords appends the words of s, up to one that starts with #, which opens a comment.
func appendWords(words []string, s string) []string {
	for word := range strings.FieldsSeq(s) {
		if word[0] == '#' {
			break
		}
		words = append(words, word)
	}
	return words
}

// promptLine matches a shell's or a router's prompt, alone or with its command: user@host:~$ ip route, r1# show ip route.
var promptLine = regexp.MustCompile(`^(\$|\[[^\]]*@[^\]]*\][$#]|[\w.-]+@[\w.-]+\S*[$#>]|[A-Za-z][\w.()/:-]*#|[A-Za-z][\w.-]+>)\s*($|(sudo|ip|ipv6|vtysh|do|sh|sho|show|exit)\b)`)

// isPrompt reports whether the line was copied from a terminal along with a command's output.
func (l line) isPrompt() bool {
	return strings.ContainsAny(l.content, "$#>") && promptLine.MatchString(l.content)
}
