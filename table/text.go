package table

import (
	"bytes"
	"fmt"
	"io"
	"iter"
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
	name string
	body string
}

// line is a line of a text that is neither blank nor a comment.
type line struct {
	number   int
	content  string // without the white space around it
	raw      string
	indented bool
}

// readText decodes the rest of the input, which may take up to limit bytes.
func (in *input) readText(limit int64) (*text, error) {
	var source io.Reader = in.content
	if wide := wideEncoding(in.head); wide != nil {
		source = wide.NewDecoder().Reader(source)
	}
	var all strings.Builder
	size, err := io.Copy(&all, io.LimitReader(source, limit+1))
	if size > limit {
		return nil, in.fault(fmt.Sprintf("holds more than %d MiB of text; cut it down to the table alone", limit>>20))
	}
	body := strings.TrimSuffix(strings.TrimLeft(all.String(), byteOrderMark), "\x1a") // DOS ends a file with Ctrl-Z
	t := &text{name: in.name, body: withLineFeeds(body)}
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

func withLineFeeds(s string) string {
	return strings.ReplaceAll(strings.ReplaceAll(s, "\r\n", "\n"), "\r", "\n")
}

// lines yields the lines that say something. A comment line starts with # or ;.
func (t *text) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		number := 0
		for raw := range strings.SplitSeq(t.body, "\n") {
			number++
			raw = strings.TrimPrefix(raw, byteOrderMark) // joined files keep each part's mark
			content := strings.TrimSpace(raw)
			if content == "" || content[0] == '#' || content[0] == ';' {
				continue
			}
			if !yield(line{number: number, content: content, raw: raw, indented: raw[0] != content[0]}) {
				return
			}
		}
	}
}

// scan calls visit on each line, and gives the first error its place in the file.
func (t *text) scan(visit func(line) error) error {
	for l := range t.lines() {
		if len(l.raw) > maxLineBytes {
			return t.fault(l.number, fmt.Sprintf("the line is longer than %d MiB; put each entry on a line of its own", maxLineBytes>>20))
		}
		if err := visit(l); err != nil {
			return t.locate(l.number, err)
		}
	}
	return nil
}

// locate puts err on a line, unless it has a place already.
func (t *text) locate(number int, err error) error {
	if _, placed := err.(*InputError); placed {
		return err
	}
	return t.fault(number, err.Error())
}

func (t *text) fault(number int, cause string) error {
	return &InputError{File: t.name, Line: number, Cause: cause}
}

func (t *text) lineAt(offset int) int {
	return 1 + strings.Count(t.body[:min(offset, len(t.body))], "\n")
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
