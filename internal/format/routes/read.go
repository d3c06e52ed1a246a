// Package routes reads routing tables, in the formats that people write and those that routers print.
//
// Each format has a file with its reader and the way to recognise it, and a line in formats.go. A reader of what people
// write gives its routes to a writtenRoutes, and a reader of a router's output to a listing. Both fill a routeSet.
package routes

import (
	"io"
	"net/netip"
	"slices"

	"fsngen/internal/format"
	"fsngen/internal/format/groups"
)

// maxRoutes is sixteen times the Internet.
const maxRoutes = 1 << 24

// Route converts to table.Route.
type Route struct {
	Prefix  netip.Prefix
	NextHop string
}

// routeLike is Route or table.Route.
type routeLike interface {
	~struct {
		Prefix  netip.Prefix
		NextHop string
	}
}

// File is what a file holds, with the fields of table.RouteFile.
type File struct {
	Routes   []Route
	Groups   []groups.Group
	Format   string
	Choices  []string
	Warnings []string
}

// Options converts to table.RouteOptions.
type Options struct {
	VRF     string
	Columns []string
}

// Read reads a routing table from r, whose content tells its format, and which messages call name.
// Every error is a *format.Error.
func Read(r io.Reader, name string, options Options) (*File, error) {
	in, err := format.Open(r, name)
	if err != nil {
		return nil, err
	}
	set := newRouteSet(name, options)
	formatName, err := readInto(set, in)
	if err == nil && !set.tableChosen {
		_, err = set.chooseTable(nil)
	}
	if err != nil {
		return nil, err
	}
	return set.finish(formatName), nil
}

func readInto(set *routeSet, in *format.Input) (formatName string, err error) {
	for _, f := range formats {
		if f.isBinary != nil && f.isBinary(in.Head) {
			if set.options.Columns != nil {
				return "", in.Fault(hasNoColumns(f.name))
			}
			return f.name, f.readBinary(in, set)
		}
	}
	whole, err := in.ReadText(format.MaxTextBytes, mayBeLong)
	if err == nil {
		err = whole.LimitLines(maxRoutes, "routes")
	}
	if err != nil {
		return "", err
	}
	var line int
	if whole.Body, line = format.FromWindows1252(whole.Body); line > 0 {
		set.AtLine(line, format.Windows1252Warning)
	}
	if set.options.Columns != nil {
		return readNamedColumns(whole, set)
	}
	found, t, err := detect(whole, &set.prompt)
	if err != nil {
		return "", err
	}
	return found.name, found.read(t, set)
}

func mayBeLong(piece []byte) bool {
	return slices.ContainsFunc(formats, func(f fileFormat) bool { return f.mayBeLong != nil && f.mayBeLong(piece) })
}
