// Package table holds what users write: routes, flows, groups and labels.
//
// ReadRoutes, ReadFlows, ReadGroups and ReadLabels read them from files, which may be compressed and whose content
// tells their format. A fault in a file comes back as an *InputError that names the line, the cause and the way out.
package table

import "net/netip"

// Route sends the addresses under Prefix to NextHop, unless a longer prefix covers them.
type Route struct {
	Prefix  netip.Prefix
	NextHop string
}
