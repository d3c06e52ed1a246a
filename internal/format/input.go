package format

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

const (
	maxCompressionLayers = 3 // a download is sometimes compressed again on its way
	sniffBytes           = 512
)

// unreadContainers are the other wrappings that users' files come in, known so that the refusal can name them.
var unreadContainers = []struct {
	offset       int
	magic, cause string
}{
	{0, "\xfd7zXZ\x00", "this is an xz file; unpack it with xz -d"},
	{0, "\x28\xb5\x2f\xfd", "this is a zstd file; unpack it with zstd -d"},
	{0, "PK\x03\x04", "this is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"},
	{0, "\xd0\xcf\x11\xe0", "this is a spreadsheet or an office document; save it as CSV"},
	{0, `{\rtf`, "this is rich text; save it as plain text"},
	{257, "ustar\x00", "this is a tar archive; unpack it and name the file inside"},
	{257, "ustar  \x00", "this is a tar archive; unpack it and name the file inside"},
}

// Input is a user's file with its compression taken off. Every reader starts from one.
type Input struct {
	Name        string
	compression string // the outermost layer, or ""
	Content     *bufio.Reader
	Head        []byte // the first bytes of Content, by which formats are told apart
	// again opens the input a second time. It is nil for a pipe.
	again func() (*Input, error)
}

// ParseFile runs parse on the file at path.
func ParseFile[T any](path string, parse func(r io.Reader, name string) (*T, error)) (*T, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, &Error{File: path, Cause: withoutPath(err).Error() + "; check the path and its permissions"}
	}
	defer func() { _ = file.Close() }()
	return parse(file, path)
}

// Open takes the compression off r, which messages call name, and refuses the wrappings that it cannot take off.
func Open(r io.Reader, name string) (*Input, error) {
	in := &Input{Name: name}
	if file, ok := r.(io.ReadSeeker); ok {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			in.again = func() (*Input, error) {
				if _, err := file.Seek(start, io.SeekStart); err != nil {
					return nil, in.Fault(in.ReadFailure(err))
				}
				return Open(struct{ io.Reader }{file}, name)
			}
		}
	}
	for range maxCompressionLayers + 1 {
		in.Content = bufio.NewReaderSize(&stickyReader{source: r}, 1<<16)
		head, err := in.Content.Peek(sniffBytes)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, in.Fault(in.ReadFailure(err))
		}
		in.Head = bytes.Clone(head)
		switch {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			in.noteCompression("gzip")
			if r, err = gzip.NewReader(in.Content); err != nil {
				return nil, in.Fault(in.ReadFailure(err))
			}
		case len(head) > 3 && string(head[:3]) == "BZh" && '1' <= head[3] && head[3] <= '9':
			in.noteCompression("bzip2")
			r = bzip2.NewReader(in.Content)
		default:
			return in, in.refuseContainer()
		}
	}
	return nil, in.Fault(fmt.Sprintf("compressed more than %d times over; unpack it first", maxCompressionLayers))
}

func (in *Input) noteCompression(kind string) {
	if in.compression == "" {
		in.compression = kind
	}
}

func (in *Input) refuseContainer() error {
	for _, c := range unreadContainers {
		if len(in.Head) > c.offset && strings.HasPrefix(string(in.Head[c.offset:]), c.magic) {
			return in.Fault(c.cause)
		}
	}
	return nil
}

// Fault is an error in the file as a whole.
func (in *Input) Fault(cause string) error {
	return &Error{File: in.Name, Cause: cause}
}

// ReadFailure words an error from Content for the user.
func (in *Input) ReadFailure(err error) string {
	var pathErr *fs.PathError
	switch {
	case in.compression == "" || errors.As(err, &pathErr):
		return fmt.Sprintf("cannot be read (%v); name a readable file", withoutPath(err))
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Sprintf("the %s data is truncated; download or copy the file again", in.compression)
	}
	return fmt.Sprintf("the %s data is damaged (%v); download or copy the file again", in.compression, err)
}

func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// stickyReader repeats its source's first error. Peek consumes an error, and a source need not give it twice.
type stickyReader struct {
	source io.Reader
	err    error
}

func (s *stickyReader) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.source.Read(p)
	}
	return n, s.err
}
