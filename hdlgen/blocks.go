package hdlgen

import (
	"cmp"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/internal/emit"
)

// block is one part of a design, as design.json describes it.
type block interface {
	// open checks the description, and lays out the words that follow from it.
	open() error
	// memories lists those that the host writes or reads.
	memories() []*memory.Spec
	// hardware gives the block's ports, modules and area.
	hardware(d *Design) emit.Hardware
}

// A block may also have memories that the host cannot reach, and a table file that the design keeps.
type (
	hidingBlock interface{ hiddenMemories() []*memory.Spec }
	tableBlock  interface{ bootFile() string }
)

// blockKind is a kind of block that a design can hold.
type blockKind struct {
	// name is the block's name in --blocks, and the flag of its table file.
	name string
	// of returns the design's block of this kind, or nil.
	of func(*Design) block
	// neededBy says whether the tables call for the block. It is nil if none can.
	neededBy func(Tables) bool
	// plan sizes the block, compiles its table, and adds it to the design.
	plan func(*build) error
	// Blocks are planned in order of round, and lie in the register map in order of window.
	round, window int
}

const (
	routesBlock = "routes"
	flowsBlock  = "flows"
	groupsBlock = "groups"
	labelsBlock = "labels"
	tcamBlock   = "tcam"
	switchBlock = "switch"
)

// blockKinds lists every kind, in the order of their streams. Routes are planned late, since they adapt to the
// RAM that is left, and the switch last, since it holds the others.
func blockKinds() []blockKind {
	return []blockKind{
		{routesBlock, func(d *Design) block { return present(d.Routes) }, Tables.hasRoutes, planRoutes, 1, 0},
		{flowsBlock, func(d *Design) block { return present(d.Flows) }, Tables.hasFlows, planFlows, 0, 1},
		{groupsBlock, func(d *Design) block { return present(d.Groups) }, Tables.hasGroups, planGroups, 0, 3},
		{labelsBlock, func(d *Design) block { return present(d.Labels) }, Tables.hasLabels, planLabels, 0, 4},
		{tcamBlock, func(d *Design) block { return present(d.TCAM) }, nil, planTCAM, 0, 2},
		{switchBlock, func(d *Design) block { return present(d.Switch) }, nil, planSwitch, 2, 5},
	}
}

// present keeps a nil pointer from passing for a block.
func present[P interface {
	comparable
	block
}](p P) block {
	var absent P
	if p == absent {
		return nil
	}
	return p
}

func blockNames() (names []string) {
	for _, kind := range blockKinds() {
		names = append(names, kind.name)
	}
	return names
}

func kindsBy(order func(blockKind) int) []blockKind {
	return slices.SortedStableFunc(slices.Values(blockKinds()), func(a, b blockKind) int { return cmp.Compare(order(a), order(b)) })
}

func planningOrder() []blockKind { return kindsBy(func(k blockKind) int { return k.round }) }

// blocks lists the design's blocks, in the order of the register map.
func (d *Design) blocks() (all []block) {
	for _, kind := range kindsBy(func(k blockKind) int { return k.window }) {
		if b := kind.of(d); b != nil {
			all = append(all, b)
		}
	}
	return all
}

// hardware lists the hardware of each block, in the order in which they were planned.
func (d *Design) hardware() (parts []emit.Hardware) {
	for _, kind := range planningOrder() {
		if b := kind.of(d); b != nil {
			part := b.hardware(d)
			part.Rank = slices.Index(blockNames(), kind.name)
			parts = append(parts, part)
		}
	}
	return parts
}

// memories lists every table memory, in the order of the register map.
func (d *Design) memories() (specs []*memory.Spec) {
	for _, b := range d.blocks() {
		specs = append(specs, b.memories()...)
	}
	return specs
}

// hiddenMemories lists the memories, other than the streams' queues, that the host cannot reach.
func (d *Design) hiddenMemories() (specs []*memory.Spec) {
	for _, b := range d.blocks() {
		if hiding, ok := b.(hidingBlock); ok {
			specs = append(specs, hiding.hiddenMemories()...)
		}
	}
	return specs
}
