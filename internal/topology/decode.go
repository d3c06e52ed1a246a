package topology

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	bzip2Magic       = regexp.MustCompile(`^BZh[1-9]1AY&SY`)
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding=["']([^"']+)`)
	colourCode       = regexp.MustCompile("\x1b\\[[0-9;]*m")
	plainText        = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "", "\u00a0", " ")
)

// decode takes off compression and encoding, and ends every line with a line feed.
func (b *builder) decode(r io.Reader) (string, error) {
	data, err := b.unpack(r)
	if err != nil {
		return "", err
	}
	if found := encodingOf(data); found != nil {
		if data, err = found.NewDecoder().Bytes(data); err != nil {
			return "", b.fault(0, "cannot be decoded (%v); save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", b.fault(0, "this is an archive or other binary data; unpack it, or save it as GraphML, GML or an edge list")
	}
	return plainText.Replace(string(colourCode.ReplaceAll(data, nil))), nil
}

func (b *builder) unpack(r io.Reader) ([]byte, error) {
	const maxLayers = 3
	for range maxLayers + 1 {
		data, err := io.ReadAll(io.LimitReader(r, maxBytes+1))
		switch {
		case err != nil:
			return nil, b.fault(0, "cannot be read (%v); name a whole, readable file", err)
		case len(data) > maxBytes:
			return nil, b.fault(0, "holds more than %d MiB; split the network, or save it as an edge list", maxBytes>>20)
		case bytes.HasPrefix(data, []byte("\x1f\x8b")):
			if r, err = gzip.NewReader(bytes.NewReader(data)); err != nil {
				return nil, b.fault(0, "the gzip data is damaged (%v); download or copy the file again", err)
			}
		case bzip2Magic.Match(data):
			r = bzip2.NewReader(bytes.NewReader(data))
		default:
			return data, nil
		}
	}
	return nil, b.fault(0, "compressed more than %d times over; unpack it first", maxLayers)
}

// encodingOf is nil for UTF-8, and for a code page that the file does not name.
func encodingOf(data []byte) encoding.Encoding {
	head := string(data[:min(len(data), 256)])
	zeroAt := func(i, j int) bool { return len(head) > j && head[i] == 0 && head[j] == 0 }
	switch {
	case strings.HasPrefix(head, "\xff\xfe\x00\x00"), strings.HasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case strings.HasPrefix(head, "\xff\xfe"), zeroAt(1, 3):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case strings.HasPrefix(head, "\xfe\xff"), zeroAt(0, 2):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	if declared := declaredEncoding.FindStringSubmatch(head); declared != nil && !utf8.Valid(data) {
		found, _ := htmlindex.Get(declared[1])
		return found
	}
	return nil
}
