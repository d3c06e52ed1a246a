package routes

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var bgpdumpFormat = fileFormat{
	name:      "bgpdump",
	byHeading: func(h *heading) reader { return readerIf(bgpdumpLine.MatchString(h.bare.Content), readBgpdump) },
}

var (
	bgpdumpLine          = regexp.MustCompile(`^(TABLE_DUMP|BGP4MP)\w*\|`)
	confederationSegment = regexp.MustCompile(`\([^)]*\)|\[[^\]]*\]`)

	errNotBgpdump = errors.New("the line is not a whole route of bgpdump -m; save that command's output again")
)

// readBgpdump reads the output of bgpdump -m, and chooses among the paths as for the dump itself.
func readBgpdump(t *format.Text, set *routeSet) error {
	paths := bestPaths{set: set}
	err := newListing(t, set).scan(func(l format.Line) error {
		prefix, path, err := parseBgpdump(strings.Split(l.Content, "|"))
		if err == nil {
			paths.offer(prefix, path)
		}
		return err
	})
	paths.finish()
	return err
}

// parseBgpdump reads TYPE|TIME|B|PEER|AS|PREFIX|PATH|ORIGIN|NEXTHOP|LOCALPREF|MED|..., with an id after the prefix for add-path.
func parseBgpdump(cells []string) (prefix netip.Prefix, p bgpPath, err error) {
	if strings.HasPrefix(cells[0], "BGP4MP") {
		return prefix, p, errors.New("this is a BGP update, not part of a table; run bgpdump -m on a RIB dump (rib.* or bview.*)")
	}
	id := "0"
	if strings.HasSuffix(cells[0], "_AP") && len(cells) > 6 {
		id = cells[6]
		cells = slices.Delete(cells, 6, 7)
	}
	if len(cells) < 12 || !strings.HasPrefix(cells[0], "TABLE_DUMP") {
		return prefix, p, errNotBgpdump
	}
	if prefix, err = parsePrefix(cells[5]); err != nil {
		return prefix, p, err
	}
	if p.peer, err = netip.ParseAddr(cells[3]); err != nil {
		return prefix, p, errNotBgpdump
	}
	if hop := cells[8]; hop != "" && hop != "255.255.255.255" { // which stands for none
		if p.gateway, err = netip.ParseAddr(hop); err != nil || p.gateway.Zone() != "" {
			return prefix, p, fmt.Errorf("next hop %s is not an address; save the output of bgpdump -m again", format.Quote(hop))
		}
	}
	for i, field := range []*uint32{&p.id, &p.localPref, &p.med} {
		number, err := strconv.ParseUint([]string{id, cells[9], cells[10]}[i], 10, 32)
		if err != nil {
			return prefix, p, errNotBgpdump
		}
		*field = uint32(number)
	}
	origin := slices.Index([]string{"IGP", "EGP", "INCOMPLETE"}, cells[7])
	if origin < 0 {
		return prefix, p, errNotBgpdump
	}
	asPath := cells[6]
	if strings.ContainsAny(asPath, "([") {
		asPath = confederationSegment.ReplaceAllLiteralString(asPath, " ")
	}
	// bgpdump prints 0 for a preference that is absent.
	p.origin, p.asLength, p.localPref = uint32(origin), uint32(len(strings.Fields(asPath))), cmp.Or(p.localPref, defaultLocalPref)
	return prefix, p, nil
}
