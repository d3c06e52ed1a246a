package routes

import (
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gaissmai/bart"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/format"
)

// Each file in testdata gives the answers in its .expected file, or is refused or warned of for the cause there.
func TestCases(t *testing.T) {
	expectations, err := filepath.Glob("testdata/*.expected")
	require.NoError(t, err)
	require.NotEmpty(t, expectations)
	for _, path := range expectations {
		t.Run(filepath.Base(path), func(t *testing.T) {
			expected, err := os.ReadFile(path)
			require.NoError(t, err)
			file, err := format.ParseFile(strings.TrimSuffix(path, ".expected"), readAsFound)
			if cause, refused := strings.CutPrefix(strings.TrimSpace(string(expected)), "refuse: "); refused {
				assert.ErrorContains(t, err, cause)
				return
			}
			require.NoError(t, err)
			var routes bart.Table[string]
			for _, route := range file.Routes {
				routes.Insert(route.Prefix, route.NextHop)
			}
			for line := range strings.Lines(string(expected)) {
				address, want, _ := strings.Cut(strings.TrimSpace(line), " ")
				if address == "warn:" {
					assert.Contains(t, strings.Join(file.Warnings, "\n"), want)
					continue
				}
				got, found := routes.Lookup(netip.MustParseAddr(address))
				assert.Equal(t, want != "-", found, address)
				assert.Equal(t, strings.TrimPrefix(want, "-"), got, address)
			}
		})
	}
}
