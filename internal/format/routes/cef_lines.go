package routes

import (
	"errors"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var (
	cefOpening = regexp.MustCompile(`(?i)^(IPv[46] CEF is enabled|[0-9a-f.:]+/\d+, (epoch|version) \d)`)
	// IOS-XR, the detail of IOS, and NX-OS each name the table in their own way.
	cefTable = regexp.MustCompile(`(?i)^(?:VRF(?: name)?:? +"?([^\s"]+?)"?:?|IPv[46] routes for table (\S+?)(/base)?)$`)
	cefSlot  = regexp.MustCompile(`(?i)^slot +\d+$`)
	// cefFraming is the time of day, the headings of the detail form, and NX-OS's legend and column titles.
	cefFraming = regexp.MustCompile(`(?i)^((Mon|Tue|Wed|Thu|Fri|Sat|Sun) \w{3} +\d|Load for five secs|Time source is|No time source|` +
		`IPv[46] CEF is enabled|\d+ prefixes|Table id|Database epoch|'\*' denotes|Prefix *\|)`)
	ciscoInterface = regexp.MustCompile(`^[A-Z][A-Za-z-]+\d[\w/.:]*$`)

	cefKinds = []string{"attached", "receive", "drop", "discard", "multicast", "broadcast", "nexthop", "recursive", "no"}
	// cefRemarks open what may follow a path: labels, and notes on it.
	cefRemarks = []string{"label", "push", "swap", "pop", "no-op", "vni:", "default"}

	errNotCEF = errors.New("the line is not PREFIX NEXTHOP [INTERFACE]; save the whole output of show ip cef")
)

func isCEFHeader(content string) bool {
	return content[0]|0x20 == 'p' && strings.EqualFold(singleSpaced(content), "Prefix Next Hop Interface")
}

// opensCEF recognises Cisco's output by first, the opening line of t: a heading, or a prefix with its path below it.
func opensCEF(t *format.Text, first format.Line) bool {
	if table := cefTable.FindStringSubmatch(first.Content); table != nil {
		return table[2] != ""
	}
	if isCEFHeader(first.Content) || cefOpening.MatchString(first.Content) {
		return true
	}
	second, found := secondLine(t)
	if !found || !isDestination(first.Content) {
		return false
	}
	words := format.AppendWords(nil, second.Content)
	if strings.EqualFold(words[0], "nexthop") { // ip route has this word too
		return len(words) > 1 && isAddress(words[1])
	}
	return isCEFKind(words[0]) || len(words) == 2 && isHostPrefix(words[0]) && ciscoInterface.MatchString(words[1]) && second.Indent > first.Indent
}

func isCEFRepair(word string) bool { return strings.EqualFold(strings.TrimRight(word, ":,"), "repair") }

func isCEFKind(word string) bool { return slices.Contains(cefKinds, strings.ToLower(word)) }

// isHostPrefix recognises a gateway as IOS-XR prints it.
func isHostPrefix(word string) bool {
	prefix, err := netip.ParsePrefix(word)
	return err == nil && prefix.IsSingleIP()
}

func isCEFGateway(word string) bool { return format.IsDigit(word[0]) || strings.Contains(word, ":") }

// parseCEFPath reads NEXTHOP [INTERFACE], or a phrase such as "attached to Vlan5".
func parseCEFPath(words []string) (p path, err error) {
	if len(words) > 1 && slices.Contains([]string{"nexthop", "recursive"}, strings.ToLower(words[0])) {
		words = words[1:]
	}
	if len(words) == 0 {
		return p, errNotCEF
	}
	first, rest := words[0], words[1:]
	if len(rest) > 1 && (strings.EqualFold(rest[0], "to") || strings.EqualFold(rest[0], "for")) {
		rest = rest[1:]
	}
	isRemark := func(word string) bool {
		return word[0] == '(' || word[0] == '<' || slices.Contains(cefRemarks, strings.ToLower(word))
	}
	if len(rest) > 0 && !isRemark(rest[0]) {
		p.device, rest = strings.TrimSuffix(rest[0], ","), rest[1:]
	}
	attached := strings.EqualFold(first, "attached")
	switch {
	case len(rest) > 0 && !isRemark(rest[0]), attached && p.device == "", isAddress(p.device):
		return p, errNotCEF
	case attached:
	case isCEFGateway(first):
		if isHostPrefix(first) {
			first, _, _ = strings.Cut(first, "/")
		}
		p.gateway, err = parseGateway(first)
		p.kind = first // all that there is to say of 0.0.0.0 with no interface
	default: // receive, drop: the interface beside them is not a way out
		p = path{kind: first}
	}
	return p, err
}
