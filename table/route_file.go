package table

import (
	"io"
	"unsafe"

	"fsngen/internal/format/routes"
)

// RouteFile is a routing table as read from a file.
type RouteFile struct {
	// Routes holds each prefix once, masked, in file order. A next hop is one word, never empty.
	Routes []Route
	// Groups holds a select group for each distinct set of paths among the multipath routes, whose next hop is group:N.
	Groups []Group
	// Format is one of "plain", "csv", "l3fwd", "ip-route", "ip-route-json", "netstat", "route-print", "frr", "bird",
	// "show-ip-route", "nx-os", "cisco-cef", "mrt" and "bgpdump".
	Format string
	// Warnings say what was left out or overridden. Each starts with its place in the file.
	Warnings []string
	// Choices say which columns and which table were read.
	Choices []string
}

// RouteOptions settle what a routing table leaves open.
type RouteOptions struct {
	// VRF picks one of several tables or VRFs. The default is the main one, or the only one.
	VRF string
	// Columns names each column of a CSV or plain file, in order: "prefix", "mask", "nexthop" and so on, or "-".
	Columns []string
}

// ReadRoutes reads the routing table at path, whose content tells its format. Every error is an *InputError.
func ReadRoutes(path string) (*RouteFile, error) { return RouteOptions{}.Read(path) }

// ParseRoutes is ReadRoutes for a stream, which messages call name.
func ParseRoutes(r io.Reader, name string) (*RouteFile, error) { return RouteOptions{}.Parse(r, name) }

// Read is ReadRoutes with these options.
func (o RouteOptions) Read(path string) (*RouteFile, error) { return parseFile(path, o.Parse) }

// Parse is ParseRoutes with these options.
func (o RouteOptions) Parse(r io.Reader, name string) (*RouteFile, error) {
	read, err := routes.Read(r, name, routes.Options(o))
	if err != nil {
		return nil, asInputError(err)
	}
	// A full table is too large to copy. The pointer's conversion compiles only while the two types have the same fields.
	all := unsafe.Slice((*Route)(unsafe.SliceData(read.Routes)), len(read.Routes))
	return &RouteFile{Routes: all, Groups: convertAll(read.Groups, groupFrom), Format: read.Format, Warnings: read.Warnings, Choices: read.Choices}, nil
}

// WriteRoutes writes routes in the plain format, from which ParseRoutes reads the same routes back.
// It refuses a route that would not read back, before writing anything.
func WriteRoutes(w io.Writer, all []Route) error {
	return routes.Write(w, all)
}
