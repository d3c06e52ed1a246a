package topology

import (
	"errors"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"fsngen/internal/format"
	"fsngen/table"
)

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([^"']+)`)

// ReadText is format.ReadText for a topology or a list of its nodes. Its errors are *table.InputError.
func ReadText(r io.Reader, name string, limit int) (string, error) {
	text, err := format.ReadText(r, name, limit)
	if fault, ok := errors.AsType[*format.Error](err); ok {
		return "", (*table.InputError)(fault)
	}
	return text, err
}

// decode reads the text, in the code page that it declares if it is not Unicode.
func (b *builder) decode(r io.Reader) (string, error) {
	text, err := ReadText(r, b.graph.Name, maxBytes)
	declared := declaredEncoding.FindStringSubmatch(text[:min(len(text), 256)])
	if declared == nil || utf8.ValidString(text) {
		return text, err
	}
	page, err := htmlindex.Get(declared[1])
	if err == nil {
		text, err = page.NewDecoder().String(text)
	}
	if err != nil {
		return "", b.fault(1, "cannot be decoded as %.60q; save it as UTF-8", declared[1])
	}
	return text, nil
}

// asUTF8 is for the formats that declare no code page.
func (b *builder) asUTF8(text string) string {
	text, line := format.FromWindows1252(text)
	if line > 0 {
		b.warn(line, format.Windows1252Warning)
	}
	return text
}
