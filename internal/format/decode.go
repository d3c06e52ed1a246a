package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Limits on a text, and the characters that are dropped from it.
const (
	MaxTextBytes  = 512 << 20 // after decompression; the whole Internet as ip route text takes a fifth of it
	MaxLineBytes  = 1 << 20
	ByteOrderMark = "\ufeff"
	// Invisibles come along with text that is copied from a web page or a document: zero-width spaces and direction marks.
	Invisibles = ByteOrderMark + "\u200b\u200e\u200f\u202a\u202c\u2060"
)

var errLongLine = fmt.Errorf("the line is longer than %d MiB; put each entry on a line of its own", MaxLineBytes>>20)

// ReadText takes off a file's compression and encoding as every reader here does, and returns UTF-8 with LF line ends.
// Bytes of another code page stay as they are. It refuses more than limit bytes. Every error is an *Error.
func ReadText(r io.Reader, name string, limit int) (string, error) {
	in, err := Open(r, name)
	if err != nil {
		return "", err
	}
	t, err := in.ReadText(limit, func([]byte) bool { return true })
	if err != nil {
		return "", err
	}
	return t.Body, nil
}

// StreamText gives r as UTF-8 with LF line ends. It never waits for more than it passes on, so r may be a terminal.
func StreamText(r io.Reader) io.Reader { return &textStream{raw: r} }

type textStream struct {
	raw, decoded io.Reader
	afterCR      bool
}

func (s *textStream) Read(p []byte) (int, error) {
	if s.decoded == nil {
		s.decoded = decoded(bufio.NewReader(&stickyReader{source: s.raw}))
	}
	n, err := s.decoded.Read(p)
	if !s.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := p[:0]
	for _, c := range p[:n] {
		if c == '\r' {
			kept = append(kept, '\n')
		} else if c != '\n' || !s.afterCR {
			kept = append(kept, c)
		}
		s.afterCR = c == '\r'
	}
	return len(kept), err
}

// decoded looks past the second byte only if the text may be wide. Errors come again when it is read.
func decoded(r *bufio.Reader) io.Reader {
	if head, _ := r.Peek(2); len(head) == 2 && (head[0] >= 0xfe || head[0] == 0 || head[1] == 0) {
		head, _ = r.Peek(4)
		if wide := wideEncoding(head); wide != nil {
			return wide.NewDecoder().Reader(r)
		}
	}
	return r
}

// ReadText decodes the rest of the input, and stops at the first sign that it is out of all proportion.
// A line may pass MaxLineBytes only if mayBeLong accepts the piece of it that does.
func (in *Input) ReadText(limit int, mayBeLong func(piece []byte) bool) (*Text, error) {
	source := bufio.NewReaderSize(StreamText(in.Content), 1<<16)
	var pieces []string
	// A large file is measured to its end before it is kept, so that refusing it takes little memory.
	const keptUnmeasured = 32 << 20
	measuring := false
	t := &Text{Name: in.Name}
	for size, number, column := 0, 1, 0; ; {
		piece, err := source.Peek(source.Size())
		lineOf := func(at int) int { return number + bytes.Count(piece[:at], []byte{'\n'}) }
		rest, _, ended := bytes.Cut(piece, []byte{'\n'})
		switch zero := bytes.IndexByte(piece, 0); {
		case zero >= 0:
			return nil, t.Fault(lineOf(zero), "unknown format: binary data where text should be; give a text file, plain or packed with gzip or bzip2")
		case size+len(piece) > limit:
			return nil, in.Fault(fmt.Sprintf("holds more than %d MiB of text; cut it down to the table alone", limit>>20))
		case !ended && column <= MaxLineBytes && column+len(rest) > MaxLineBytes && !mayBeLong(piece):
			return nil, t.Locate(number, errLongLine)
		case errors.Is(err, io.EOF) && measuring:
			second, err := in.again()
			if err != nil {
				return nil, err
			}
			return second.ReadText(limit, mayBeLong)
		case errors.Is(err, io.EOF):
			t.Body = normalised(strings.Join(append(pieces, string(piece)), ""))
			return t, nil
		case err != nil:
			return nil, t.Fault(lineOf(len(piece)), in.ReadFailure(err))
		}
		if column += len(piece); ended {
			column = len(piece) - 1 - bytes.LastIndexByte(piece, '\n')
		}
		size, number = size+len(piece), lineOf(len(piece))
		if measuring = size > keptUnmeasured && in.again != nil; measuring {
			pieces = nil
		} else {
			pieces = append(pieces, string(piece))
		}
		_, _ = source.Discard(len(piece)) // it is in the buffer
	}
}

// ReadEntries reads a file of one entry a line, as typed or as a spreadsheet saved it.
// It refuses more than most entries, which the message calls noun.
func ReadEntries(r io.Reader, name string, most int, noun string) (*Text, error) {
	in, err := Open(r, name)
	if err != nil {
		return nil, err
	}
	t, err := in.ReadText(MaxTextBytes, func([]byte) bool { return false })
	if err != nil {
		return nil, err
	}
	t.Tidy = joinedCells
	return t, t.LimitLines(most, noun)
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

var (
	colourCode  = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")
	erasedPager = regexp.MustCompile(" ?--More-- ?\b+ +\b+")
)

// normalised undoes what editors, terminals and web pages do to text.
func normalised(s string) string {
	if strings.Contains(s, "\x1b") {
		s = colourCode.ReplaceAllLiteralString(s, "")
	}
	if strings.Contains(s, "\b") {
		s = erasedPager.ReplaceAllLiteralString(s, "")
	}
	for _, c := range Invisibles + "\x1a" { // DOS ends a file with Ctrl-Z
		s = strings.ReplaceAll(s, string(c), "")
	}
	return strings.ReplaceAll(s, "\u00a0", " ")
}

// IsWide says whether a file that starts with head is UTF-16 or UTF-32.
func IsWide(head []byte) bool { return wideEncoding(head) != nil }
