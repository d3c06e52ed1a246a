package groups

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/format"
	"fsngen/internal/format/ofctl"
)

const anyGroup = "4294967295" // how some dumps print that no group is watched

// writtenGroup is a group whose ports have no numbers yet.
type writtenGroup struct {
	Group
	hasID, hasType bool
	watches        []string // beside Buckets: the watch_port as written, or ""
	links          []uint32 // the groups that its buckets output to or watch
	watchesGroup   bool
	toNextHops     bool // its outputs name next hops, not ports
}

func parseGroupLine(l format.Line, warn *format.Warnings) (writtenGroup, error) {
	group := writtenGroup{Group: Group{Line: l.Number}, toNextHops: strings.HasSuffix(l.Content, format.NextHopsMark)}
	content := format.CutComment(l.Content)
	if !ofctl.IsBalanced(content) {
		return group, errors.New("a quote or a parenthesis has no partner; add it, and keep each group on one line")
	}
	settings, buckets := splitBuckets(content)
	for name, value := range ofctl.EachAction(settings) {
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
		if len(group.outputs(i)) > 1 {
			warn.AtLine(l.Number, "bucket %d has several outputs, and only the last counts; give each a bucket of its own, in a group of type all", i+1)
		}
	}
	return group, nil
}

// splitBuckets cuts a line at each "bucket=".
func splitBuckets(content string) (settings string, buckets []string) {
	var parts []string
	start := 0
	for rest := content; rest != ""; {
		name, after := ofctl.CutName(rest)
		if inside, signed := ofctl.CutSign(after); signed && name == "bucket" {
			parts = append(parts, content[start:len(content)-len(rest)])
			start, rest = len(content)-len(inside), inside
		} else {
			_, rest = ofctl.CutArgument(after)
		}
	}
	parts = append(parts, content[start:])
	return parts[0], parts[1:]
}

func (g *writtenGroup) setTerm(name, value string, warn *format.Warnings) (err error) {
	switch name {
	case "group_id":
		if g.hasID {
			return errors.New("group_id comes twice; put each group on a line of its own")
		}
		g.ID, err = ofctl.ParseGroupID(value)
		g.hasID = true
	case "type":
		g.Type, err = parseGroupType(value)
		g.hasType = true
	case "selection_method":
		if g.Method = strings.ToLower(value); !slices.Contains([]string{"hash", "dp_hash", "round_robin"}, g.Method) {
			return fmt.Errorf("selection_method cannot be %s; write hash, dp_hash or round_robin", format.Quote(value))
		}
	case "fields":
		warn.AtLine(g.Line, "fields is ignored: every select group uses the same flow hash")
	case "add", "selection_method_param": // the parameter tunes a hash that is Open vSwitch's own
	case "modify", "add_or_mod", "delete", "insert_bucket", "remove_bucket", "command_bucket_id":
		return fmt.Errorf("%s changes groups that a switch already has; apply the file to a switch and give its dump-groups output", name)
	case "ref_count", "packet_count", "duration":
		return errors.New("these are a group's statistics; give the output of dump-groups, not of dump-group-stats")
	default:
		if name != "" || value != "" {
			return fmt.Errorf("%s is not a setting of a group; write group_id=N,type=TYPE,bucket=actions=..., as for ovs-ofctl add-groups", format.Quote(name))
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
	case g.Method != "" && g.Type != Select:
		return fmt.Errorf("group %d is of type %s, which has no selection_method; take that out, or write type=select", g.ID, TypeNames[g.Type])
	case g.Type == Indirect && buckets != 1:
		return fmt.Errorf("indirect group %d has %s; give it exactly one", g.ID, format.Counted(buckets, "bucket"))
	}
	return nil
}

// addBucket takes a bucket's settings from wherever they stand, as ovs-ofctl does. The rest are its actions.
func (g *writtenGroup) addBucket(text string) (err error) {
	bucket, watch := Bucket{Weight: 1}, ""
	var actions strings.Builder
	for rest := text; rest != "" && err == nil; {
		name, after := ofctl.CutName(rest)
		if inside, signed := ofctl.CutSign(after); signed && (name == "actions" || name == "action") {
			rest = "," + inside
			continue
		}
		value, after := ofctl.CutArgument(after)
		switch name {
		case "bucket_id":
		case "weight":
			bucket.Weight, err = ofctl.ParseSetting(name, value)
		case "watch_port":
			watch, err = parseWatchPort(value)
		case "watch_group":
			if value != anyGroup && !strings.EqualFold(value, "any") {
				g.watchesGroup, err = true, g.link(value)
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
	if g.Type == FastFailover && watch == "" && !g.watchesGroup {
		return errors.New("a fast-failover bucket needs a port to watch; add watch_port:PORT")
	}
	if g.Type != Select {
		bucket.Weight = 1
	}
	bucket.Actions = strings.Trim(actions.String(), ", \t")
	g.Buckets, g.watches = append(g.Buckets, bucket), append(g.watches, watch)
	return g.linkActions(bucket.Actions)
}

func (g *writtenGroup) linkActions(actions string) error {
	for name, argument := range ofctl.EachAction(actions) {
		if name == "group" {
			if err := g.link(argument); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *writtenGroup) link(text string) error {
	id, err := ofctl.ParseGroupID(text)
	g.links = append(g.links, id)
	return err
}

// parseWatchPort checks a watch_port, and returns "" for one that watches nothing.
func parseWatchPort(text string) (string, error) {
	switch number, name, err := ofctl.ParsePort(text); {
	case err != nil:
		return "", err
	case number == ofctl.AnyPort:
		return "", nil
	case number == 0 && name == "":
		return "", errors.New("watch_port cannot be 0; ports are numbered from 1")
	}
	return text, nil
}

func parseGroupType(text string) (Type, error) {
	name := strings.ToLower(text)
	if name == "fast_failover" {
		return FastFailover, nil
	}
	if at := slices.Index(TypeNames[:], name); at >= 0 {
		return Type(at), nil
	}
	return 0, fmt.Errorf("type cannot be %s; write all, select, indirect or ff", format.Quote(text))
}
