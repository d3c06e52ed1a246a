package routes

import (
	"strings"
	"unicode"
)

// columnRole is what a column of a route table holds.
type columnRole int

const (
	otherColumn columnRole = iota
	prefixColumn
	maskColumn // a netmask or a length
	nextHopColumn
	interfaceColumn
	tableColumn
	columnRoles
)

// columnNames lists the names of each role, in lower case with only letters and digits. Of two columns that could
// fill a role, the one whose name comes first here does.
var columnNames = [columnRoles]string{
	prefixColumn: "prefix ipprefix ipv4prefix ipv6prefix destinationprefix destinationcidrblock destinationcidr cidr addressprefix " +
		"destination destinationnetwork networkdestination dest dst network subnet net route networkaddress ipaddress address ip",
	maskColumn:      "prefixlength prefixlen masklength masklen netmask subnetmask genmask mask length len plen bits",
	nextHopColumn:   "nexthop nexthopip nexthopaddress nexthopipaddress nexthopid gateway gatewayip gatewayaddress gw via nh hop target",
	interfaceColumn: "interface outinterface outgoinginterface egressinterface interfacealias interfacename iface intf oif dev device outport egress port",
	tableColumn:     "vrf vrfname routinginstance routetable table",
}

type rankedRole struct {
	role columnRole
	rank int
}

var rolesByName = func() map[string]rankedRole {
	roles := map[string]rankedRole{}
	for role, names := range columnNames {
		for rank, name := range strings.Fields(names) {
			roles[name] = rankedRole{columnRole(role), rank}
		}
	}
	return roles
}()

func rankedRoleOf(heading string) rankedRole {
	return rolesByName[strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, heading)]
}

func roleOf(heading string) columnRole {
	return rankedRoleOf(heading).role
}

// columns gives each role's place in a row, counted from 1 so that 0 means none.
type columns [columnRoles]int

func columnsOf(header []string) columns {
	var c columns
	for i, heading := range header {
		r := rankedRoleOf(heading)
		if heading != "" && (c[r.role] == 0 || r.rank < rankedRoleOf(header[c[r.role]-1]).rank) {
			c[r.role] = i + 1
		}
	}
	return c
}

func (c *columns) cell(row []string, role columnRole) string {
	if c[role] == 0 || c[role] > len(row) {
		return ""
	}
	return row[c[role]-1]
}
