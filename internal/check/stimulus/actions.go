package stimulus

import (
	"math/rand/v2"
	"slices"
	"strings"

	"fsngen/table"
)

// Actions makes instructions and buckets for a switch. A design may lack the hardware for some, so
// half of them keep to what its boot tables use.
type Actions struct {
	random *rand.Rand
	ports  int
	// Groups lists the groups that an action may name.
	Groups []uint32
	// ChecksRoutes puts a router's check in most buckets.
	ChecksRoutes bool
	// Meters lists those that a flow may name, and Chainable the groups that a bucket may.
	Meters, Chainable []uint32

	every, familiar vocabulary
	// inFlows and inBuckets are the edits that the design has logic for.
	inFlows, inBuckets []table.ActionKind
	busy               bool
}

// vocabulary is what instructions are made from.
type vocabulary struct {
	edits    []table.ActionKind
	reserved []uint64
	// sets allows clear_actions and write_actions.
	sets, metadata bool
}

// NewActions makes actions for ports 1 to ports. flows and groups, the boot tables, may be nil.
func NewActions(random *rand.Rand, ports int, flows *table.FlowFile, groups *table.GroupFile) *Actions {
	a := &Actions{random: random, ports: ports, every: vocabulary{sets: true, metadata: true,
		reserved: []uint64{table.PortIngress, table.PortNormal, table.PortNormal, table.PortFlood, table.PortAll, table.PortController}}}
	for kind := range table.ActionKind(table.ActionKinds) {
		if kind.IsEdit() {
			a.every.edits = append(a.every.edits, kind)
		}
	}
	a.Limit(a.every.edits, a.every.edits)
	// What does not parse was refused when the design was made.
	if flows != nil {
		for _, flow := range flows.Flows {
			in, _ := flows.Instructions(flow)
			a.familiar.learn(slices.Concat(in.Apply, in.Write))
			a.familiar.sets, a.familiar.metadata = a.familiar.sets || len(in.Write) > 0, a.familiar.metadata || in.MetadataMask != 0
		}
	}
	if groups != nil {
		for _, group := range groups.Groups {
			a.Groups = append(a.Groups, group.ID)
			for _, bucket := range group.Buckets {
				actions, _ := table.ParseActions(bucket.Actions, groups.Ports)
				a.familiar.learn(actions)
			}
		}
	}
	return a
}

// Limit keeps to some edits in flows, and some in buckets.
func (a *Actions) Limit(inFlows, inBuckets []table.ActionKind) {
	a.inFlows, a.inBuckets = inFlows, inBuckets
}

// AddLocalPort lets actions output there.
func (a *Actions) AddLocalPort() { a.every.reserved = append(a.every.reserved, table.PortLocal) }

// Busy returns a maker of longer runs of edits, in which one can work on what another has pushed.
func (a *Actions) Busy() *Actions {
	busy := *a
	busy.busy = true
	return &busy
}

func (v *vocabulary) learn(actions []table.Action) {
	for _, action := range actions {
		if action.Kind.IsEdit() {
			v.edits = append(v.edits, action.Kind)
		} else if action.Kind == table.Output && action.Arg >= table.PortIngress {
			v.reserved = append(v.reserved, action.Arg)
		}
	}
}

func (a *Actions) vocabulary() *vocabulary {
	if len(a.familiar.edits)+len(a.familiar.reserved) > 0 && a.random.IntN(2) == 0 {
		return &a.familiar
	}
	return &a.every
}

// Instructions makes a flow's instructions. They may go on to one of the later tables, and write
// the metadata that one of the others matches.
func (a *Actions) Instructions(later []int, others []table.Flow) (in table.Instructions) {
	r, v := a.random, a.vocabulary()
	goesOn := len(later) > 0 && r.IntN(3) > 0
	if goesOn {
		in.Goto = oneOf(r, later[0], oneOf(r, later...))
	}
	for range oneOf(r, 0, 1, 1, 1, 2, 3) {
		if in.Apply = append(in.Apply, a.edits(v, a.inFlows)...); !goesOn || r.IntN(3) == 0 {
			in.Apply = append(in.Apply, a.destination(v))
		}
	}
	a.aimAt(others, in.Apply)
	if len(a.Meters) > 0 && r.IntN(4) == 0 {
		in.Meter = oneOf(r, a.Meters...)
	}
	if in.Clear = v.sets && r.IntN(6) == 0; v.sets && r.IntN(2) == 0 {
		in.Write = a.edits(v, a.inFlows)
		for range r.IntN(3) {
			in.Write = append(in.Write, a.destination(v))
		}
		r.Shuffle(len(in.Write), func(i, j int) { in.Write[i], in.Write[j] = in.Write[j], in.Write[i] })
	}
	if v.metadata && goesOn && r.IntN(2) == 0 {
		in.MetadataMask = oneOf(r, r.Uint64(), 0xff, ^uint64(0))
		in.Metadata = r.Uint64() & in.MetadataMask
		for _, flow := range others {
			for _, m := range flow.Matches {
				if m.Field == table.Metadata && r.IntN(2) == 0 {
					in.Metadata, in.MetadataMask = m.Value.Lo, m.Mask.Lo
				}
			}
		}
	}
	return in
}

