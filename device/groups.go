package device

import (
	"fmt"
	"reflect"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

type groupKind struct{}

func (groupKind) isIn(d *hdlgen.Design) bool     { return d.Groups != nil }
func (groupKind) layouts(d *hdlgen.Design) []any { return []any{d.Groups.Layout()} }
func (groupKind) of(c *contents) block           { return c.groups }
func (groupKind) takes(change Change) bool       { return change.Group != nil || change.FullAt != nil }

func (groupKind) compile(c *contents, from *snapshot) (err error) {
	if c.groups, err = newGroupBlock(c.design, from); err == nil {
		c.noteOccupancy()
	}
	return err
}

func (groupKind) apply(c *contents, change Change, _ bool) ([]memory.Write, error) {
	if change.Group != nil {
		return c.applyGroup(*change.Group, change.Delete)
	}
	c.groups.fullAt = change.FullAt.Percent
	return nil, nil
}

// groupBlock is the group table.
type groupBlock struct {
	*group.Table
	// fullAt is the share of a flow table, in percent, at which it counts as full.
	fullAt int
}

func newGroupBlock(design *hdlgen.Design, from *snapshot) (*groupBlock, error) {
	placed, err := group.Compile(design.Groups.Layout(), from.Groups)
	return &groupBlock{placed, from.FullAt}, err
}

func (b *groupBlock) load(emit func(memory.Write)) { b.Load(emit) }
func (b *groupBlock) save(to *snapshot)            { to.Groups, to.FullAt = b.Groups(), b.fullAt }

func (c *contents) applyGroup(g table.Group, remove bool) ([]memory.Write, error) {
	if !remove {
		return c.groups.Set(g)
	}
	if c.routes != nil {
		if _, used := c.routes.numbers[fmt.Sprint("group:", g.ID)]; used {
			return nil, fmt.Errorf("a route still leads to group %d; delete that first", g.ID)
		}
	}
	if c.flows != nil && slices.ContainsFunc(c.flows.all().Flows, func(f table.Flow) bool { return slices.Contains(f.Groups(), g.ID) }) {
		return nil, fmt.Errorf("a flow still leads to group %d; delete that first", g.ID)
	}
	if c.chains() && slices.ContainsFunc(c.groups.Groups(), func(other table.Group) bool { return slices.Contains(other.Groups(), g.ID) }) {
		return nil, fmt.Errorf("a group still leads to group %d; delete that first", g.ID)
	}
	return c.groups.Delete(g.ID), nil
}

func (c *contents) chains() bool { return c.design.Switch != nil && c.design.Switch.GroupDepth > 1 }

// checkChains refuses a group that would make a chain which the switch cannot follow.
func (c *contents) checkChains(g table.Group) error {
	if !c.chains() && len(g.Groups()) == 0 {
		return nil
	}
	others := slices.DeleteFunc(c.groups.Groups(), func(other table.Group) bool { return other.ID == g.ID })
	return c.actions.CheckChains(append(others, g))
}

// namedFirst orders groups so that each comes after those that it names.
func namedFirst(groups []table.Group) (ordered []table.Group) {
	left := map[uint32]table.Group{}
	for _, g := range groups {
		left[g.ID] = g
	}
	var add func(id uint32)
	add = func(id uint32) {
		if g, waits := left[id]; waits {
			delete(left, id)
			for _, named := range g.Groups() {
				add(named)
			}
			ordered = append(ordered, g)
		}
	}
	for _, g := range groups {
		add(g.ID)
	}
	return ordered
}

// checkGroupUses refuses a route or flow that leads to a group that is not there.
func (c *contents) checkGroupUses(change Change) error {
	if c.groups == nil || change.Delete {
		return nil
	}
	var used []uint32
	if change.Flow != nil {
		used = change.Flow.Groups()
	} else if change.Route != nil {
		if id, isGroup := table.GroupOf(change.Route.NextHop); isGroup {
			used = append(used, id)
		}
	}
	for _, id := range used {
		if _, present := c.groups.Slot(id); !present {
			return fmt.Errorf("there is no group %d; add it first, or with --groups", id)
		}
	}
	return nil
}

// noteOccupancy keeps the selector's flag in step with the flow tables.
func (c *contents) noteOccupancy() []memory.Write {
	if c.groups == nil {
		return nil
	}
	full := c.groups.fullAt == 0
	if c.flows != nil {
		var counted *fico.Table
		for i := range c.design.Flows.Tables {
			// Tables that share a classifier are full together.
			if t := &c.design.Flows.Tables[i]; c.flows.tables[t.Table] != counted {
				counted = c.flows.tables[t.Table]
				full = full || hdlgen.TableIsFull(counted.Usage().Entries(), t.Room(), c.groups.fullAt)
			}
		}
	}
	return c.groups.SetFull(full)
}

func (diff *difference) addGroups(held, wanted []table.Group) {
	held, wanted = namedFirst(held), namedFirst(wanted)
	slices.Reverse(held)
	for i, g := range wanted {
		at := slices.IndexFunc(held, func(h table.Group) bool { return h.ID == g.ID })
		if at >= 0 {
			g.Line = held[at].Line
		}
		if at < 0 || !reflect.DeepEqual(g, held[at]) {
			diff.first = append(diff.first, Change{Group: &wanted[i]})
			diff.count(at >= 0)
		}
	}
	for i, g := range held {
		if !slices.ContainsFunc(wanted, func(w table.Group) bool { return w.ID == g.ID }) {
			diff.last = append(diff.last, Change{Group: &held[i], Delete: true})
			diff.Deleted++
		}
	}
}

// SetGroup adds a group, or replaces the one with its ID.
func (d *Device) SetGroup(g table.Group) error { return d.Apply(Change{Group: &g}) }

// DeleteGroup removes a group that no route or flow leads to, if it is there.
func (d *Device) DeleteGroup(id uint32) error {
	return d.Apply(Change{Group: &table.Group{ID: id}, Delete: true})
}

// SetFullAt sets the share of a flow table, in percent, from which sharing groups divert packets.
func (d *Device) SetFullAt(percent int) error { return d.Apply(Change{FullAt: &Threshold{percent}}) }

func (d *Device) groupBlock() *groupBlock {
	if !d.Known() {
		return nil
	}
	return d.contents.groups
}

// Groups lists the groups that the device holds.
func (d *Device) Groups() []table.Group {
	if b := d.groupBlock(); b != nil {
		return b.Groups()
	}
	return nil
}

// Full says whether sharing groups now divert packets.
func (d *Device) Full() bool { return d.groupBlock() != nil && d.groupBlock().Full() }

// GroupSlot returns the number by which lookups name a group.
func (d *Device) GroupSlot(id uint32) (int, bool) {
	if b := d.groupBlock(); b != nil {
		return b.Slot(id)
	}
	return 0, false
}

// GroupCounts reads the packets that have named a group's slot, and that each bucket has got. The
// counts wrap at 2^32 and are never cleared, so take differences. A router counts no buckets.
func (d *Device) GroupCounts(id uint32) (packets uint32, buckets []uint32, err error) {
	slot, present := d.GroupSlot(id)
	if !d.Known() {
		return 0, nil, d.lost
	} else if !present {
		return 0, nil, fmt.Errorf("there is no group %d", id)
	}
	l := d.design.Groups.Layout()
	if !l.NoBucketCounts {
		buckets = make([]uint32, l.Buckets)
	}
	links := []action.GroupTraffic{{GroupPackets: l.PacketCounts, BucketPackets: l.BucketCounts}}
	if d.contents.chains() {
		links = append(links, d.design.Switch.Layout().GroupTraffic[1:]...)
	}
	add := func(total *uint32, spec *memory.Spec, index int) {
		if err == nil {
			var more uint32
			more, err = d.bus.Read(d.design.Bus.Address(spec, index))
			*total += more
		}
	}
	for _, link := range links {
		add(&packets, link.GroupPackets, slot)
		for n := range buckets {
			add(&buckets[n], link.BucketPackets, slot<<memory.IndexBits(l.Buckets)|n)
		}
	}
	return packets, buckets, d.vouch(err)
}
