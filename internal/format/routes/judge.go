package routes

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

const nameColumns = "name every column with --columns, as in --columns -,prefix,mask,nexthop"

// judgedColumn is a column's title, and counts of its values.
type judgedColumn struct {
	title                                                 string
	filled, prefixes, addresses, defaults, numbers, costs int
	// Of the addresses: those that could be masks, those that could be nothing else, and those that look like networks.
	maskShaped, masks, networks int
	beside
}

func (c *judgedColumn) count(value string) {
	if value == "" {
		return
	}
	c.filled++
	if _, ok := parseCost(value); ok {
		c.costs++
	}
	addr, isAddress := bareAddress(value)
	_, isDefault := defaultKeyword(value)
	switch _, err := strconv.ParseFloat(strings.TrimPrefix(value, "/"), 64); {
	case err == nil:
		c.numbers++
	case isDefault:
		c.defaults++
	case isAddress:
		c.addresses++
		_, isNetmask := netmaskLength(value)
		_, isWildcard := wildcardLength(value)
		if isNetmask || isWildcard {
			c.maskShaped++
		}
		if isWildcard && !addr.IsUnspecified() || isNetmask && addr.As4()[0] > 240 {
			c.masks++
		} else if isNetworkLike(addr) {
			c.networks++
		}
	case isDestination(value):
		c.prefixes++
	}
}

func (c *judgedColumn) mostly(n int) bool { return 2*n > c.filled }

// holdsDestinations is false of a column that only says "default", which also names networks and tables.
func (c *judgedColumn) holdsDestinations() bool {
	return c.prefixes+c.addresses > 0 && c.mostly(c.prefixes+c.addresses+c.defaults) && (c.masks == 0 || c.maskShaped < c.filled)
}

// judge gives a sheet's columns their roles, by their titles and their values.
type judge struct {
	sheet
	columns
	set    *routeSet
	judged []judgedColumn
}

func judgeColumns(s sheet, set *routeSet) (*judge, error) {
	j := &judge{sheet: s, set: set, judged: make([]judgedColumn, len(s.titles))}
	for place, title := range s.titles {
		j.judged[place].title = title
		if role := roleOf(title); role != otherColumn {
			j.columns[role] = append(j.columns[role], place)
		}
	}
	for _, places := range j.columns {
		slices.SortStableFunc(places, func(a, b int) int {
			return cmp.Compare(knownTitles[titleKey(s.titles[a])].rank, knownTitles[titleKey(s.titles[b])].rank)
		})
	}
	if err := j.eachCell(func(c *judgedColumn, value string, _ []string, _ int) { c.count(value) }); err != nil {
		return nil, err
	}
	j.keep(sourceColumn, func(c *judgedColumn) bool { return c.prefixes > 0 })
	j.keep(distanceColumn, func(c *judgedColumn) bool { return c.costs == c.filled })
	j.keep(metricColumn, func(c *judgedColumn) bool { return c.costs == c.filled })
	j.keep(rangeEndColumn, func(c *judgedColumn) bool { return c.addresses > 0 })
	for _, step := range []func() error{j.findPrefix, j.findMask, j.findNextHop} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return j, nil
}

func (j *judge) eachCell(visit func(c *judgedColumn, value string, row []string, line int)) error {
	return j.rows(func(row []string, line int) error {
		for place := range min(len(row), len(j.judged)) {
			visit(&j.judged[place], cellAt(row, place), row, line)
		}
		return nil
	})
}

// keep takes a role from the columns whose values belie their title.
func (j *judge) keep(role columnRole, fits func(*judgedColumn) bool) {
	j.columns[role] = slices.DeleteFunc(j.columns[role], func(place int) bool { return !fits(&j.judged[place]) })
}

// spare lists the columns that have no role and are such.
func (j *judge) spare(such func(*judgedColumn) bool) (places []int) {
	for place := range j.judged {
		if j.roleAt(place) == otherColumn && such(&j.judged[place]) {
			places = append(places, place)
		}
	}
	return places
}

