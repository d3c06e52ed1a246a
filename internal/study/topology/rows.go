package topology

import (
	"encoding/csv"
	"iter"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

const separators = ",;|\t"

var (
	cellWord    = regexp.MustCompile(`"[^"]*"|\S+`)
	sourceTitle = regexp.MustCompile(`(?i)^(source|src|from)[ _]?(node)?[ _]?(id)?$`)
	targetTitle = regexp.MustCompile(`(?i)^(target|dst|dest|destination|to)[ _]?(node)?[ _]?(id)?$`)
	// These could be ids as well.
	looseSource = regexp.MustCompile(`(?i)^(source|src|from|local|origin|ingress)([ _-]?(node|switch|router|device|host|site))?([ _-]?(id|name))?$`)
	looseTarget = regexp.MustCompile(`(?i)^(target|dst|dest|destination|to|remote|egress)([ _-]?(node|switch|router|device|host|site))?([ _-]?(id|name))?$`)
)

// Row is a line of a list of nodes.
type Row struct {
	Line int
	Text string
}

// Rows yields the lines of text that are neither comments nor a spreadsheet's padding.
func Rows(text string) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if line = strings.TrimSpace(withoutComment(line)); !format.IsPadding(line) && !yield(Row{number, line}) {
				return
			}
		}
	}
}

// withoutComment cuts at a # that opens a word, unless it is in a quoted cell.
func withoutComment(line string) string {
	if !strings.Contains(line, "#") {
		return line
	}
	quoted := false
	for i := range len(line) {
		switch {
		case line[i] == '"' && (quoted || i == 0 || strings.IndexByte(separators+` "`, line[i-1]) >= 0):
			quoted = !quoted
		case line[i] == '#' && !quoted && (i == 0 || line[i-1] == ' ' || line[i-1] == '\t'):
			return line[:i]
		}
	}
	return line
}

// Cells splits the row at the first kind of separator that it has, or else at spaces.
func (r Row) Cells() []string { return splitCells(r.Text, r.separator()) }

func (r Row) separator() rune {
	if at := strings.IndexAny(r.Text, separators); at >= 0 {
		return rune(r.Text[at])
	}
	return 0
}

func splitCells(line string, separator rune) (cells []string) {
	switch separated, quoted := strings.ContainsRune(line, separator), strings.Contains(line, `"`); {
	case separated && (quoted || separator == '\t' && strings.Contains(line, "\t ")):
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, true
		cells, _ = reader.Read() // a line without cells is refused by the caller
	case separated && separator == '\t':
		cells = strings.FieldsFunc(line, func(c rune) bool { return c == '\t' }) // several may align a column
	case separated:
		cells = strings.Split(line, string(separator))
	case quoted:
		cells = cellWord.FindAllString(line, -1)
	default:
		cells = strings.FieldsFunc(line, func(c rune) bool { return c == ' ' || c == '\t' || c == '\f' })
	}
	for i := range cells {
		cells[i] = strings.Trim(strings.TrimSpace(cells[i]), "\" \t")
	}
	return cells
}

// TitledEnds finds the columns that a row of titles gives to a link's or a route's two ends.
// The caller must rule out that the cells are ids.
func TitledEnds(cells []string) (source, target int, found bool) {
	return findEnds(cells, looseSource, looseTarget)
}

func findEnds(cells []string, sourceName, targetName *regexp.Regexp) (source, target int, found bool) {
	if source = slices.IndexFunc(cells, sourceName.MatchString); source >= 0 {
		target = slices.IndexFunc(cells, targetName.MatchString)
	}
	return source, target, source >= 0 && target >= 0
}
