package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const (
	lastGroupID = 0xffffff00
	anyGroup    = "4294967295" // how some dumps print that no group is watched
)

// writtenGroup is a group whose ports have no numbers yet.
type writtenGroup struct {
	Group
	hasID, hasType bool
	method         string
	watches        []string // beside Buckets: the watch_port as written, or ""
	links          []uint32 // the groups that its buckets output to or watch
	toNextHops     bool     // its outputs name next hops, not ports
}

func parseGroupLine(l line, warn *warnings) (writtenGroup, error) {
	group := writtenGroup{Group: Group{Line: l.number}, toNextHops: strings.HasSuffix(l.content, nextHopsMark)}
	content := cutFlowComment(l.content)
	if !isBalanced(content) {
		return group, errors.New("a quote or a parenthesis has no partner; add it, and keep each group on one line")
	}
	settings, buckets := splitBuckets(content)
	for name, value := range eachAction(settings) {
		if err := group.setTerm(name, value, warn); err != nil {
			return group, err
		}
	}
	if err := group.checkSettings(len(buckets)); err != nil {
		return group, err
	}
	for i, bucket := range buckets {
		if err := group.addBucket(bucket); err != nil {
			return group, fmt.Errorf("group %d, bucket %d: %w", group.ID, i+1, err)
		}
	}
	return group, nil
}

func isBalanced(s string) bool {
	depth, quoted := 0, false
	for i := 0; i < len(s) && depth >= 0; i++ {
		switch {
		// An escaped quote inside a name would be taken for its end, and the terms after it for a name.
		case quoted && strings.HasPrefix(s[i:], `\"`) && i+2 < len(s) && !isTermSeparator(s[i+2]) && s[i+2] != ')':
			return false
		case s[i] == '"':
			quoted = !quoted
		case s[i] == '(' && !quoted:
			depth++
		case s[i] == ')' && !quoted:
			depth--
		}
	}
	return depth == 0 && !quoted
}

// splitBuckets cuts a line at each "bucket=".
func splitBuckets(content string) (settings string, buckets []string) {
	var parts []string
	start := 0
	for rest := content; rest != ""; {
		name, after := cutName(rest)
		if inside, signed := cutSign(after); signed && name == "bucket" {
			parts = append(parts, content[start:len(content)-len(rest)])
			start, rest = len(content)-len(inside), inside
		} else {
			_, rest = cutArgument(after)
		}
	}
	parts = append(parts, content[start:])
	return parts[0], parts[1:]
}

func (g *writtenGroup) setTerm(name, value string, warn *warnings) (err error) {
	switch name {
	case "group_id":
		if g.hasID {
			return errors.New("group_id comes twice; put each group on a line of its own")
		}
		g.ID, err = parseGroupID(value)
		g.hasID = true
	case "type":
		g.Type, err = parseGroupType(value)
		g.hasType = true
	case "selection_method":
		if g.method = strings.ToLower(value); !slices.Contains([]string{"hash", "dp_hash", "round_robin"}, g.method) {
			return fmt.Errorf("selection_method cannot be %s; write hash, dp_hash or round_robin", quote(value))
		}
	case "fields":
		warn.atLine(g.Line, "fields is ignored: every select group uses the same flow hash")
	case "add", "selection_method_param": // the parameter tunes a hash that is Open vSwitch's own
	case "modify", "add_or_mod", "delete", "insert_bucket", "remove_bucket", "command_bucket_id":
		return fmt.Errorf("%s changes groups that a switch already has; apply the file to a switch and give its dump-groups output", name)
	case "ref_count", "packet_count", "duration":
		return errors.New("these are a group's statistics; give the output of dump-groups, not of dump-group-stats")
	default:
		if name != "" || value != "" {
			return fmt.Errorf("%s is not a setting of a group; write group_id=N,type=TYPE,bucket=actions=..., as for ovs-ofctl add-groups", quote(name))
		}
	}
	return err
}

func (g *writtenGroup) checkSettings(buckets int) error {
	switch {
	case !g.hasID:
		return errors.New("the line has no group_id; start it with group_id=N, and keep each group on one line")
	case !g.hasType:
		return fmt.Errorf("group %d has no type; write type=all, select, indirect or ff before its buckets", g.ID)
	case g.method != "" && g.Type != GroupSelect:
		return fmt.Errorf("group %d is of type %s, which has no selection_method; take that out, or write type=select", g.ID, g.Type)
	case g.Type == GroupIndirect && buckets != 1:
		return fmt.Errorf("indirect group %d has %s; give it exactly one", g.ID, counted(buckets, "bucket"))
	}
	return nil
}

// addBucket takes a bucket's settings from wherever they stand, as ovs-ofctl does. The rest are its actions.
func (g *writtenGroup) addBucket(text string) (err error) {
	bucket, watch := Bucket{Weight: 1}, ""
	var actions strings.Builder
	for rest := text; rest != "" && err == nil; {
		name, after := cutName(rest)
		if inside, signed := cutSign(after); signed && (name == "actions" || name == "action") {
			rest = "," + inside
			continue
		}
		value, after := cutArgument(after)
		switch name {
		case "bucket_id":
		case "weight":
			bucket.Weight, err = parseSetting(name, value)
		case "watch_port":
			watch, err = parseWatchPort(value)
		case "watch_group":
			if value != anyGroup && !strings.EqualFold(value, "any") {
				err = g.link(value)
			}
		case "group_id", "type", "selection_method", "bucket":
			err = fmt.Errorf("%s is out of place; write group_id=N,type=TYPE and then each bucket=..., one group a line", name)
		default:
			actions.WriteString(rest[:len(rest)-len(after)])
		}
		rest = after
	}
	if err != nil {
		return err
	}
	if g.Type == GroupFastFailover && watch == "" && len(g.links) == 0 {
		return errors.New("a fast-failover bucket needs a port to watch; add watch_port:PORT")
	}
	if g.Type != GroupSelect {
		bucket.Weight = 1
	}
	bucket.Actions = strings.Trim(actions.String(), ", \t")
	g.Buckets, g.watches = append(g.Buckets, bucket), append(g.watches, watch)
	return g.linkActions(bucket.Actions)
}

func (g *writtenGroup) linkActions(actions string) error {
	for name, argument := range eachAction(actions) {
		if name == "group" {
			if err := g.link(argument); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *writtenGroup) link(text string) error {
	id, err := parseGroupID(text)
	g.links = append(g.links, id)
	return err
}

// parseWatchPort checks a watch_port, and returns "" for one that watches nothing.
func parseWatchPort(text string) (string, error) {
	switch number, name, err := parsePort(text); {
	case err != nil:
		return "", err
	case number == anyPort:
		return "", nil
	case number == 0 && name == "":
		return "", errors.New("watch_port cannot be 0; ports are numbered from 1")
	}
	return text, nil
}

func parseGroupID(text string) (uint32, error) {
	id, err := strconv.ParseUint(text, 0, 32)
	if err != nil || id > lastGroupID {
		return 0, fmt.Errorf("%s is not a group id; write a number from 0 to %d", quote(text), uint32(lastGroupID))
	}
	return uint32(id), nil
}

func parseGroupType(text string) (GroupType, error) {
	name := strings.ToLower(text)
	if name == "fast_failover" {
		return GroupFastFailover, nil
	}
	if at := slices.Index(groupTypeNames[:], name); at >= 0 {
		return GroupType(at), nil
	}
	return 0, fmt.Errorf("type cannot be %s; write all, select, indirect or ff", quote(text))
}