func (j *judge) named(place int) string {
	if title := j.titles[place]; title != "" {
		return format.Quote(title)
	}
	return fmt.Sprint("number ", place+1)
}

func (j *judge) findPrefix() error {
	titled := slices.Clone(j.columns[prefixColumn])
	j.keep(prefixColumn, (*judgedColumn).holdsDestinations)
	holdsPrefixes := func(c *judgedColumn) bool { return c.prefixes > 0 && c.holdsDestinations() }
	// Addresses that are titled as the prefix yield to prefixes that are too, as in "network,cidr".
	if slices.ContainsFunc(j.columns[prefixColumn], func(place int) bool { return holdsPrefixes(&j.judged[place]) }) {
		j.keep(prefixColumn, holdsPrefixes)
		return nil
	}
	others := j.spare(holdsPrefixes)
	if len(j.columns[prefixColumn]) > 0 {
		j.columns[prefixColumn] = j.columns[prefixColumn][:1]
		if len(others) > 0 && len(j.columns[maskColumn]) == 0 {
			return fmt.Errorf("column %s has addresses and column %s prefixes, and either may be the destination; %s",
				j.named(j.columns[prefixColumn][0]), j.named(others[0]), nameColumns)
		}
		return nil
	}
	if len(others) == 0 {
		// Of several columns of addresses, that of the networks.
		others = j.spare(func(c *judgedColumn) bool { return c.holdsDestinations() && c.mostly(c.networks) })
	}
	if len(others) == 0 {
		others = j.spare((*judgedColumn).holdsDestinations)
	}
	switch {
	case len(others) == 1:
		j.give(prefixColumn, others[0])
	case len(others) > 1:
		return fmt.Errorf("columns %s and %s may each be the destination; %s", j.named(others[0]), j.named(others[1]), nameColumns)
	case len(titled) > 0:
		j.give(prefixColumn, titled[0]) // whose rows will show what is wrong
	default:
		return errors.New("no column holds prefixes; " + nameColumns)
	}
	return nil
}

// findMask looks for the lengths of addresses that have none.
func (j *judge) findMask() error {
	first := j.columns[prefixColumn][0]
	addresses := &j.judged[first]
	if addresses.addresses > 0 {
		err := j.eachCell(func(c *judgedColumn, value string, row []string, line int) {
			if addr, isBare := bareAddress(cellAt(row, first)); isBare {
				c.beside.count(addr, value, line)
			}
		})
		if err != nil {
			return err
		}
	}
	titled := slices.Concat(j.columns[maskColumn], j.columns[wildcardColumn])
	if len(titled) > 0 {
		return j.useMask(titled[0])
	}
	if addresses.addresses == 0 {
		return nil
	}
	masks := j.spare(func(c *judgedColumn) bool { return c.isMask() || c.eitherMasks == c.rows && c.networks < c.rows })
	lengths := j.spare(func(c *judgedColumn) bool { return c.isLength() })
	ends := append(j.spare(func(c *judgedColumn) bool { return c.isRangeEnd() }), j.columns[rangeEndColumn]...)
	switch {
	case len(masks) == 1:
		return j.useMask(masks[0])
	case len(masks) > 1:
		return fmt.Errorf("columns %s and %s may each be the mask; %s", j.named(masks[0]), j.named(masks[1]), nameColumns)
	case len(lengths) == 1 && j.isPlainlyLength(lengths[0]):
		j.set.AtLine(j.line, "no column is titled as the length; %s is used, since its numbers fit the addresses", j.named(lengths[0]))
		return j.useMask(lengths[0])
	case len(lengths) > 0:
		return fmt.Errorf("column %s looks like a prefix length, but may be something else; %s", j.named(lengths[0]), nameColumns)
	case len(ends) > 0:
		return fmt.Errorf("columns %s and %s look like an address range; %s, or if they are none, %s", j.named(first), j.named(ends[0]), rangesAsPrefixes, nameColumns)
	case addresses.mostly(addresses.networks):
		return fmt.Errorf("the addresses in column %s look like networks, and no column gives their lengths; add one, or for host routes %s", j.named(first), nameColumns)
	}
	return nil
}

