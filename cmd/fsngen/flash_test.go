package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Words after -- go to the loader, but for a design folder that comes first among them.
func TestLoaderArguments(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("-folder", 0o777))
	for _, test := range []struct{ before, after, own, loader string }{
		{"dir", "--freq 1M", "dir", "--freq 1M"},
		{"", "--verify", "", "--verify"},
		{"", "dir", "dir", ""},
		{"", "-folder --verify", "-folder", "--verify"},
	} {
		own, loader := splitLoaderArgs(strings.Fields(test.before+" "+test.after), len(strings.Fields(test.before)))
		assert.Equal(t, []string{test.own, test.loader}, []string{strings.Join(own, " "), strings.Join(loader, " ")})
	}
}
