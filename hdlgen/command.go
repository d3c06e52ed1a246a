package hdlgen

import (
	"fmt"
	"strings"

	"fsngen/constraints"
)

// Command is the command line that makes the design again, from within its folder.
func (d *Design) Command() string {
	c, defaults := d.Config, DefaultConfig()
	words := []string{"fsngen"}
	flag := func(name string, value, usual any) {
		if value != usual {
			words = append(words, fmt.Sprintf("--%s %v", name, value))
		}
	}
	flag("name", c.Name, defaults.Name)
	flag("board", c.Board, nil)
	flag("stages", c.Stages, 0)
	flag("stride", c.Stride, 0)
	flag("initial-bits", c.InitialBits, 0)
	flag("families", strings.Join(c.Families, ","), "")
	flag("ipv4-routes", c.IPv4Routes, 0)
	flag("ipv6-routes", c.IPv6Routes, 0)
	flag("lookup-clocks", c.LookupClocks, 0)
	flag("headroom", c.Headroom, defaults.Headroom)
	flag("user-bits", c.UserBits, defaults.UserBits)
	flag("blocks", strings.Join(c.Blocks, ","), "")
	flag("eta", c.Eta, defaults.Eta)
	flag("rfc6052", c.RFC6052, defaults.RFC6052)
	fields := make([]string, len(c.Fields))
	for i, field := range c.Fields {
		fields[i] = field.String()
	}
	flag("fields", strings.Join(fields, ","), "")
	flag("tcam-style", c.TCAMStyle, defaults.TCAMStyle)
	flag("entries", c.Entries, 0)
	flag("key-bits", c.KeyBits, defaults.KeyBits)
	board, _ := constraints.Find(c.Board)
	flag("ports", c.Ports, Config{Blocks: c.Blocks}.resolved(board).Ports)
	flag("full-at", c.FullAt, defaults.FullAt)
	flag("stack-depth", c.StackDepth, 0)
	flag("nodes", c.Nodes, 1)
	flag("radix", c.Radix, 0)
	if c.Unordered {
		words = append(words, "--unordered")
	}
	flag("data-bits", c.DataBits, defaults.DataBits)
	flag("tables", c.Tables, 0)
	flag("neighbours", c.Neighbours, 0)
	flag("max-frame", c.MaxFrame, 0)
	flag("actions", strings.Join(c.Actions, ","), "")
	if c.NoFICO {
		words = append(words, "--no-fico")
	}
	if c.NoHashing {
		words = append(words, "--no-hashing")
	}
	for _, asked := range c.Exact {
		flag("exact", asked, "")
	}
	for _, kind := range blockKinds() {
		if b, ok := kind.of(d).(tableBlock); ok {
			flag(kind.name, b.bootFile(), "")
		}
	}
	return strings.Join(words, " ")
}
