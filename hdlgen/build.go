package hdlgen

import (
	"fsngen/constraints"
	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
)

// build is a design on its way from tables to files. Nothing touches the disk until it is whole.
type build struct {
	design *Design
	tables Tables
	board  constraints.Board
	target memory.Target
	// inSwitch is set if the blocks are a switch's; nextHops names the routes' by number.
	inSwitch *switchNeeds
	nextHops []string
	// general is the shape to try for a switch with no flows, or nil if that is still to be chosen.
	general *generalShape
	// asked is the configuration before any choice was filled in.
	asked Config
	// anyStrides and anyStages say that those flags were not given. defaultRoutes stands in for a missing --ipv4-routes.
	anyStrides, anyStages bool
	defaultRoutes         int
	top                   *emit.Top
	files                 map[string][]byte
	// sizesOnly leaves out the boot images.
	sizesOnly bool
	// trial says that the build only tries a general shape.
	trial bool
}

func newBuild(config Config, tables Tables) *build {
	board, _ := constraints.Find(config.Board)
	d := &Design{
		Format: firstFormat, Generator: generator, Name: config.Name, Top: config.Name + "_top",
		Board: config.Board, Config: config.resolved(board), Files: map[string]string{},
	}
	return &build{
		design: d, asked: config, tables: tables, board: board, target: d.target().RAM,
		anyStrides: config.Stride == 0, anyStages: config.Stages == 0, files: map[string][]byte{},
	}
}

// isDefault says that neither tables nor flags name any block.
func (b *build) isDefault() bool {
	c := b.design.Config
	return b.tables == (Tables{}) && len(c.Blocks) == 0 && c.IPv4Routes+c.IPv6Routes+len(c.Exact) == 0
}

// run takes the build through some steps, up to the first that fails.
func (b *build) run(steps ...func(*build) error) error {
	for _, step := range steps {
		if err := step(b); err != nil {
			return err
		}
	}
	return nil
}

// spareBlocks is the board's block RAM that the blocks planned so far leave over.
func (b *build) spareBlocks() int {
	spare := b.board.BlockRAMs - b.ethernetBlocks() - b.target.Blocks(b.design.hiddenMemories())
	for _, part := range b.design.hardware() {
		spare -= part.BlockRAMs(b.design.target())
	}
	return spare
}

// addImages writes out what load leaves in the memories.
func (b *build) addImages(memories []*memory.Spec, load func(emit func(memory.Write))) {
	if b.sizesOnly {
		return
	}
	images := memory.NewImages(memories)
	load(images.Apply)
	for spec, image := range images {
		for _, bank := range spec.Physical() {
			b.files[b.design.imageFile(spec, bank)] = image.Hex(bank)
		}
	}
}

func (b *build) memoryUse(spec *memory.Spec, used int) MemoryUse {
	return MemoryUse{spec.Name, spec.Width, spec.Depth, used, b.target.Blocks([]*memory.Spec{spec})}
}
