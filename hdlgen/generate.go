package hdlgen

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
	"fsngen/internal/sys/interrupt"
)

// Generate sizes a design for the tables and writes it to dir, which must be new, empty or a
// design folder. If it fails, dir is as it was. If ctx ends it returns at once, though the tables
// may be read for some time after.
func Generate(ctx context.Context, config Config, tables Tables, dir string) (*Design, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	old, err := replaceable(dir)
	if err != nil {
		return nil, err
	}
	b, err := interrupt.Abandon(ctx, func() (*build, error) {
		b := newBuild(config, tables)
		return b, b.run(plan, connect, estimate, identify, render)
	})
	if err != nil {
		return nil, err
	}
	if err := b.describe(dir, old); err != nil {
		return nil, err
	}
	return b.design, install(ctx, dir, b.files)
}

// plan sizes each block that was asked for or that the tables need, and compiles its table.
func plan(b *build) error {
	asked, err := b.askedBlocks()
	for _, kind := range planningOrder() {
		if err == nil && (slices.Contains(asked, kind.name) || kind.neededBy != nil && kind.neededBy(b.tables)) {
			err = kind.plan(b)
		}
	}
	return err
}

// askedBlocks names the blocks to build even without a table. With no table and no --blocks, that is
// every lookup block that the board has room for.
func (b *build) askedBlocks() ([]string, error) {
	c := b.design.Config
	asked := c.Blocks
	if c.IPv4Routes+c.IPv6Routes > 0 {
		asked = append(slices.Clip(asked), routesBlock)
	}
	if len(c.Exact) > 0 {
		asked = append(slices.Clip(asked), flowsBlock)
	}
	switch {
	case c.isSwitch():
		return b.switchBlocks(asked)
	case !b.isDefault():
		return asked, nil
	case !b.target.LUTRAM:
		// Without LUT RAM the route lookup alone takes nearly all of a part's block RAM.
		return []string{routesBlock}, nil
	}
	return []string{routesBlock, flowsBlock, groupsBlock, labelsBlock}, nil
}

// connect gives the blocks their ports and their places in the register map.
func connect(b *build) (err error) {
	d := b.design
	b.top, err = d.target().Connect(d.hardware(), d.memories())
	d.Bus, d.Streams, d.Ports = b.top.Bus, b.top.Streams, b.top.Ports
	return err
}

// estimate predicts what synthesis will report.
func estimate(b *build) error {
	d := b.design
	d.PredictedBlockRAMs = d.BlockRAMs(b.board.Family)
	d.PredictedLUTs, d.PredictedCoreLUTs = b.top.LUTs()
	b.addFrameTop()
	b.paceClock()
	return nil
}

// identify hashes the hardware's shape and its boot tables, so that a driver can tell a bitstream of another design.
func identify(b *build) error {
	d := b.design
	var layouts [][]*memory.Layout
	for _, spec := range d.memories() {
		layouts = append(layouts, spec.Layouts)
	}
	b.digestFiles()
	shape, err := json.Marshal([]any{d.Name, d.Streams, d.Bus, layouts, d.Files})
	d.Bus.Identity = crc32.ChecksumIEEE(shape)
	b.top.Bus, b.files[d.Name+"_identity.hex"] = d.Bus, fmt.Appendf(nil, "%08x\n", d.Bus.Identity)
	return err
}

// render writes out the Verilog and the files that describe it.
func render(b *build) error {
	d := b.design
	files, err := b.top.Render(emit.Folder{
		Name: d.Name, Board: d.Board, Command: d.Command(), BlockRAMs: d.BlockRAMs(b.board.Family), Images: imagesAmong(maps.Keys(b.files)),
		Capacity: cmp.Or(d.Routes, &Routes{}).Capacity,
	})
	maps.Copy(b.files, files)
	return err
}

// describe adds design.json, for a folder that holds the design old, or none.
func (b *build) describe(dir string, old *Design) error {
	d := b.design
	d.Dir = dir
	// A design works without these, and users may have written their own.
	for _, name := range []string{emit.CoreFile(d.Name), emit.ExampleFile(d.Name)} {
		if addedByUser(dir, old, name) {
			delete(b.files, name)
			d.Withheld = append(d.Withheld, name)
		}
	}
	b.digestFiles()
	manifest, err := json.MarshalIndent(d, "", "  ")
	b.files[manifestFile] = append(manifest, '\n')
	return err
}

func (b *build) digestFiles() {
	for name, content := range b.files {
		if b.design.Files[name] == "" {
			b.design.Files[name] = digest(content)
		}
	}
}