// isPlainlyLength is true of a column that fits every address, where it cannot be the next hop instead.
func (j *judge) isPlainlyLength(place int) bool {
	c, addresses := &j.judged[place], &j.judged[j.columns[prefixColumn][0]]
	titledSo := roleOf(c.title) == prefixColumn || slices.ContainsFunc([]string{"len", "mask", "cidr", "bits", "prefix"}, func(part string) bool {
		return strings.Contains(titleKey(c.title), part)
	})
	hasHop := len(j.columns[nextHopColumn])+len(j.columns[interfaceColumn]) > 0 || len(j.spare(func(c *judgedColumn) bool { return c.filled > c.numbers })) > 0
	return c.lengths == c.rows && (titledSo || hasHop && addresses.mostly(addresses.networks))
}

func (j *judge) useMask(place int) error {
	c, role := &j.judged[place], maskColumn
	if c.netmasks > 0 && c.wildcards > 0 {
		return fmt.Errorf("column %s has both netmasks and wildcard masks; write them all one way", j.named(place))
	}
	if c.isOpenMask() && j.roleAt(place) == otherColumn {
		return fmt.Errorf("column %s %s; %s", j.named(place), mayBeEitherMask, nameColumns)
	}
	if c.wildcards > 0 || c.netmasks == 0 && j.roleAt(place) == wildcardColumn {
		role = wildcardColumn
	}
	j.columns[maskColumn], j.columns[wildcardColumn] = nil, nil
	j.give(role, place)
	return nil
}

func (j *judge) findNextHop() error {
	j.columns[rangeEndColumn] = nil
	if len(j.columns[nextHopColumn]) > 0 {
		hops, destinations := &j.judged[j.columns[nextHopColumn][0]], &j.judged[j.columns[prefixColumn][0]]
		if hops.mostly(hops.prefixes) && destinations.prefixes == 0 {
			return fmt.Errorf("column %s has the prefixes, but is titled as the next hop; %s", format.Quote(hops.title), nameColumns)
		}
		return nil
	}
	gateways := j.spare(func(c *judgedColumn) bool { return c.mostly(c.addresses) && !c.mostly(c.masks) })
	spare := j.spare(func(c *judgedColumn) bool { return c.title != "" || c.filled > 0 && c != &j.judged[0] })
	switch hasInterface := len(j.columns[interfaceColumn]) > 0; {
	case hasInterface && len(gateways) > 0:
		return fmt.Errorf("column %s holds addresses, which may be the gateways; %s", j.named(gateways[0]), nameColumns)
	case hasInterface:
	case len(spare) == 1:
		j.give(nextHopColumn, spare[0])
		j.set.AtLine(j.line, "no column is named nexthop; %s is used", j.named(spare[0]))
	case len(spare) > 1:
		return fmt.Errorf("no column is named as the next hop; rename the one that is, %s or another, to nexthop, or %s", j.named(spare[0]), nameColumns)
	default:
		// Numbers under such a title as "id" or "cost" are what the file says of each prefix.
		for _, role := range []columnRole{counterColumn, metricColumn, stateColumn} {
			if places := j.columns[role]; len(places) == 1 && len(j.titles) == 2 && j.titles[places[0]] != "#" {
				j.set.AtLine(j.line, "no column is named nexthop; %s is used", j.named(places[0]))
				j.give(nextHopColumn, places[0])
			}
		}
	}
	return nil
}

// tieBreaker is the title of a column that has no role, and holds numbers or is titled as a metric.
func (j *judge) tieBreaker() string {
	if places := j.spare(func(c *judgedColumn) bool {
		return c.title != "" && c.mostly(c.numbers) || hasTitle([]string{c.title}, metricColumn, distanceColumn)
	}); len(places) > 0 {
		return j.titles[places[0]]
	}
	return ""
}
