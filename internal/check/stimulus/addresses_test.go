package stimulus

import (
	"math/rand/v2"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/table"
)

// A thorough run tries both sides of both ends of every prefix, and keeps to its family.
func TestAddressesTryEveryEdge(t *testing.T) {
	for prefix, edges := range map[string][]string{
		"10.1.0.0/16":        {"10.0.255.255", "10.1.0.0", "10.1.255.255", "10.2.0.0"},
		"0.0.0.0/0":          {"0.0.0.0", "255.255.255.255"},
		"2001:db8::/32":      {"2001:db7:ffff:ffff:ffff:ffff:ffff:ffff", "2001:db8:ffff:ffff:ffff:ffff:ffff:ffff", "2001:db9::"},
		"::ffff:1.2.3.4/128": {"::ffff:1.2.3.3", "::ffff:1.2.3.4", "::ffff:1.2.3.5"},
	} {
		route := table.Route{Prefix: netip.MustParsePrefix(prefix)}
		bits := route.Prefix.Addr().BitLen()
		addresses := NewAddresses(rand.New(rand.NewPCG(1, 1)), bits, []table.Route{route})
		var drawn []string
		for range addresses.Thorough() {
			addr := addresses.Next()
			assert.Equal(t, bits, addr.BitLen())
			drawn = append(drawn, addr.String())
		}
		assert.Subset(t, drawn, edges)
	}
}
