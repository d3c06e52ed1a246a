package gofault

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"fsngen/internal/check/stimulus"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/fsn"
	"fsngen/table"
)

// specimen is a design that mutants generate and verify.
type specimen struct {
	name, about string
	// large marks those that the large-table faults are tried on.
	large bool
	flags string
	// tables holds each table file's text, by the flag that names it.
	tables map[string][]byte

	dir string
	// sizes is the census, and verilog a digest of what is generated with no fault.
	sizes   map[int]int
	verilog string
}

// specimens come cheapest first, since a fault is tried on the first in which it acts.
// They have little logic, so that a simulator is quick to build.
func specimens() []*specimen {
	type tables = map[string][]byte
	const (
		pipeline   = "--stages 2 --stride 5 --initial-bits 8"
		fabric     = "--stages 2 --initial-bits 8 --nodes 2 --ports 2"
		frameFlags = "--blocks switch --ports 4 --stages 2 --initial-bits 8"
	)
	return []*specimen{
		{name: "tcam", about: "a bare TCAM of 40 entries in block RAM", flags: "--blocks tcam --entries 40 --key-bits 20 --tcam-style block"},
		{name: "labels", about: "20 swaps and 20 pushes", tables: tables{"labels": seededLabels(20)}},
		{name: "groups", about: "12 groups", flags: "--ports 4", tables: tables{"groups": seededGroups(12)}},
		{name: "routes", about: "200 routes", flags: pipeline, tables: tables{"routes": seededRoutes(200, 16)}},
		{name: "fabric", about: "200 routes on two stages of two nodes", flags: fabric, tables: tables{"routes": seededRoutes(200, 16)}},
		{name: "classifier", about: "60 mixed flows and 100 on two narrow fields, with no search or direct table", tables: tables{"flows": append(synthetic.Mixed(1, 60), narrowFlows(1, 100)...)}},
		{
			name: "switch", about: "a switch with 20 flows in two tables, 12 groups and 20 routes", flags: frameFlags,
			tables: tables{"flows": editingFlows(20), "groups": seededGroups(12), "routes": portRoutes(20)},
		},
		{name: "labels-large", about: "5,000 swaps and 5,000 pushes", large: true, tables: tables{"labels": seededLabels(5000)}},
		{name: "groups-large", about: "1,500 groups", large: true, flags: "--ports 4", tables: tables{"groups": seededGroups(1500)}},
		{name: "routes-large", about: "20,000 routes to 700 next hops", large: true, flags: pipeline, tables: tables{"routes": seededRoutes(20000, 700)}},
		{name: "fabric-large", about: "10,000 routes on two stages of two nodes", large: true, flags: fabric, tables: tables{"routes": seededRoutes(10000, 16)}},
		{name: "classifier-large", about: "1,200 flows on two narrow fields", large: true, tables: tables{"flows": narrowFlows(0, 1200)}},
		{
			name: "switch-large", about: "a switch with 700 flows in two tables, 12 groups and 20 routes", large: true, flags: frameFlags,
			tables: tables{"flows": editingFlows(700), "groups": seededGroups(12), "routes": portRoutes(20)},
		},
	}
}

// write puts the tables in a folder of their own within dir.
func (s *specimen) write(dir string) error {
	s.dir = filepath.Join(dir, s.name)
	err := os.Mkdir(s.dir, 0o777)
	for kind, text := range s.tables {
		if err == nil {
			err = os.WriteFile(filepath.Join(s.dir, "seeded."+kind), text, 0o666)
		}
	}
	return err
}

// arguments are those that generate the design, in its folder.
func (s *specimen) arguments() []string {
	args := append(strings.Fields(s.flags), "-o", designFolder)
	for kind := range s.tables {
		args = append(args, "--"+kind, "seeded."+kind)
	}
	return args
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

func seededRoutes(count, hops int) []byte {
	var text bytes.Buffer
	shape := fsn.Shape{AddressBits: 32, InitialBits: 8, Stride: 4, Stages: 2}
	_ = table.WriteRoutes(&text, stimulus.Routes(seeded(), shape, count, hops)) // a buffer takes everything
	return text.Bytes()
}

func portRoutes(count int) (text []byte) {
	for i := range count {
		text = fmt.Appendf(text, "10.%d.0.0/%d %s%d\n", i, 16+i%9, []string{"", "group:"}[i%2], 1+i/2%4)
	}
	return text
}

func seededGroups(count int) (text []byte) {
	random := seeded()
	for id := range uint32(count) {
		text = fmt.Appendln(text, stimulus.Group(random, id+1, 4, 4))
	}
	return text
}

func seededLabels(count int) (text []byte) {
	random := seeded()
	label := func(i int) int { return table.FirstLabel + i*199 }
	for i := range count {
		text = fmt.Appendf(text, "swap %d %d %d\npush %d", label(i), label(random.IntN(count)), 1+random.IntN(8), i)
		for range 1 + random.IntN(3) {
			text = fmt.Appendf(text, " %d:%d", label(random.IntN(count)), 5+random.IntN(4))
		}
		text = append(text, '\n')
	}
	return text
}

func narrowFlows(number, count int) (text []byte) {
	for i := range count {
		text = fmt.Appendf(text, "table=%d,priority=%d,ip,nw_proto=%d,in_port=%d actions=drop\n", number, 1+i%7, i%20, 1+i/20)
	}
	return text
}

// editingFlows has most of its flows in the first table, and many kinds of action.
func editingFlows(count int) (text []byte) {
	actions := []string{
		"output:%d", "dec_ttl,output:%d", "mod_nw_ttl:%d,NORMAL", "group:%d", "push_vlan:0x8100,mod_vlan_vid:%d,output:2",
		"write_actions(output:%d),goto_table:1", "write_metadata:%d/7,goto_table:1", "mod_dl_dst:02:00:00:00:00:0%d,output:1,CONTROLLER",
	}
	random := seeded()
	for i := range count - 2 {
		text = fmt.Appendf(text, "priority=%d,udp,tp_dst=%d actions=%s\n", 1+i%7, 1000+i, fmt.Sprintf(actions[i%len(actions)], 1+random.IntN(4)))
	}
	return append(text, "table=1,priority=2,metadata=1/1 actions=clear_actions,write_actions(output:3)\ntable=1,priority=1,ip actions=dec_ttl\n"...)
}
