package format

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A stream is decoded alike however its bytes arrive.
func TestStreamText(t *testing.T) {
	for _, saved := range []string{"a\r\n\r\nb\r", "a\r\rb\n", "a\x00\r\x00\n\x00\n\x00b\x00\n\x00", "\xfe\xff\x00a\x00\n\x00\n\x00b\x00\r"} {
		text, err := io.ReadAll(StreamText(iotest.OneByteReader(strings.NewReader(saved))))
		require.NoError(t, err)
		assert.Equal(t, "a\n\nb\n", string(text))
	}
}

// The size limit counts bytes after decompression.
func TestTextLimit(t *testing.T) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(bytes.Repeat([]byte{'\n'}, 1<<20+1))
	require.NoError(t, errors.Join(err, w.Close()))
	_, err = ReadText(&packed, "f", 1<<20)
	assert.ErrorContains(t, err, "more than 1 MiB of text")
}
