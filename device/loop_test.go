package device_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/table"
)

// Families that share a memory still do after they are saved and opened again: neither writes over the other.
func TestSavedLoopKeepsOnePool(t *testing.T) {
	text := "10.0.0.0/8 a\n2001:db8::/32 b\n"
	r := newRig(t, routes(t, text), func(c *hdlgen.Config) { c.LookupClocks = 32 })
	for round := range 4 {
		var more strings.Builder
		for n := range 4 {
			fmt.Fprintf(&more, "10.%d.%d.7/32 c\n2001:db8:%[1]d:%d::1/128 d\n", 37*round, 50*n)
		}
		text += more.String()
		tables := routes(t, text)
		_, err := r.Sync(tables)
		require.NoError(t, err)
		_, err = r.Save()
		require.NoError(t, err)
		r.reopen(device.Options{})
		all := tables.Routes.Routes
		r.requireRoutes(all, slices.DeleteFunc(slices.Clone(all), func(route table.Route) bool { return route.Prefix.Addr().Is6() }))
	}
}
