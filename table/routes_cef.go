package table

import (
	"errors"
	"fmt"
	"net/netip"
	"strings"
)

func isCEFHeader(content string) bool {
	return content[0]|0x20 == 'p' && strings.EqualFold(strings.Join(strings.Fields(content), " "), "Prefix Next Hop Interface")
}

// readCEF reads the output of Cisco's show ip cef. A line without a prefix is one more path of the route above.
func readCEF(t *text, set *routeSet) error {
	var prefix netip.Prefix
	var from origin
	set.firstPathOnly = true // the listing does not show how the paths share the load
	return t.scan(func(l line) (err error) {
		if isCEFHeader(l.content) || l.isPrompt() || isCSVPadding(l.content) {
			return nil
		}
		words := appendWords(nil, l.content)
		continues := isAddress(words[0]) || strings.EqualFold(words[0], "attached")
		if continues && !prefix.IsValid() {
			return errors.New("this path belongs to no prefix; write PREFIX/LENGTH before it")
		}
		if !continues {
			if prefix, err = parsePrefix(strings.TrimSuffix(words[0], "*")); err != nil {
				return err
			}
			from, words = origin{line: l.number}, words[1:]
		}
		if strings.EqualFold(strings.Join(words, " "), "no route") {
			return nil // printed for 0.0.0.0/0 when there is no default
		}
		hop, err := cefNextHop(words)
		if err != nil {
			return err
		}
		if continues {
			set.offerEqual(prefix, []weightedHop{{hop, 1}}, from)
		} else if !set.offer(prefix, []weightedHop{{hop, 1}}, from) {
			return fmt.Errorf("%s is listed a second time, as when several routers or VRFs share a file; keep the output of one show ip cef", prefix)
		}
		return nil
	})
}

func cefNextHop(words []string) (string, error) {
	// Older releases print the missing default as "drop Null0 (default route handler entry)".
	if len(words) > 2 && words[2][0] == '(' {
		words = words[:2]
	}
	attached := len(words) > 0 && strings.EqualFold(words[0], "attached")
	if len(words) == 0 || len(words) > 2 || attached && len(words) == 1 || len(words) == 2 && isAddress(words[1]) {
		return "", errors.New("the line is not PREFIX NEXTHOP [INTERFACE]; save the whole output of show ip cef")
	}
	var p path
	if len(words) == 2 {
		p.device = words[1]
	}
	switch first := words[0]; {
	case attached:
	case '0' <= first[0] && first[0] <= '9' || strings.Contains(first, ":"):
		var err error
		if p.gateway, err = parseGateway(first); err != nil {
			return "", err
		}
	default: // receive, drop: the interface beside them is not a way out
		p = path{kind: first}
	}
	return p.nextHop(), checkNextHop(p.nextHop())
}
