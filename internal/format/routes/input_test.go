package routes

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"fsngen/internal/format"
)

// bzippedRoute is "10.0.0.0/8 a\n"; the standard library cannot write bzip2.
const bzippedRoute = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x59\xbc\x35\xea\x00\x00\x05\x59\x00\x00\x10\x40\x01\xe0\x40\x20\x00\x20\x00\x21\xa0\x66\xa1\x0c\x08\x08\x91\x29\x87\x8b\xb9\x22\x9c\x28\x48\x2c\xde\x1a\xf5\x00"

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(content)) // a buffer takes everything
	_ = w.Close()
	return packed.String()
}

// A table is the same however it was saved and packed.
func TestEncodings(t *testing.T) {
	const content, routes = "#\r\n10.0.0.0/8 a\r\n::/0 é\r\n", "10.0.0.0/8 a ::/0 é"
	in := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(content)
		require.NoError(t, err)
		return encoded
	}
	checkReadings(t, "plain", []reading{
		{"lone CR", strings.ReplaceAll(content, "\n", ""), routes, nil},
		{"joined files with marks", "\ufeff10.0.0.0/8 a\n\ufeff::/0 é\n\x1a", routes, nil},
		{"colours and no-break spaces", "\x1b[1;35m10.0.0.0/8\x1b[0m\u00a0a\n::/0 é", routes, nil},
		{"UTF-16LE", in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), routes, nil},
		{"UTF-16BE", in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)), routes, nil},
		{"UTF-16LE unmarked", in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)), routes, nil},
		{"UTF-16BE unmarked", in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)), routes, nil},
		{"UTF-32", in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)), routes, nil},
		{"gzip in two members", gzipped(content[:9]) + gzipped(content[9:]), routes, nil},
		{"bzip2", bzippedRoute, "10.0.0.0/8 a", nil},
		{"bzip2 in gzip", gzipped(bzippedRoute), "10.0.0.0/8 a", nil},
	})
}

// Compressed data that is cut anywhere after its magic number is refused as truncated.
func TestTruncatedCompression(t *testing.T) {
	for kind, packed := range map[string]string{"gzip": gzipped(strings.Repeat("10.0.0.0/8 a\n", 100)), "bzip2": bzippedRoute} {
		for end := 4; end < len(packed); end++ {
			_, err := parse(packed[:end])
			require.ErrorContains(t, err, "the "+kind+" data is truncated", "cut at %d", end)
		}
	}
}

// What cannot be unpacked or is out of all proportion is refused by name.
func TestInputRefusals(t *testing.T) {
	spoilt := []byte(gzipped("10.0.0.0/8 a\n"))
	spoilt[len(spoilt)-5]++
	checkRefusals(t, []refusal{
		{"checksum", string(spoilt), 0, "gzip data is damaged"},
		{"xz", "\xfd7zXZ\x00", 0, "xz -d"},
		{"spreadsheet", "PK\x03\x04", 0, "save the sheet as CSV"},
		{"nested", gzipped(gzipped(gzipped(gzipped("")))), 0, "compressed more than 3 times"},
		{"long line", "::/0 a\n" + strings.Repeat("x", format.MaxLineBytes+1), 2, "longer than 1 MiB"},
	})
}

// endless repeats a byte for ever, and counts how much is taken.
type endless struct {
	c     byte
	taken int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.c
	}
	e.taken += len(p)
	return len(p), nil
}

// An endless line, or endless zeros, are refused when little has been read.
func TestEndlessInput(t *testing.T) {
	for c, cause := range map[byte]string{'x': "f:2: the line is longer than 1 MiB", 0: "f:2: unknown format: binary data"} {
		source := &endless{c: c}
		_, err := Read(io.MultiReader(strings.NewReader("10.0.0.0/8 a\n"), source), "f", Options{})
		assert.ErrorContains(t, err, cause)
		assert.Less(t, source.taken, 2*format.MaxLineBytes)
	}
}

// JSON may be one long line.
func TestLongJSON(t *testing.T) {
	file, err := parse("[" + strings.Repeat(`{"dst":"::/0","dev":"a"},`, format.MaxLineBytes/20) + `{"dst":"10.0.0.0/8","dev":"b"}]`)
	require.NoError(t, err)
	assert.Equal(t, routesOf("::/0 a 10.0.0.0/8 b"), file.Routes)
}
