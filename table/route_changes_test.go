package table_test

import (
	"net/netip"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/table"
)

func TestChangesKeepTheirOrderAndLines(t *testing.T) {
	file, err := table.ParseChanges(strings.NewReader("\ufeffset 10.0.0.0/8 a\r\n\n# later\ndelete\t10.0.0.0/8 # gone\nset ::/0 b"), "f")
	require.NoError(t, err)
	ten := netip.MustParsePrefix("10.0.0.0/8")
	assert.Equal(t, []table.RouteChange{
		{Route: table.Route{Prefix: ten, NextHop: "a"}, Line: 1}, {Route: table.Route{Prefix: ten}, Delete: true, Line: 4},
		{Route: table.Route{Prefix: netip.MustParsePrefix("::/0"), NextHop: "b"}, Line: 5},
	}, file.Changes)
}

func TestBadChangesAreRefused(t *testing.T) {
	for line, cause := range map[string]string{
		"set 10.0.0.0/8": "set is followed by 1 word", "delete 10.0.0.0/8 a": "delete is followed by 2 words", "add 10.0.0.0/8 a": "is not a change",
		"set default a": "which family", "delete 10.0.0.0/33": "33",
	} {
		_, err := table.ParseChanges(strings.NewReader("set 1.0.0.0/8 a\n"+line), "f")
		var input *table.InputError
		require.ErrorAs(t, err, &input, line)
		assert.Equal(t, 2, input.Line)
		assert.Contains(t, input.Cause, cause)
	}
}

func FuzzChanges(f *testing.F) {
	f.Add("set 10.0.0.0/8 a\ndelete 2001:db8::/32\n")
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := table.ParseChanges(strings.NewReader(text), "f"); err == nil {
			for _, c := range file.Changes {
				require.True(t, c.Prefix.IsValid() && c.Prefix == c.Prefix.Masked() && c.Delete == (c.NextHop == ""), c)
			}
		}
	})
}
