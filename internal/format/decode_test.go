package format

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"runtime"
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

// A file past the limit is refused without being held, and a large one within it is read whole.
func TestLargeFilesAreMeasuredFirst(t *testing.T) {
	const size = 80 << 20
	text := strings.Repeat(strings.Repeat("x", 1023)+"\n", size>>10)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := ReadText(strings.NewReader(text), "f", size-1)
	runtime.ReadMemStats(&after)
	assert.ErrorContains(t, err, "holds more than")
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(size/2))

	read, err := ReadText(strings.NewReader(text), "f", size)
	require.NoError(t, err)
	assert.True(t, read == text)
}
