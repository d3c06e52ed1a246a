package flows

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

var classBenchFormat = fileFormat{"classbench", isClassBench, readClassBench}

var classBenchSeparators = strings.NewReplacer(":", " ", ",", " ")

// isClassBench says whether a rule that starts with @ comes before any OpenFlow flow.
func isClassBench(t *format.Text, matcher Matcher) bool {
	for l := range t.Lines() {
		if !l.IsComment() && (l.Content[0] == '@' || !isFlowTitle(l, matcher)) {
			return l.Content[0] == '@'
		}
	}
	return false
}

// readClassBench reads five-tuple rules, of which the first that matches wins.
func readClassBench(t *format.Text, matcher Matcher, file *File, warn *format.Warnings) error {
	hasFlags := false
	var words []string
	err := t.Scan(func(l format.Line) error {
		if len(file.Flows) == 0 && l.Content[0] != '@' {
			warn.AtLine(l.Number, "skipped %s, which is not a rule", format.Quote(l.Content))
			return nil
		}
		words = format.AppendWords(words[:0], classBenchSeparators.Replace(l.Content[1:]))
		if l.Content[0] != '@' || len(words) < 7 || len(words) > 8 {
			return errors.New("not a ClassBench rule; write @SOURCE/LENGTH DESTINATION/LENGTH LOW : HIGH LOW : HIGH PROTOCOL/MASK")
		}
		if len(words) == 8 {
			if !matcher.IsMaskedNumber(words[7], 16) {
				return fmt.Errorf("%s is not TCP flags; write them as 0x0000/0x0200, or leave the column out", format.Quote(words[7]))
			}
			hasFlags = true
		}
		err := addFiveTuple(matcher, words)
		file.Flows = append(file.Flows, Flow{Line: l.Number, Match: matcher.EndFilter()})
		return err
	})
	for i := range file.Flows {
		file.Flows[i].Priority = len(file.Flows) - i
	}
	if hasFlags {
		warn.Summarise("the sixth column, TCP flags, is left out: rules match whatever the flags are")
	}
	return err
}

// addFiveTuple gives matcher the conditions of a rule.
func addFiveTuple(matcher Matcher, words []string) error {
	for _, column := range [...]struct{ field, word string }{{"ip_proto", words[6]}, {"ipv4_src", words[0]}, {"ipv4_dst", words[1]}} {
		if err := matcher.AddMasked(column.field, column.word); err != nil {
			return err
		}
	}
	for i, field := range [...]string{"l4_src", "l4_dst"} {
		low, high := words[2+2*i], words[3+2*i]
		first, firstErr := strconv.ParseUint(low, 10, 16)
		last, lastErr := strconv.ParseUint(high, 10, 16)
		if firstErr != nil || lastErr != nil || first > last {
			return fmt.Errorf("%s is not a port range; write two numbers from 0 to 65535, the lower first", format.Quote(low+" : "+high))
		}
		matcher.AddRange(field, first, last)
	}
	return nil
}
