package routes

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"strings"

	"fsngen/internal/format"
)

// eachRow visits a file's rows, as often as it is called. The slice is reused.
type eachRow func(visit func(row []string, line int) error) error

// untitledRows reads PREFIX [NEXTHOP] and ADDRESS MASK [NEXTHOP], where no header says which.
type untitledRows struct {
	routes        *writtenRoutes
	second, third beside
	// masksFirst and networks count the addresses with no length that look like netmasks, and like networks.
	masksFirst, networks int
}

func readUntitled(t *format.Text, set *routeSet, rows eachRow) error {
	u := untitledRows{routes: newWrittenRoutes(t, set)}
	if err := rows(u.survey); err != nil {
		return err
	}
	if line, err := u.doubt(); err != nil {
		return t.Locate(line, err)
	}
	err := rows(u.take)
	if u.routes.finish(); u.networks > 0 {
		set.Summarise("%s ending in 0 with no length, read as host routes; for a network, write ADDRESS/LENGTH", format.Counted(u.networks, "destination"))
	}
	return err
}

func bareAddress(word string) (netip.Addr, bool) {
	if strings.Contains(word, "/") {
		return netip.Addr{}, false
	}
	addr, err := netip.ParseAddr(word)
	return addr, err == nil
}

func (u *untitledRows) survey(row []string, line int) error {
	addr, isBare := bareAddress(row[0])
	if !isBare || len(row) == 1 {
		return nil
	}
	if n, ok := netmaskLength(row[0]); ok && 8 <= n && n < 32 {
		u.masksFirst++
	}
	u.second.count(addr, row[1], line)
	if len(row) > 2 {
		u.third.count(addr, row[2], line)
	}
	return nil
}

// doubt refuses the layouts that would pass for host routes.
func (u *untitledRows) doubt() (line int, err error) {
	switch second := &u.second; {
	case second.netmasks > 0 && second.wildcards > 0:
		err = errors.New("the second column has both netmasks and wildcard masks; write them all one way")
	case second.most(u.masksFirst):
		err = errors.New("the mask comes before the address; name the columns, as with --columns mask,prefix,nexthop")
	case second.isOpenMask():
		err = errors.New("the second column " + mayBeEitherMask + "; write 0.0.0.0/32 or 0.0.0.0/0")
	case second.isMask():
	case u.third.isMask():
		return u.third.firstLine, errors.New("the mask comes after the gateway; name the columns, as with --columns prefix,nexthop,mask,interface")
	case second.isLength() && u.third.rows == 0:
		err = errors.New("the second column looks like a prefix length, but may be a next hop; give --columns prefix,length or --columns prefix,nexthop")
	case second.isRangeEnd():
		err = errors.New("the first two columns look like an address range; " + rangesAsPrefixes + ", or for hosts and their gateways give --columns prefix,nexthop")
	case second.most(second.prefixes):
		err = errors.New("the prefixes are in the second column; name the columns, as with --columns nexthop,prefix")
	}
	return u.second.firstLine, err
}

// hasMask reports whether the second cell belongs to the address in the first, and is not its next hop.
func (u *untitledRows) hasMask(addr netip.Addr, row []string) bool {
	mask := row[1]
	if len(row) == 3 && mask != "" && strings.Trim(mask, "/0123456789") == "" {
		return true
	}
	if !addr.Is4() {
		return false
	}
	if _, ok := wildcardLength(mask); ok && u.second.wildcards > 0 {
		return true
	}
	// 0.0.0.0 is also how routers write "no gateway", so it counts only after 0.0.0.0.
	n, ok := netmaskLength(mask)
	return ok && (n > 0 || addr.IsUnspecified()) || strings.HasPrefix(mask, "255.") && isAddress(mask)
}

func (u *untitledRows) take(row []string, line int) error {
	destination, rest := row[0], row[1:]
	if addr, isBare := bareAddress(destination); isBare && len(rest) > 0 && u.hasMask(addr, row) {
		destination, rest = joinMask(destination, rest[0], u.second.wildcards > 0), rest[1:]
	} else if isBare && isNetworkLike(addr) {
		u.networks++
	}
	switch len(rest) {
	case 0:
		return u.routes.add(destination, "", origin{line: line})
	case 1:
		return u.routes.add(destination, rest[0], origin{line: line})
	}
	if _, err := parseDestination(destination); err != nil {
		return err
	}
	return fmt.Errorf("%s follows the next hop %s; write PREFIX NEXTHOP with a one-word next hop, or name the columns in a header row or with --columns",
		format.Quote(cmp.Or(rest[1], rest[len(rest)-1])), format.Quote(rest[0]))
}
