package routes

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

// sheet is rows under titles.
type sheet struct {
	titles []string
	line   int  // of the titles
	spaced bool // spaces separate the cells, so a row cannot show which one it lacks
	rows   eachRow
}

// titledRows reads the rows of a sheet whose columns have their roles.
type titledRows struct {
	sheet
	columns
	routes *writtenRoutes
	table  string
	// oddState is the first state that says neither that a route is in use nor that it is not.
	oddState string
}

func readTitled(t *format.Text, set *routeSet, s sheet) error {
	j, err := judgeColumns(s, set)
	if err != nil {
		return t.Locate(s.line, err)
	}
	r := titledRows{sheet: s, columns: j.columns, routes: newWrittenRoutes(t, set)}
	r.routes.tieBreaker = j.tieBreaker()
	return r.read()
}

func (r *titledRows) read() (err error) {
	set := r.routes.set
	r.describe()
	if len(r.columns[tableColumn]) > 0 {
		var census tableCensus
		err := r.rows(func(row []string, line int) error {
			census.count(r.cell(row, tableColumn), line)
			return nil
		})
		if err != nil {
			return err
		}
		if r.table, err = set.chooseTable(census.uses); err != nil {
			return err
		}
	}
	err = r.rows(r.take)
	r.routes.finish()
	if len(r.columns[nextHopColumn])+len(r.columns[interfaceColumn]) > 0 && r.routes.withHop == 0 && r.routes.withoutHop > 0 {
		set.Summarise("the next hop column is empty; each prefix itself is the answer")
	}
	return err
}

func (r *titledRows) describe() {
	var used, unused []string
	for place, title := range r.titles {
		switch role := r.roleAt(place); {
		case role != otherColumn && role != counterColumn:
			used = append(used, roleNames[role]+" from "+format.Quote(title))
		case title != "":
			unused = append(unused, format.Quote(title))
		}
	}
	r.routes.set.choose("%s", strings.Join(used, ", "))
	if unused != nil {
		r.routes.set.choose("not used: %s", strings.Join(unused, ", "))
	}
}

func (r *titledRows) take(row []string, line int) error {
	if len(row) > len(r.titles) {
		row = withoutComment(row, len(r.titles)-1)
	}
	if len(row) > len(r.titles) || r.spaced && len(row) < len(r.titles)-1 {
		return fmt.Errorf("the row has %d cells and the header %d; name every column, and quote a cell that holds the separator", len(row), len(r.titles))
	}
	set, hop := r.routes.set, r.nextHop(row)
	if table := r.cell(row, tableColumn); table != r.table && (r.table != mainTable || !isMainTable(table)) {
		return nil
	}
	if source := r.cell(row, sourceColumn); isDestination(source) && narrowsMatch(source) {
		set.leaveOut(line, notByDestination)
		return nil
	}
	switch state, disabled := strings.ToLower(r.cell(row, stateColumn)), strings.ToLower(r.cell(row, disabledColumn)); {
	case slices.Contains(statesOff, state), slices.Contains(statesOn, disabled):
		set.leaveOut(line, notInstalled)
		return nil
	case state == "blackhole":
		hop = state
	case state != "" && !slices.Contains(statesOn, state) && r.oddState == "":
		r.oddState = state
		set.AtLine(line, "state %s is not known; routes that have it are used", format.Quote(state))
	}
	destination, err := r.destination(row)
	if err != nil {
		return err
	}
	cost, err := r.cost(row)
	if err != nil {
		return err
	}
	return r.routes.add(destination, hop, origin{line: line, cost: cost})
}

var (
	statesOn  = []string{"active", "alive", "up", "valid", "enabled", "true", "yes", "1", "ok", "installed"}
	statesOff = []string{"inactive", "dead", "down", "invalid", "disabled", "false", "no"}
)

// destination joins an address to its mask column. One that has a length already must agree with the column.
func (r *titledRows) destination(row []string) (string, error) {
	role := maskColumn
	if len(r.columns[wildcardColumn]) > 0 {
		role = wildcardColumn
	}
	destination, mask := r.cell(row, prefixColumn), r.cell(row, role)
	if len(r.columns[role]) > 0 && mask == "" && isAddress(destination) {
		return "", fmt.Errorf("%s has no mask or length; fill in the %s column", destination, format.Quote(r.titles[r.columns[role][0]]))
	}
	if _, isDefault := defaultKeyword(destination); isDefault || mask == "" {
		return destination, nil
	}
	address, _, hasLength := strings.Cut(destination, "/")
	joined := joinMask(address, mask, role == wildcardColumn)
	if !hasLength {
		return joined, nil
	}
	own, err := parsePrefix(destination)
	if other, _ := parsePrefix(joined); err == nil && own != other {
		err = fmt.Errorf("%s disagrees with its mask %s; correct one of them", destination, format.Quote(mask))
	}
	return destination, err
}

// cost ranks by distance, then by the sum of the metrics: Windows adds the interface's to the route's.
func (r *titledRows) cost(row []string) (cost uint64, err error) {
	for _, role := range []columnRole{distanceColumn, metricColumn} {
		cost = min(cost, 1<<24-1) << 40
		for _, place := range r.columns[role] {
			value := cellAt(row, place)
			n, ok := parseCost(value)
			if !ok {
				return 0, fmt.Errorf("%s %s is not a whole number from 0 to 4294967295; correct it, or name its column - in --columns", roleNames[role], format.Quote(value))
			}
			cost += n
		}
	}
	return cost, nil
}

// parseCost takes a whole number as a spreadsheet may write it, and no number as 0.
func parseCost(value string) (uint64, bool) {
	if value == "" || value == "-" {
		return 0, true
	}
	n, err := strconv.ParseFloat(value, 64)
	return uint64(n), err == nil && 0 <= n && n <= math.MaxUint32 && n == math.Trunc(n)
}

// nextHop chooses between the two columns that exports of real tables have.
func (r *titledRows) nextHop(row []string) string {
	gateway, device := r.cell(row, nextHopColumn), oneWord(r.cell(row, interfaceColumn))
	for _, place := range r.columns[nextHopColumn] {
		if cellAt(row, place) == gateway && titleKey(r.titles[place]) == "nexthoptype" {
			gateway = oneWord(gateway) // Azure's "Virtual network"
		}
	}
	if device == "" || gateway == "" {
		return cmp.Or(gateway, device)
	}
	switch strings.ToLower(gateway) {
	case "0.0.0.0", "::", "*", "-", "on-link", "attached", "connected", "direct", "directly connected":
		return device
	}
	addr, err := netip.ParseAddr(gateway)
	if err != nil || addr.Zone() != "" {
		return gateway
	}
	long := gateway + "%" + device
	if !addr.IsLinkLocalUnicast() {
		r.routes.set.gateways[long] = gateway
	}
	return long
}
