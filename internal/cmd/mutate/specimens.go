package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/check/synthetic"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/table"
)

// specimen is a design that faults are planted in.
type specimen struct {
	name, about string
	// block is where its modules count, but for the control bus and the queues.
	block string
	// onBoard puts the faults in its board top, and not in the design.
	onBoard bool
	config  func(*hdlgen.Config)
	tables  func() (hdlgen.Tables, error)

	design  *hdlgen.Design
	modules []*module
	// sound says that it has passed with its faults planted and none chosen.
	sound bool
}

func specimens() []*specimen {
	tcam := func(style string, keyBits, entries int) *specimen {
		return &specimen{
			name: "tcam-" + style, block: "tcam", about: fmt.Sprintf("%d entries of %d bits, `--tcam-style %s`", entries, keyBits, style),
			config: func(c *hdlgen.Config) {
				c.Blocks, c.TCAMStyle, c.KeyBits, c.Entries = []string{"tcam"}, style, keyBits, entries
			},
		}
	}
	return []*specimen{
		{
			name: "routes", block: "routes", about: "4,000 seeded routes at stride 5, so that some levels keep CAM blocks apart", tables: seededRoutes(4000),
			config: func(c *hdlgen.Config) { c.Stages, c.Stride, c.InitialBits = 2, 5, 8 },
		},
		{
			name: "routes-small", block: "routes", about: "`campus.routes` on icebreaker", tables: campusRoutes,
			config: func(c *hdlgen.Config) { c.Board = "icebreaker" },
		},
		{
			name: "routes-rows", block: "routes", about: "3,000 seeded routes with room for 12,000, so that some memories are cut into rows", tables: seededRoutes(3000),
			config: func(c *hdlgen.Config) { c.Stages, c.IPv4Routes = 2, 12_000 },
		},
		{
			name: "routes-direct", block: "routes", about: "crowded routes with two next hops on hx8k-breakout, in direct words", tables: crowdedRoutes,
			config: func(c *hdlgen.Config) { c.Board = "hx8k-breakout" },
		},
		{
			name: "routes-loop", block: "routes", about: "400 seeded routes and room for 50 of IPv6, with `--lookup-clocks 32`", tables: seededRoutes(400),
			config: func(c *hdlgen.Config) { c.LookupClocks, c.IPv6Routes = 32, 50 },
		},
		{
			name: "classifier", block: "classifier", about: "two seeded tables on hx8k-breakout, with every method of the encoder", tables: seededFlows,
			config: func(c *hdlgen.Config) { c.Board = "hx8k-breakout" },
		},
		{
			name: "hashed", block: "hashed", about: "2,600 seeded rules in an exact bank and a wildcard one",
			tables: func() (tables hdlgen.Tables, err error) {
				tables.Flows, err = table.ParseFlows(bytes.NewReader(synthetic.Large()), "large.flows")
				return tables, err
			},
			config: func(*hdlgen.Config) {},
		},
		tcam("block", 20, 200), tcam("lut", 21, 40), tcam("registers", 37, 20),
		{name: "groups", block: "groups", about: "`uplinks.groups`", tables: uplinkGroups, config: func(*hdlgen.Config) {}},
		{
			name: "labels", block: "labels", about: "the label stage at its default size",
			config: func(c *hdlgen.Config) { c.Blocks = []string{"labels"} },
		},
		{
			name: "fabric", block: "fabric", about: "1,500 seeded routes on two stages of two nodes, ordered, with three ports", tables: seededRoutes(1500),
			config: func(c *hdlgen.Config) { c.Nodes, c.Ports, c.Stages, c.InitialBits = 2, 3, 2, 8 },
		},
		{
			name: "switch", block: "switch", about: "the general switch with a label stage, four ports and 32-bit streams",
			config: func(c *hdlgen.Config) {
				c.Blocks, c.Ports, c.DataBits, c.Entries, c.Stages = []string{"switch", "labels"}, 4, 32, 16, 2
			},
		},
		{
			name: "router", block: "router", about: "the router for colorlight-5a-75b",
			config: func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"router"}, "colorlight-5a-75b" },
		},
		boardSpecimen(),
	}
}

func seededRoutes(count int) func() (hdlgen.Tables, error) {
	return func() (tables hdlgen.Tables, err error) {
		var text bytes.Buffer
		shape := fsn.Shape{AddressBits: 32, InitialBits: 8, Stride: 4, Stages: 2}
		if err := table.WriteRoutes(&text, stimulus.Routes(rand.New(rand.NewPCG(1, 1)), shape, count, 16)); err != nil {
			return tables, err
		}
		tables.Routes, err = table.ParseRoutes(&text, "seeded.routes")
		return tables, err
	}
}

func crowdedRoutes() (hdlgen.Tables, error) {
	return hdlgen.Tables{Routes: &table.RouteFile{Routes: stimulus.CrowdedRoutes(rand.New(rand.NewPCG(1, 1)), 64)}}, nil
}

func campusRoutes() (tables hdlgen.Tables, err error) {
	tables.Routes, err = table.ReadRoutes("examples/campus.routes")
	return tables, err
}

func uplinkGroups() (tables hdlgen.Tables, err error) {
	tables.Groups, err = table.ReadGroups("examples/uplinks.groups")
	return tables, err
}

// seededFlows has a second table of many values in a narrow field, since only that gets a direct table.
func seededFlows() (tables hdlgen.Tables, err error) {
	text := bytes.NewBuffer(synthetic.Mixed(1, 100))
	for i := range 200 {
		fmt.Fprintf(text, "table=1,ip,nw_proto=%d,in_port=%d actions=drop\n", i%20, 1+i/20)
	}
	tables.Flows, err = table.ParseFlows(text, "seeded.flows")
	return tables, err
}

// generate writes the design to a folder within dir, and finds its possible faults.
func (s *specimen) generate(ctx context.Context, dir string) (err error) {
	config, tables := hdlgen.DefaultConfig(), hdlgen.Tables{}
	s.config(&config)
	if s.tables != nil {
		if tables, err = s.tables(); err != nil {
			return err
		}
	}
	dir = filepath.Join(dir, s.name)
	if _, err := hdlgen.Generate(ctx, config, tables, dir); err != nil {
		return err
	}
	if s.design, err = hdlgen.Open(dir); err != nil {
		return err
	}
	if s.block == "classifier" && !usesEveryMethod(s.design) {
		return errors.New("the encoder no longer uses every method; change seededFlows")
	}
	read := readModules
	if s.onBoard {
		read = readBoardModules
	}
	if s.modules, err = read(ctx, s.design); err != nil {
		return err
	}
	for _, m := range s.modules {
		for _, f := range m.faults {
			f.design = s
		}
	}
	return nil
}

func usesEveryMethod(design *hdlgen.Design) bool {
	unused := []fico.Method{fico.Direct, fico.Search, fico.Hash, fico.Ternary}
	for _, layout := range design.Flows.Layouts() {
		for _, part := range layout.Parts {
			unused = slices.DeleteFunc(unused, func(method fico.Method) bool { return method == part.Method })
		}
	}
	return len(unused) == 0
}