// aimAt gives some edits a value that one of the flows matches.
func (a *Actions) aimAt(flows []table.Flow, edits []table.Action) {
	for i, edit := range edits {
		field, sets := edit.Kind.Field()
		if !sets || edit.Kind < table.SetDSCP || len(flows) == 0 {
			continue
		}
		for _, m := range oneOf(a.random, flows...).Matches {
			for _, aimed := range table.SetField(field, m.Value) {
				if m.Field == field && aimed.Kind == edit.Kind {
					edits[i] = aimed
				}
			}
		}
	}
}

// Group is the function Group, with edits in its buckets.
func (a *Actions) Group(id uint32, buckets int) table.Group {
	g, v := Group(a.random, id, buckets, a.ports), a.vocabulary()
	// Only earlier groups are named, so that no chain can loop.
	earlier := slices.DeleteFunc(slices.Clone(a.Chainable), func(other uint32) bool { return other >= id })
	for i, bucket := range g.Buckets {
		if len(earlier) > 0 && !g.Shares() && a.random.IntN(3) == 0 {
			bucket.Actions, g.Buckets[i].Port = table.Action{Kind: table.ToGroup, Arg: uint64(oneOf(a.random, earlier...))}.String(), 0
		}
		var terms []string
		for _, edit := range a.edits(v, a.inBuckets) {
			terms = append(terms, edit.String())
		}
		if a.ChecksRoutes && a.random.IntN(4) > 0 {
			// Most frames are about as long as these MTUs.
			mtu := oneOf(a.random, 1500, 1500, 0xffff, 40+a.random.IntN(40), a.random.IntN(1500))
			check := table.NewCheckRoute(uint8(a.random.IntN(a.ports+2)), uint16(mtu))
			terms = slices.Insert(terms, oneOf(a.random, 0, 0, a.random.IntN(len(terms)+1)), check.String())
		}
		g.Buckets[i].Actions = strings.Join(append(terms, bucket.Actions), ",")
	}
	return g
}

// NextHop makes a route's next hop: a port or a group.
func (a *Actions) NextHop() string {
	return strings.TrimPrefix(a.destination(&vocabulary{}).String(), "output:")
}

func (a *Actions) destination(v *vocabulary) table.Action {
	switch n := a.random.IntN(8); {
	case n < 2 && len(a.Groups) > 0:
		return table.Action{Kind: table.ToGroup, Arg: uint64(oneOf(a.random, a.Groups...))}
	case n > 4 && len(v.reserved) > 0:
		return table.Action{Kind: table.Output, Arg: oneOf(a.random, v.reserved...)}
	}
	return table.Action{Kind: table.Output, Arg: 1 + a.random.Uint64N(uint64(a.ports))}
}

func (a *Actions) edits(v *vocabulary, possible []table.ActionKind) (edits []table.Action) {
	kinds := slices.DeleteFunc(slices.Clone(v.edits), func(kind table.ActionKind) bool { return !slices.Contains(possible, kind) })
	n := oneOf(a.random, 0, 0, 1, 1, 2, 4)
	if a.busy {
		n += a.random.IntN(6)
	}
	for ; n > 0 && len(kinds) > 0; n-- {
		kind := oneOf(a.random, kinds...)
		// Only a repeated push or pop reaches the end of a stack.
		if len(edits) > 0 && a.random.IntN(5) == 0 {
			kind = edits[len(edits)-1].Kind
		}
		edits = append(edits, table.Action{Kind: kind, Arg: a.argument(kind)})
	}
	return edits
}

func (a *Actions) argument(kind table.ActionKind) uint64 {
	switch r := a.random; kind {
	case table.PopMPLS:
		return oneOf[uint64](r, typeIPv4, typeIPv4, typeIPv6, typeMPLS, typeARP)
	case table.PushMPLS:
		return typeMPLS + r.Uint64N(2)
	case table.PushVLAN:
		return oneOf[uint64](r, typeVLAN, typeQinQ)
	case table.SetMPLSTTL, table.SetIPTTL:
		return oneOf(r, r.Uint64N(3), r.Uint64N(256))
	case table.SetVLANVID:
		return r.Uint64N(table.VLANPresent)
	case table.SetQueue:
		return r.Uint64N(256)
	}
	if field, sets := kind.Field(); sets {
		return oneOf(a.random, 0, ^uint64(0), a.random.Uint64(), a.random.Uint64(), a.random.Uint64(), a.random.Uint64()) & table.Ones(field.Bits()).Lo
	}
	return 0
}
