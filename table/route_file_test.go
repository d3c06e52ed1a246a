package table

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A file's name says nothing of its format.
func TestReadRoutes(t *testing.T) {
	misnamed := filepath.Join(t.TempDir(), "table.json.bz2")
	require.NoError(t, os.WriteFile(misnamed, []byte(gzipped("::/0 a")), 0o600))
	file, err := ReadRoutes(misnamed)
	require.NoError(t, err)
	assert.Equal(t, &RouteFile{Routes: []Route{{netip.MustParsePrefix("::/0"), "a"}}, Format: "plain"}, file)
}

// An error reads as place, cause, way out.
func TestErrorText(t *testing.T) {
	_, err := ParseRoutes(strings.NewReader("\n10.1.2.3/16 a\n"), "campus.routes")
	assert.EqualError(t, err, "campus.routes:2: 10.1.2.3/16 has bits set past its length; write 10.1.0.0/16 or 10.1.2.3/32")
}
