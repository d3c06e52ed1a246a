package routes

import (
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var csvFormat = fileFormat{
	name: "csv",
	byHeading: func(h *heading) reader {
		layout, ok := csvHeader(h.line)
		return readerIf(ok, layout.read)
	},
	byRoute: func(r firstRoute) reader {
		layout, ok := csvWithoutHeader(r.line)
		return readerIf(ok && !isPlainRoute(r), layout.read) // a plain next hop may hold commas and quotes
	},
}

const csvSeparators = ",;\t|"

// csvLayout is how one CSV file is laid out.
type csvLayout struct {
	separator byte
	header    []string // nil if there is none
	columns   columns
}

// csvHeader recognises a row that names a prefix column.
func csvHeader(l format.Line) (csvLayout, bool) {
	for _, separator := range []byte(csvSeparators) {
		// A header looks like a comment when its first column is numbered "#", or is empty before a semicolon.
		if l.IsComment() && !strings.HasPrefix(strings.TrimPrefix(l.Content, "#"), string(separator)) {
			continue
		}
		cells, _, err := format.AppendCells(nil, l.Content, separator)
		if err != nil || len(cells) == 1 && l.Content[0] != '"' || slices.ContainsFunc(cells, isData) {
			continue
		}
		header := format.WithoutTrailingEmpty(cells)
		layout := csvLayout{separator, header, columnsOf(header)}
		if layout.columns[prefixColumn] != 0 && (!l.IsComment() || layout.namesAnswer() && separator != '\t' && !strings.HasPrefix(l.Content, "; ")) {
			return layout, true
		}
	}
	return csvLayout{}, false
}

// isData recognises a cell that no header has: a destination, or a field of a flow rule.
func isData(cell string) bool {
	words := format.AppendWords(nil, cell)
	return len(words) > 0 && (isDestination(words[0]) || strings.Contains(words[0], "="))
}

func (c csvLayout) namesAnswer() bool {
	return c.columns[nextHopColumn] != 0 || c.columns[interfaceColumn] != 0
}

// csvWithoutHeader recognises a row whose first cell is a destination.
func csvWithoutHeader(l format.Line) (csvLayout, bool) {
	for _, separator := range []byte(csvSeparators) {
		cells, _, err := format.AppendCells(nil, l.Content, separator)
		if err == nil && isDestination(cells[0]) {
			return csvLayout{separator: separator, columns: columns{prefixColumn: 1}}, true
		}
	}
	return csvLayout{}, false
}

// csvReader is the state of reading one file.
type csvReader struct {
	csvLayout
	routes    *writtenRoutes
	table     string
	tableLine int
}

func (c csvLayout) read(t *format.Text, set *routeSet) error {
	r := csvReader{csvLayout: c, routes: newWrittenRoutes(t, set)}
	t.Tidy = nil // the cells keep their quotes
	var cells []string
	taken, awaitsHeader := 0, c.header != nil
	err := t.ScanWithComments(func(l format.Line) error {
		if l.Start < taken || !awaitsHeader && r.isNotARow(l) {
			return nil
		}
		var length int
		var err error
		if cells, length, err = format.AppendCells(cells[:0], t.Body[l.Start:], c.separator); err != nil {
			return err
		}
		taken = l.Start + length
		row := format.WithoutTrailingEmpty(cells)
		switch {
		case awaitsHeader:
			awaitsHeader = false
			return r.takeHeader(row, l.Number)
		case len(row) == 0, slices.Equal(row, r.header), strings.HasPrefix(row[0], "#"):
			return nil
		case r.header == nil:
			return r.takeUnnamedRow(row, l.Number)
		}
		return r.takeNamedRow(row, l.Number)
	})
	if r.routes.finish(); r.namesAnswer() && r.routes.withHop == 0 && r.routes.withoutHop > 0 {
		set.Summarise("the next hop column is empty; each prefix itself is the answer")
	}
	return err
}

func (r *csvReader) isNotARow(l format.Line) bool {
	if l.Content[0] == ';' && r.separator == ';' && r.columns[prefixColumn] > 1 {
		// Not a comment but an empty first cell, if the line is otherwise shaped like a row.
		return strings.Count(l.Content, ";") < r.columns[prefixColumn]-1 || !strings.ContainsAny(l.Content, "0123456789:") && !strings.Contains(strings.ToLower(l.Content), "default")
	}
	return l.IsComment()
}

// takeHeader reads the header again from the file, where it still has any empty cells before a leading tab.
func (r *csvReader) takeHeader(row []string, line int) error {
	r.header = slices.Clone(row)
	r.columns = columnsOf(row)
	if r.namesAnswer() {
		return nil
	}
	var spare []int
	for i, heading := range row {
		if heading != "" && heading != "#" && !slices.Contains(r.columns[prefixColumn:], i+1) {
			spare = append(spare, i)
		}
	}
	switch len(spare) {
	case 0:
	case 1:
		r.columns[nextHopColumn] = spare[0] + 1
		r.routes.set.AtLine(line, "no column is named nexthop; %s is used", format.Quote(row[spare[0]]))
	default:
		return fmt.Errorf("no column is named as the next hop; rename the one that is, %s or another, to nexthop", format.Quote(row[spare[0]]))
	}
	return nil
}

func (r *csvReader) takeNamedRow(row []string, line int) error {
	if len(row) > len(r.header) {
		if row = withoutComment(row, len(r.header)-1); len(row) > len(r.header) {
			return fmt.Errorf("the row has %d cells and the header %d; name every column, and quote a cell that holds %q", len(row), len(r.header), r.separator)
		}
	}
	cell := func(role columnRole) string {
		value, _, _ := strings.Cut(r.columns.cell(row, role), " #")
		return strings.TrimSpace(value)
	}
	if r.tableLine == 0 {
		r.table, r.tableLine = cell(tableColumn), line
	}
	if table := cell(tableColumn); table != r.table {
		return fmt.Errorf("this row is in table or VRF %s and line %d is in %s; keep the rows of one", format.Quote(table), r.tableLine, format.Quote(r.table))
	}
	destination, mask := cell(prefixColumn), cell(maskColumn)
	if r.columns[maskColumn] != 0 && mask == "" && isAddress(destination) {
		return fmt.Errorf("%s has no mask or length; fill in the %s column", destination, format.Quote(r.header[r.columns[maskColumn]-1]))
	}
	destination, err := withMask(destination, mask)
	if err != nil {
		return err
	}
	return r.routes.add(destination, gatewayOrInterface(cell(nextHopColumn), cell(interfaceColumn)), line)
}

// takeUnnamedRow reads PREFIX[,NEXTHOP], ADDRESS,NETMASK[,NEXTHOP] or ADDRESS,LENGTH,NEXTHOP.
func (r *csvReader) takeUnnamedRow(row []string, line int) error {
	row = withoutComment(row, 0)
	destination, rest := row[0], row[1:]
	isLength := len(rest) == 2 && isAddress(destination) && rest[0] != "" && strings.Trim(rest[0], "/0123456789") == ""
	if isLength || len(rest) > 0 && isNetmaskOf(destination, rest[0]) {
		destination, rest = destination+"/"+strings.TrimPrefix(rest[0], "/"), rest[1:]
	}
	switch len(rest) {
	case 0:
		return r.routes.add(destination, "", line)
	case 1:
		return r.routes.add(destination, rest[0], line)
	}
	return fmt.Errorf("the row has %d cells and nothing says which is the next hop; add a header row that names the prefix and nexthop columns", len(row))
}

// withoutComment cuts row at a comment that starts in the cell at from, or a later one.
func withoutComment(row []string, from int) []string {
	for i := from; i < len(row); i++ {
		if value, _, found := strings.Cut(row[i], " #"); found {
			row[i] = strings.TrimSpace(value)
			return row[:i+1]
		}
		if i > max(from, 1) && strings.HasPrefix(row[i], "#") { // in the second cell it may be meant as a next hop
			return format.WithoutTrailingEmpty(row[:i])
		}
	}
	return row
}

// withMask joins a destination to its mask column. One that has a length already must agree with the column.
func withMask(destination, mask string) (string, error) {
	if _, isDefault := defaultKeyword(destination); isDefault || mask == "" {
		return destination, nil
	}
	address, _, hasLength := strings.Cut(destination, "/")
	joined := address + "/" + strings.TrimPrefix(mask, "/")
	if !hasLength {
		return joined, nil
	}
	own, err := parsePrefix(destination)
	if other, _ := parsePrefix(joined); err == nil && own != other {
		err = fmt.Errorf("%s disagrees with its mask %s; correct one of them", destination, format.Quote(mask))
	}
	return destination, err
}

// gatewayOrInterface chooses between the two columns that exports of real tables have.
func gatewayOrInterface(gateway, device string) string {
	if device == "" || gateway == "" {
		return cmp.Or(gateway, device)
	}
	switch strings.ToLower(gateway) {
	case "0.0.0.0", "::", "*", "-", "on-link", "attached", "connected", "direct", "directly connected":
		return device
	}
	if addr, err := netip.ParseAddr(gateway); err == nil && addr.IsLinkLocalUnicast() && addr.Zone() == "" {
		return gateway + "%" + device
	}
	return gateway
}
