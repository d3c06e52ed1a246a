package routes

import "fsngen/internal/format"

// formats lists every format, each defined beside its reader. Of two that recognise the same line, the earlier reads the file.
var formats = []fileFormat{
	mrtFormat,
	ipJSONFormat,
	bgpdumpFormat,
	nexusFormat,
	cefFormat,
	birdFormat,
	netstatFormat,
	routePrintFormat,
	ipRouteFormat,
	csvFormat,
	plainFormat,
	l3fwdFormat,
	frrFormat,
	showRouteFormat,
}

// formatsInWords is the advice for a file that is in none of them.
const formatsInWords = "PREFIX NEXTHOP lines, CSV with a prefix column, an MRT RIB dump, " +
	"or the output of ip route, netstat -rn, show ip route, show ip cef, BIRD's show route or bgpdump -m"

// fileFormat is a format of route files. It fills in only those ways of being recognised that it has.
type fileFormat struct {
	name string

	// A binary format is known by its first bytes, and read as a stream.
	isBinary   func(head []byte) bool
	readBinary func(*format.Input, *routeSet) error

	// A text is looked at line by line, until one of these returns a reader. They are tried in this order.
	byOpening func(first format.Line) reader // the first line that is not a comment; the reader gets the text untidied
	byHeading func(*heading) reader          // any line above the routes, comments included
	byRoute   func(firstRoute) reader        // a line that is no heading, comment or prompt

	// mayBeLong accepts a piece of a line that is past the limit on lines.
	mayBeLong func(piece []byte) bool
}

// reader reads a text, from the line that showed its format, into a set.
type reader func(*format.Text, *routeSet) error

// readerIf returns read if the format was recognised, and otherwise nil.
func readerIf(recognised bool, read reader) reader {
	if recognised {
		return read
	}
	return nil
}

// heading is a line that may head a table.
type heading struct {
	line, bare format.Line   // as it stands, and without its quotes
	text       *format.Text  // from the line on
	titles     []format.Line // the lines above it that no format knew
	start      format.Line   // where reading starts; a format may move it up to one of the titles
}

// firstRoute is a line that may be a table's first route.
type firstRoute struct {
	line         format.Line
	text         *format.Text // from the line on
	words, below []string     // its words, and those of the next line that is not a comment
}
