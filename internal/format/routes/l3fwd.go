package routes

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var l3fwdFormat = fileFormat{name: "l3fwd", byRoute: func(r firstRoute) reader {
	destination, marked := strings.CutPrefix(r.words[0], "R")
	return readerIf(marked && isDestination(destination), readL3fwd)
}}

// readL3fwd reads the rules of DPDK's l3fwd for its longest-prefix lookups: RPREFIX PORT.
func readL3fwd(t *format.Text, set *routeSet) error {
	routes := newWrittenRoutes(t, set)
	err := t.Scan(func(l format.Line) error {
		words := format.AppendWords(nil, l.Content)
		destination, marked := strings.CutPrefix(words[0], "R")
		switch {
		case len(words) > 2:
			return errors.New("this is an exact-match or ACL rule of l3fwd, which matches more than the destination; " +
				"give the rules for --lookup=lpm, or write these as flows for --flows")
		case !marked || len(words) < 2 || !strings.Contains(destination, "/"):
			return fmt.Errorf("%s is not a rule of l3fwd; write one such as R10.1.0.0/16 2", format.Quote(l.Content))
		}
		port, err := strconv.ParseUint(words[1], 0, 16)
		if err != nil {
			return fmt.Errorf("port %s is not a number; write one such as R10.1.0.0/16 2", format.Quote(words[1]))
		}
		return routes.add(destination, fmt.Sprint(port), origin{line: l.Number})
	})
	routes.finish()
	return err
}
