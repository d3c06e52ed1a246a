// Package corpus finds the public test data that is kept outside the repository.
package corpus

import (
	"os"
	"path/filepath"
	"testing"

	"fsngen/internal/test/tooltest"
)

const variable = "FSNGEN_CORPUS"

// Path returns the file at relative under $FSNGEN_CORPUS, and leaves the test to make test-all. Without the variable the test is skipped;
// with it a missing file fails the test, so that a mistyped folder cannot pass for a green run.
func Path(t testing.TB, relative string) string {
	t.Helper()
	tooltest.Slow(t)
	root := os.Getenv(variable)
	if root == "" {
		t.Skipf("set %s to the folder that holds %s", variable, relative)
	}
	path := filepath.Join(root, filepath.FromSlash(relative))
	if _, err := os.Stat(path); err != nil {
		t.Fatalf("%s is set, but: %v", variable, err)
	}
	return path
}
