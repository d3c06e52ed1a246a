package table

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// refusal is a file, and the place and cause that its error must give.
type refusal struct {
	name, input string
	line        int
	cause       string
}

// requirePlaced checks that an error names the file "f", and gives a cause and a way out.
func requirePlaced(t *testing.T, err error) {
	var fault *InputError
	require.ErrorAs(t, err, &fault)
	require.Equal(t, "f", fault.File)
	require.Contains(t, fault.Cause, "; ")
}

func gzipped(content string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, content) // a builder takes everything
	_ = w.Close()
	return packed.String()
}

func errorOf[T any](_ T, err error) error { return err }

// Whether a path is missing, is a folder or holds no table, every reader's error is itself an *InputError that names it.
func TestErrorsAreInputErrors(t *testing.T) {
	folder := t.TempDir()
	bad := filepath.Join(folder, "bad")
	require.NoError(t, os.WriteFile(bad, []byte("x=1 2 3\n"), 0o600))
	for _, path := range []string{folder, filepath.Join(folder, "missing"), bad} {
		for _, err := range []error{
			errorOf(ReadRoutes(path)), errorOf(ReadFlows(path)), errorOf(ReadGroups(path)), errorOf(ReadLabels(path)),
			errorOf(ReadText(strings.NewReader("PK\x03\x04"), path, 1<<20)),
		} {
			var fault *InputError
			require.ErrorAs(t, err, &fault)
			assert.Same(t, fault, err)
			assert.Equal(t, path, fault.File)
		}
	}
}
