// Package table holds what users write, and reads it from their files.
package table

import "net/netip"

// Route sends the addresses under Prefix to NextHop, unless a longer prefix covers them.
type Route struct {
	Prefix  netip.Prefix
	NextHop string
}
