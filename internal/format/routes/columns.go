package routes

import (
	"slices"
	"strings"
	"unicode"
)

// columnRole is what a column of a route table holds.
type columnRole int

const (
	otherColumn columnRole = iota
	prefixColumn
	maskColumn // a netmask or a length
	wildcardColumn
	rangeEndColumn
	nextHopColumn
	interfaceColumn
	tableColumn
	distanceColumn // which outranks any metric
	metricColumn
	sourceColumn
	stateColumn
	disabledColumn
	counterColumn // the row's number
	columnRoles
)

// roleNames are for messages, and for --columns.
var roleNames = [columnRoles]string{"-", "prefix", "mask", "wildcard", "last", "nexthop", "interface", "table", "distance", "metric", "source", "state", "disabled", "id"}

// columnTitles lists the titles of each role, in lower case with only letters and digits. Of two columns that could
// fill a role, the one whose title comes first here does.
var columnTitles = [columnRoles]string{
	prefixColumn: "prefix ipprefix ipv4prefix ipv6prefix destinationprefix destinationcidrblock destinationipv6cidrblock destinationcidr destrange cidr " +
		"addressprefix addressprefixes dstaddress destination destinationnetwork networkdestination dest dst network subnet net route " +
		"networkaddress ipaddress address ip startip ipstart ipfrom firstip start first",
	maskColumn:     "prefixlength prefixlen masklength masklen netmask subnetmask networkmask genmask mask length len plen bits",
	wildcardColumn: "wildcard wildcardmask inversemask hostmask",
	rangeEndColumn: "endip ipend ipto lastip endaddress lastaddress rangeend end last",
	nextHopColumn: "nexthop nexthopip nexthopaddress nexthopipaddress nexthopid gateway gatewayip gatewayaddress gw via nh hop target " +
		"gatewayid natgatewayid transitgatewayid nexthopgateway nexthopinstance nexthopnetwork nexthoptype",
	interfaceColumn: "interface outinterface outgoinginterface egressinterface exitinterface nexthopinterface nexthopif interfacealias interfacename " +
		"iface intf oif dev device outport egress port interfaceindex ifindex",
	tableColumn:    "vrf vrfname routinginstance routetable routingtable routetableid tableid table",
	distanceColumn: "distance admindistance administrativedistance ad",
	metricColumn:   "metric routemetric interfacemetric cost priority",
	sourceColumn:   "source sourceprefix sourcenetwork srcaddress src from",
	stateColumn:    "state status active enabled",
	disabledColumn: "disabled inactive",
	counterColumn:  "id no nr num number index row line seq",
}

type rankedRole struct {
	role columnRole
	rank int
}

var knownTitles = func() map[string]rankedRole {
	roles := map[string]rankedRole{}
	for role, titles := range columnTitles {
		for rank, title := range strings.Fields(titles) {
			roles[title] = rankedRole{columnRole(role), rank}
		}
	}
	return roles
}()

func titleKey(title string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, title)
}

func roleOf(title string) columnRole {
	if title == "#" {
		return counterColumn
	}
	return knownTitles[titleKey(title)].role
}

func hasTitle(titles []string, roles ...columnRole) bool {
	return slices.ContainsFunc(titles, func(title string) bool { return slices.Contains(roles, roleOf(title)) })
}

// columns lists the places in a row that fill each role, the best first.
type columns [columnRoles][]int

func cellAt(row []string, place int) string {
	if place >= len(row) {
		return ""
	}
	value, _, _ := strings.Cut(row[place], " #")
	return strings.TrimSpace(value)
}

// cell is the first value that the role's columns have in a row.
func (c *columns) cell(row []string, role columnRole) string {
	for _, place := range c[role] {
		if value := cellAt(row, place); value != "" {
			return value
		}
	}
	return ""
}

func (c *columns) roleAt(place int) columnRole {
	return columnRole(max(0, slices.IndexFunc(c[:], func(places []int) bool { return slices.Contains(places, place) })))
}

// give moves a column to a role, as its only one.
func (c *columns) give(role columnRole, place int) {
	for other := range c {
		c[other] = slices.DeleteFunc(c[other], func(p int) bool { return p == place })
	}
	c[role] = []int{place}
}
