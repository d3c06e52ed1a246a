package labels

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"fsngen/internal/format"
)

// maxLabelLines has room for every label and every route.
const maxLabelLines = 1 << 21

var errNotLabels = errors.New("not a line of a label table; write swap IN OUT PORT, push ROUTE LABEL:TTL..., or threshold TTL")

// Read reads a label table from r, which messages call name. Every error is a *format.Error.
func Read(r io.Reader, name string, limits Limits) (*File, error) {
	t, err := format.ReadEntries(r, name, maxLabelLines, "labels")
	if err != nil {
		return nil, err
	}
	file, firstLine := &File{Threshold: limits.DefaultThreshold}, map[string]int{}
	firstTitle := 0
	err = t.Scan(func(l format.Line) error {
		content, _, _ := strings.Cut(strings.ToLower(l.Content), "#")
		words := strings.FieldsFunc(content, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`,;"`, r) })
		if len(words) == 0 {
			return nil
		}
		if len(firstLine) == 0 && isLabelTitle(words) {
			firstTitle = cmp.Or(firstTitle, l.Number)
			return nil
		}
		subject, err := file.parseLine(words, limits)
		if err != nil {
			return t.Fault(l.Number, err.Error())
		}
		if first := firstLine[subject]; first != 0 {
			return t.Fault(l.Number, fmt.Sprintf("%s is on line %d too; keep one", subject, first))
		}
		firstLine[subject] = l.Number
		return nil
	})
	if err == nil && len(firstLine) == 0 && firstTitle > 0 {
		err = t.Locate(firstTitle, errNotLabels)
	}
	if err != nil {
		return nil, err
	}
	return file, nil
}

// parseLine adds a line to the table, and says what it was about.
func (f *File) parseLine(words []string, limits Limits) (subject string, err error) {
	number := func(word, what string, low, high uint64) uint32 {
		value, parseErr := strconv.ParseUint(word, 10, 32)
		if err == nil && (parseErr != nil || value < low || value > high) {
			err = fmt.Errorf("%s is not a %s; give a number from %d to %d", format.Quote(word), what, low, high)
		}
		return uint32(value)
	}
	label := func(word string) uint32 { return number(word, "label", limits.FirstLabel, limits.LastLabel) }
	switch {
	case words[0] == "threshold" && len(words) == 2:
		f.Threshold = int(number(words[1], "threshold", 0, 254))
		return "the threshold", err
	case words[0] == "swap" && len(words) == 4:
		swap := Swap{label(words[1]), label(words[2]), number(words[3], "port", 1, limits.LastPort)}
		f.Swaps = append(f.Swaps, swap)
		return fmt.Sprint("label ", swap.In), err
	case words[0] == "push" && len(words) > 2+limits.StackDepth:
		return "", fmt.Errorf("the stack has %d labels, and the limit is %d; plan with --max-stack", len(words)-2, limits.StackDepth)
	case words[0] == "push" && len(words) > 2:
		push := Push{Route: number(words[1], "route", 0, limits.Routes-1)}
		for _, word := range words[2:] {
			name, ttl, whole := strings.Cut(word, ":")
			if !whole {
				return "", fmt.Errorf("%s has no TTL; write LABEL:TTL", format.Quote(word))
			}
			push.Stack = append(push.Stack, Segment{Label: label(name), TTL: uint8(number(ttl, "TTL", 0, 255))})
		}
		f.Pushes = append(f.Pushes, push)
		return fmt.Sprint("route ", push.Route), err
	}
	return "", errNotLabels
}

// isLabelTitle says whether the words are prose. A mistyped entry still ends in a number, or has several.
func isLabelTitle(words []string) bool {
	numbers := 0
	for _, word := range words {
		if format.IsDigit(word[0]) {
			numbers++
		}
	}
	return numbers < 2 && !format.IsDigit(words[len(words)-1][0]) && !slices.Contains([]string{"threshold", "swap", "push"}, words[0])
}
