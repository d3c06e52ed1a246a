// Package action compiles what flows, next hops and buckets do into the programs that the switch's
// stages run.
package action

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// The limits on --max-frame. A parser reads the first 256 bytes.
const LeastMaxFrame, MostMaxFrame = 256, 10240

// MaxPorts leaves a bit for the controller in a 64-bit set of ports.
const MaxPorts = 63

// MaxGroupDepth is the longest chain of groups. Each link takes a stage.
const MaxGroupDepth = 8

// Geometry fixes the hardware of a switch, apart from its lookup blocks.
type Geometry struct {
	Ports    int `json:"ports"`
	DataBits int `json:"data_bits"`
	TagBits  int `json:"tag_bits"`
	// ActionSet says that packets carry one, for write_actions.
	ActionSet bool `json:"action_set"`
	// Fields is what some stage looks at, or writes.
	Fields []table.Field `json:"fields"`
	// Tables is by table number. Routes and Groups are nil if there is no such stage.
	Tables map[int]StoreSize `json:"tables"`
	Routes *StoreSize        `json:"routes,omitempty"`
	Groups *StoreSize        `json:"groups,omitempty"`

	// The rest are zero in a design of format 1.

	// MaxFrame is the length of the longest frame that is forwarded.
	MaxFrame int `json:"max_frame,omitempty"`
	// FrameClocks is the pace of 64-byte frames that the parsers and queues are sized for.
	FrameClocks int `json:"frame_clocks,omitempty"`
	// SharedTables says that all flow tables have one stage and one store of programs.
	SharedTables bool            `json:"shared_tables,omitempty"`
	Counting     memory.Counting `json:"counting,omitzero"`
	// Router says that buckets can check a packet before they route it, and that a miss goes to the controller.
	Router bool `json:"router,omitempty"`
	// Managed adds what a controller expects: port settings, the LOCAL port, counts of table misses, and
	// packet-ins that name their flow whatever sent them.
	Managed bool `json:"managed,omitempty"`
	// Bridges says that NORMAL floods until the switch is given a route.
	Bridges bool `json:"bridges,omitempty"`
	// Meters is how many there is room for. MeterKHz is the clock that they assume, unless a parameter says otherwise.
	Meters   int `json:"meters,omitempty"`
	MeterKHz int `json:"meter_khz,omitempty"`
	// GroupDepth, unless 0, is the longest chain of groups, of which there are GroupSlots. Such a switch counts their bytes too.
	GroupDepth int `json:"group_depth,omitempty"`
	GroupSlots int `json:"group_slots,omitempty"`
}

// IsFirstFormat says whether the hardware is that of a design of format 1.
func (g Geometry) IsFirstFormat() bool { return g.MaxFrame == 0 }

// Outlets counts the controller, the ports and any LOCAL port. That is their order in a set of ports.
func (g Geometry) Outlets() int {
	if g.Managed {
		return g.Ports + 2
	}
	return g.Ports + 1
}

// GroupStages is how many groups a packet can pass, one after the other.
func (g Geometry) GroupStages() int { return max(g.GroupDepth, 1) }

// MarksDiverted says that sharing groups tag what they hand on, and that the parser takes such a tag off.
func (g Geometry) MarksDiverted() bool { return g.Managed && g.BucketEdits().Has(table.PushVLAN) }

// TellsMetadata says that a frame leaves with its metadata.
func (g Geometry) TellsMetadata() bool { return g.Managed && slices.Contains(g.Fields, table.Metadata) }

// TellsQueue says that a frame leaves with the number of its queue.
func (g Geometry) TellsQueue() bool { return (g.FlowEdits() | g.BucketEdits()).Has(table.SetQueue) }

// LongestFrame is MaxFrame, in a design of any format.
func (g Geometry) LongestFrame() int { return cmp.Or(g.MaxFrame, MostMaxFrame) }

// PortTable is the table in which a router knows its ports' addresses. Any before it is its access list.
func (g Geometry) PortTable() int { return len(g.Tables) - 1 }

// FlowEdits is what flows can do to a frame, in any table.
func (g Geometry) FlowEdits() Edits { return g.Tables[0].Edits() }

// BucketEdits is what buckets can do to a frame.
func (g Geometry) BucketEdits() Edits { return cmp.Or(g.Groups, &StoreSize{Lacks: BasicEdits}).Edits() }

// NoteBits is the width of {rule, table}, which a frame for the controller carries.
func (g Geometry) NoteBits() (bits int) {
	for _, size := range g.Tables {
		bits = max(bits, 8+size.IndexBits)
	}
	return bits
}

// TargetBits is the width of where a packet is bound: a table, a group or a set of ports.
func (g Geometry) TargetBits() int {
	return max(8, g.Outlets(), cmp.Or(g.Groups, &StoreSize{}).IndexBits)
}

// StoreSize is the capacity of one stage's programs.
type StoreSize struct {
	IndexBits  int          `json:"index_bits"`
	Steps      int          `json:"steps"`
	EntryStyle memory.Style `json:"entry_style"`
	StepStyle  memory.Style `json:"step_style"`
	// Lacks is the basic edits that the stage has no logic for, and Also the other edits that it has.
	Lacks Edits `json:"lacks,omitempty"`
	Also  Edits `json:"also,omitempty"`
	// HashedFlows, unless 0, is the flows of a table with hashed banks. It may be far below what IndexBits allows.
	HashedFlows int `json:"hashed_flows,omitempty"`
}

// Edits is what the stage's programs can do to a frame.
func (s StoreSize) Edits() Edits { return BasicEdits&^s.Lacks | s.Also }

// SizeFor is a store with so wide an index, whose programs can make some edits.
func SizeFor(indexBits int, edits Edits) StoreSize {
	return StoreSize{IndexBits: indexBits, Lacks: BasicEdits &^ edits, Also: edits &^ BasicEdits}
}

// Check refuses a geometry that could not have been planned.
func (g Geometry) Check() error {
	ok := g.Ports >= 1 && g.Ports <= MaxPorts && g.TagBits >= 1 && g.TagBits <= 64 && g.DataBits >= 8 && g.DataBits <= 512
	_, hasFirst := g.Tables[0]
	ok = ok && hasFirst && g.LongestFrame() >= LeastMaxFrame && g.LongestFrame() <= MostMaxFrame && g.FrameClocks >= 0
	ok = ok && g.Meters >= 0 && g.Meters <= MaxMeters && g.GroupDepth >= 0 && g.GroupDepth <= MaxGroupDepth
	ok = ok && (g.GroupDepth == 0 || g.Groups != nil && g.GroupSlots >= 2 && g.GroupSlots <= 1<<g.Groups.IndexBits)
	least := &StoreSize{IndexBits: 1, Steps: fixedSteps + 1}
	for _, size := range append(slices.Collect(maps.Values(g.Tables)), *cmp.Or(g.Routes, least), *cmp.Or(g.Groups, least)) {
		ok = ok && size.IndexBits >= 1 && size.IndexBits <= 22 && size.Steps > fixedSteps && size.Steps <= 1<<24
	}
	if !ok {
		return errors.New("the switch's sizes are out of range")
	}
	return nil
}
