package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	maxTextBytes  = 512 << 20 // after decompression; the whole Internet as ip route text takes a fifth of it
	maxLineBytes  = 1 << 20
	byteOrderMark = "\ufeff"
)

// text is a whole text file as UTF-8 with LF line ends. Bytes that are not UTF-8 stay as they are:
// they do no harm in a comment, and a reader refuses them where they matter.
type text struct {
	name        string
	body        string
	linesBefore int
}

// line is a line of a text that is not blank.
type line struct {
	number     int
	start, end int    // in text.body
	content    string // without the white space around it
}

// readText decodes the rest of the input, which may take up to limit bytes.
func (in *input) readText(limit int64) (*text, error) {
	var source io.Reader = in.content
	if wide := wideEncoding(in.head); wide != nil {
		source = wide.NewDecoder().Reader(source)
	}
	all, err := io.ReadAll(io.LimitReader(source, limit+1))
	if int64(len(all)) > limit {
		return nil, in.fault(fmt.Sprintf("holds more than %d MiB of text; cut it down to the table alone", limit>>20))
	}
	body := strings.TrimSuffix(strings.TrimLeft(string(all), byteOrderMark), "\x1a") // DOS ends a file with Ctrl-Z
	t := &text{name: in.name, body: normalised(body)}
	if err != nil {
		return nil, t.fault(t.lineAt(len(t.body)), in.readFailure(err))
	}
	if at := strings.IndexByte(t.body, 0); at >= 0 {
		return nil, t.fault(t.lineAt(at), "unknown format: binary data where text should be; give a text file, plain or packed with gzip or bzip2")
	}
	return t, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by the zero halves of its first characters.
func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	zeroHalves := func(zero int) bool {
		return len(head) >= 4 && head[zero] == 0 && head[zero+2] == 0 && head[1-zero] != 0 && head[3-zero] != 0
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case starts("\xff\xfe"), zeroHalves(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case starts("\xfe\xff"), zeroHalves(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// normalised undoes what editors, terminals and web pages do to text: other line ends, colours, no-break spaces.
func normalised(s string) string {
	if strings.Contains(s, "\x1b") {
		s = colourCode.ReplaceAllLiteralString(s, "")
	}
	s = strings.ReplaceAll(s, "\u00a0", " ")
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
}

// isComment reports whether the whole line is a comment.
func (l line) isComment() bool {
	return l.content[0] == '#' || l.content[0] == ';'
}

// lines yields every line that is not blank.
func (t *text) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		number, end := t.linesBefore, -1
		for whole := range strings.SplitSeq(t.body, "\n") {
			number++
			end += 1 + len(whole)
			raw := strings.TrimPrefix(whole, byteOrderMark) // joined files keep each part's mark
			content := strings.TrimSpace(raw)
			if content != "" && !yield(line{number: number, start: end - len(raw), end: end, content: content}) {
				return
			}
		}
	}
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
			return t.fault(l.number, fmt.Sprintf("the line is longer than %d MiB; put each entry on a line of its own", maxLineBytes>>20))
		}
		if err := visit(l); err != nil {
			return t.locate(l.number, err)
		}
	}
	return nil
}

// from returns the text from l on, with its lines numbered as before.
func (t *text) from(l line) *text {
	return &text{name: t.name, body: t.body[l.start:], linesBefore: l.number - 1}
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
