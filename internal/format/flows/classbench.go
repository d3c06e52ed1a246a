package table

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

var classBenchSeparators = strings.NewReplacer(":", " ", ",", " ")

// isClassBench says whether a rule that starts with @ comes before any OpenFlow flow.
func isClassBench(t *text) bool {
	for l := range t.lines() {
		if !l.isComment() && (l.content[0] == '@' || !isFlowTitle(l)) {
			return l.content[0] == '@'
		}
	}
	return false
}

// readClassBench reads five-tuple rules, of which the first that matches wins.
func readClassBench(t *text, file *FlowFile, warn *warnings) error {
	hasFlags := false
	var words []string
	err := t.scan(func(l line) error {
		if len(file.Flows) == 0 && l.content[0] != '@' {
			warn.atLine(l.number, "skipped %s, which is not a rule", quote(l.content))
			return nil
		}
		words = appendWords(words[:0], classBenchSeparators.Replace(l.content[1:]))
		if l.content[0] != '@' || len(words) < 7 || len(words) > 8 {
			return errors.New("not a ClassBench rule; write @SOURCE/LENGTH DESTINATION/LENGTH LOW : HIGH LOW : HIGH PROTOCOL/MASK")
		}
		if len(words) == 8 {
			if _, _, ok := parseMasked(words[7], inHex, 16); !ok {
				return fmt.Errorf("%s is not TCP flags; write them as 0x0000/0x0200, or leave the column out", quote(words[7]))
			}
			hasFlags = true
		}
		matches, err := classBenchMatches(words)
		file.Flows = append(file.Flows, Flow{Line: l.number, Matches: matches})
		return err
	})
	for i := range file.Flows {
		file.Flows[i].Priority = len(file.Flows) - i
	}
	if hasFlags {
		warn.summarise("the sixth column, TCP flags, is left out: rules match whatever the flags are")
	}
	return err
}

func classBenchMatches(words []string) ([]Match, error) {
	matches := make([]Match, 0, 5)
	for i, field := range [...]Field{IPProto, IPv4Src, IPv4Dst} {
		word := [...]string{words[6], words[0], words[1]}[i]
		value, mask, ok := parseMasked(word, notations[field], field.Bits())
		if !ok {
			return nil, fmt.Errorf("%s cannot be %s; write %s", field, quote(word), expectedValue(notations[field], field.Bits()))
		}
		if !mask.IsZero() {
			matches = append(matches, Match{Field: field, Value: value, Mask: mask})
		}
	}
	for i, field := range [...]Field{L4Src, L4Dst} {
		low, high := words[2+2*i], words[3+2*i]
		first, firstErr := strconv.ParseUint(low, 10, 16)
		last, lastErr := strconv.ParseUint(high, 10, 16)
		switch span := last - first; {
		case firstErr != nil || lastErr != nil || first > last:
			return nil, fmt.Errorf("%s is not a port range; write two numbers from 0 to 65535, the lower first", quote(low+" : "+high))
		case span == 0xffff:
		case span&(span+1) == 0 && first&span == 0:
			matches = append(matches, Match{Field: field, Value: Number(first), Mask: Number(0xffff &^ span)})
		default:
			matches = append(matches, Match{Field: field, Value: Number(first), Last: Number(last)})
		}
	}
	return matches, nil
}

// parseClassBenchHeader reads the first five columns of a line of a trace.
func parseClassBenchHeader(rest string) (Header, error) {
	var h Header
	for _, field := range [...]Field{IPv4Src, IPv4Dst, L4Src, L4Dst, IPProto} {
		var word string
		word, rest = cutKey(rest)
		n, err := strconv.ParseUint(word, 10, field.Bits())
		if err != nil {
			return Header{}, fmt.Errorf("%s cannot be %s; a ClassBench header is five decimal numbers: source, destination, source port, destination port, protocol",
				field, quote(word))
		}
		h[field] = Number(n)
	}
	h[EthType] = Number(0x0800)
	if source, destination, ok := h.transportPorts(); ok {
		h[source], h[destination] = h[L4Src], h[L4Dst]
	}
	return h, nil
}
