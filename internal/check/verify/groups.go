package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/group"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	// neverFull is a threshold, in percent, that no flow table reaches.
	neverFull        = 1000
	groupBatch       = 500
	packetsPerBucket = 4
	// A write is in its memory this many clocks before its response, and a lookup reads a clock after it is accepted.
	writeLead = 2
	// A counter is added in pieces, and only this many packets carry from one into the next.
	carryPackets = 1 << 16
)

// groupCheck follows the group table packet by packet, since each pick depends on those before.
// Its model knows each group by its slot, whose turn and counters outlast the group.
type groupCheck struct {
	*session
	port    hdlgen.Stream
	layout  *group.Layout
	random  *rand.Rand
	model   *golden.Groups
	state   golden.SwitchState
	covered groupCoverage
	nextID  uint32
	// due lists the groups that the first packets go to, with all ports up, so that every group is tried.
	due []*table.Group
	// busiest, if set, is the slot that all packets go to.
	busiest []uint32
}

func (s *session) groupChecks() []block {
	if s.design.Groups == nil {
		return nil
	}
	g := &groupCheck{session: s, layout: s.design.Groups.Layout(), random: fork(s.random), model: golden.NewGroups(nil), nextID: 2_000_000}
	g.port, _ = s.design.Stream("groups")
	for _, group := range s.ledger.allGroups() {
		g.model.Set(g.bySlot(group))
		g.due = append(g.due, slices.Repeat([]*table.Group{&group}, packetsPerBucket*g.layout.Buckets)...)
	}
	s.report.Coverage[g.port.Name] = &g.covered
	return []block{g}
}

// bySlot is a group as the model knows it.
func (g *groupCheck) bySlot(group table.Group) table.Group {
	group.ID = g.ledger.slot(group.ID)
	return group
}

func (g *groupCheck) streams() int               { return 1 }
func (g *groupCheck) laterSteps(int, int) []step { return nil }

// thorough is twice the packets that are due, since the boot groups get half of a run.
func (g *groupCheck) thorough() int {
	return max(2*len(g.ledger.groups)*packetsPerBucket*g.layout.Buckets, leastThorough)
}

func (g *groupCheck) steps(packets, updates int) []step {
	return []step{{"groups", g.thenAudit(func() error { return g.check(packets, updates) })}}
}

// groupUpdate is a change, as the model takes it, with the place of its write in the script.
type groupUpdate struct {
	group  table.Group
	remove bool
	step   int
}

// check runs the boot groups for half the packets, and spreads the updates over the rest.
func (g *groupCheck) check(packets, updates int) error {
	for done := 0; (done < packets || updates > 0) && g.report.Failure == nil; {
		count, changes := min(groupBatch, packets-done), 0
		if 2*done >= packets || len(g.ledger.groups) == 0 {
			g.due = nil // a short run ends its sweep here
			changes = min(memory.CeilDiv(updates*groupBatch, max(packets-done, groupBatch)), updates)
		}
		extra := max(count, 20*changes) - count
		if err := g.runBatch(count+extra, changes); err != nil {
			return err
		}
		done, updates = done+count, updates-changes
		g.report.Headers, g.report.UpdateHeaders = g.report.Headers+count, g.report.UpdateHeaders+extra
		g.bar.Add(count + changes*headersPerUpdate)
	}
	// A short run is not made much longer for this.
	if g.report.Failure == nil && 2*packets > carryPackets {
		if err := g.fillCounter(); err != nil {
			return err
		}
	}
	if g.report.Failure != nil {
		return nil
	}
	return g.checkCounters()
}

// fillCounter sends packets to one group until its counter has carried.
func (g *groupCheck) fillCounter() error {
	var most uint64
	for slot := range uint32(g.layout.Slots) {
		if packets, _ := g.model.Counts(slot); packets >= most {
			most, g.busiest = packets, []uint32{slot}
		}
	}
	defer func() { g.busiest = nil }()
	return g.runBatch(groupBatch+carryPackets-int(min(most, carryPackets)), 0)
}

func (g *groupCheck) drawPackets(count int) (packets []golden.GroupPacket, keys []byte) {
	// A few slots at a time, so that one group comes back after every short interval.
	slots, held := make([]uint32, 1+g.random.IntN(5)), g.ledger.allGroups()
	for i := range count {
		for n := 0; i%64 == 0 && n < len(slots); n++ {
			if slots[n] = g.random.Uint32N(uint32(g.layout.Slots)); len(held) > 0 && g.random.IntN(8) > 0 {
				slots[n] = g.ledger.slot(held[g.random.IntN(len(held))].ID)
			}
		}
		from := slots
		if g.busiest != nil {
			from = g.busiest
		}
		p := golden.GroupPacket{
			Group: from[g.random.IntN(len(from))], InPort: g.random.Uint32N(uint32(g.layout.Ports) + 1),
			Hash: uint16(g.random.Uint32()), Diverted: g.random.IntN(8) == 0,
		}
		if len(g.due) > 0 && g.busiest == nil {
			p.Group, p.Hash, g.due = g.ledger.slot(g.due[0].ID), stimulus.Hash(g.random, *g.due[0]), g.due[1:]
		}
		packets, keys = append(packets, p), g.layout.AppendKey(keys, int(p.Group), p.InPort, p.Hash, p.Diverted)
	}
	return packets, keys
}

// drawState takes some ports down, and has the driver call the flow table full or not.
func (g *groupCheck) drawState() (pins []byte, script []verilator.Step, err error) {
	up, downShare := memory.NewWord(g.layout.Ports), []float64{0, 0.1, 0.5, 0.9}[g.random.IntN(4)]
	if g.state.Down = map[uint32]bool{}; len(g.due) > 0 {
		downShare = 0
	}
	for port := range g.layout.Ports {
		if g.state.Down[uint32(port+1)] = g.random.Float64() < downShare; !g.state.Down[uint32(port+1)] {
			up.PutBit(memory.Field{}, port)
		}
	}
	// The first change could have the driver load the tables afresh, and hide a fault in the boot images.
	if g.covered.Packets > 0 && len(g.due) == 0 {
		err = g.require(device.Change{FullAt: &device.Threshold{Percent: g.random.IntN(3) / 2 * neverFull}})
	}
	g.state.Full = g.full()
	return up.AppendBytes(nil, g.layout.Ports), g.takeScript(nil), err
}

func (g *groupCheck) planUpdate() (groupUpdate, error) {
	held, id := g.ledger.allGroups(), g.nextID
	if g.nextID++; len(held) == g.layout.Slots || len(held) > 0 && g.random.IntN(2) == 0 {
		id = held[g.random.IntN(len(held))].ID
	}
	_, present := g.ledger.groups[id]
	group := stimulus.Group(g.random, id, g.layout.Buckets, g.layout.Ports)
	if present && g.random.IntN(6) == 0 {
		if u := (groupUpdate{group: g.bySlot(group), remove: true}); !g.ledger.leadsTo(id) {
			return u, g.require(device.Change{Group: &group, Delete: true})
		}
		// A group that routes or flows lead to cannot go, and is replaced instead.
		if g.driver.DeleteGroup(id) == nil {
			return groupUpdate{}, tableFaultf("the driver deleted group %d, which a route or a flow leads to", id)
		}
	}
	err := g.require(device.Change{Group: &group})
	return groupUpdate{group: g.bySlot(group)}, err
}

func (g *groupCheck) runBatch(count, changes int) error {
	pins, setup, err := g.drawState()
	if err != nil {
		return err
	}
	batch := verilator.Batch{Pins: map[string][]byte{"port_up": pins}, Script: setup}
	if outcome, err := g.simulate(batch); outcome == nil {
		return err
	}
	batch.Script, batch.Pace = nil, paces[g.random.IntN(len(paces))]
	batch.Pace.Seed = g.random.Uint64()
	var updates []groupUpdate
	for n := range changes {
		u, err := g.planUpdate()
		if err != nil {
			return err
		}
		batch.Script = g.takeScript(append(batch.Script, verilator.Await(n*count/changes)))
		u.step, batch.Pace.Idle = len(batch.Script)-2, 0 // the last step is a fence; an idle bus would blur its clock
		updates = append(updates, u)
	}
	packets, keys := g.drawPackets(count)
	tags := &trial{tagSeed: g.random.Uint64()}
	batch.Inputs = map[string][]byte{"s_axis_groups": verilator.Beats(g.port, keys, func(i int) uint64 { return tags.tag(g.port, i) })}
	outcome, err := g.simulate(batch)
	if outcome == nil {
		return err
	}
	g.report.Updates += changes
	g.score(packets, updates, tags, outcome, batch.Pace.Idle == 0 && batch.Pace.Stall == 0)
	return nil
}

func (g *groupCheck) score(packets []golden.GroupPacket, updates []groupUpdate, tags *trial, outcome *verilator.Outcome, fullRate bool) {
	accepted, delivered, answers := outcome.Crossed["s_axis_groups"], outcome.Crossed["m_axis_groups"], outcome.Answers(g.port)
	lead := uint32(writeLead)
	if g.layout.Style != memory.BlockRAM {
		lead-- // only block RAM gives a word to the read on the clock of its write
	}
	applyUpTo := func(clock uint32) {
		for ; len(updates) > 0 && outcome.Steps[updates[0].step].EndClock <= clock+lead; updates = updates[1:] {
			if g.model.Set(updates[0].group); updates[0].remove {
				g.model.Delete(updates[0].group.ID)
			}
		}
	}
	beat := 0
	for i, p := range packets {
		applyUpTo(accepted[i] + 1)
		want, got, first := g.model.Pick(p, g.state), []int(nil), beat
		g.covered.count(want)
		cause := ""
		for last := false; !last && beat < answers.Len(); beat++ {
			answer, user := answers.At(beat)
			if bucket, err := g.port.Number(answer); err != nil || bucket >= 0 || beat > first || !answers.Last(beat) {
				got = append(got, bucket)
			}
			if last = answers.Last(beat); user != tags.tag(g.port, i) {
				cause = "wrong tuser"
			} else if fullRate && delivered[beat] != delivered[0]+uint32(beat) {
				cause = "idle clock with the output ready"
			} else if fullRate && int(delivered[0]-accepted[0]) != g.port.Latency {
				cause = "wrong latency"
			}
		}
		if !slices.Equal(want, got) || beat == first || i == len(packets)-1 && beat != answers.Len() {
			cause = "wrong answer"
		}
		if cause != "" {
			g.fail(Failure{
				Cause: cause, Stream: g.port.Name, Header: fmt.Sprintf("%+v, table full %t", p, g.state.Full),
				Want: fmt.Sprint("buckets ", want), Got: fmt.Sprint("buckets ", got), Clock: outcome.FirstClock + uint64(accepted[i]),
			})
			return
		}
	}
	applyUpTo(outcome.Clocks)
	if fullRate {
		g.noteRate(beat, delivered)
	}
}

func (g *groupCheck) checkCounters() error {
	var accesses []access
	for slot := range g.layout.Slots {
		packets, buckets := g.model.Counts(uint32(slot))
		read := func(counters *memory.Spec, index int, count uint64) {
			want := uint32(count)
			accesses = append(accesses, access{verilator.Read(g.design.Bus.Address(counters, index)), fmt.Sprintf("reading %s[%d]", counters.Name, index), okay, &want})
		}
		read(g.layout.PacketCounts, slot, packets)
		for n, count := range buckets {
			read(g.layout.BucketCounts, slot<<memory.IndexBits(g.layout.Buckets)|n, count)
		}
	}
	if outcome, err := g.runAccesses(accesses, 0.1); outcome == nil {
		return err
	}
	return g.compareGroupCounts(func(id uint32) (uint64, []uint64) { return g.model.Counts(g.ledger.slot(id)) })
}

// compareGroupCounts has the driver read each group's counters.
func (s *session) compareGroupCounts(want func(id uint32) (uint64, []uint64)) error {
	for _, group := range s.ledger.allGroups() {
		packets, buckets, err := s.driver.GroupCounts(group.ID)
		wantPackets, wantBuckets := want(group.ID)
		if s.design.Groups.NoBucketCounts {
			wantBuckets = nil
		}
		same := func(got uint32, want uint64) bool { return got == uint32(want) }
		if err != nil {
			return err
		}
		if !same(packets, wantPackets) || !slices.EqualFunc(buckets[:min(len(buckets), len(wantBuckets))], wantBuckets, same) {
			return tableFaultf("the driver counts %d packets and %v by bucket for group %d, not %d and %v", packets, buckets, group.ID, wantPackets, wantBuckets)
		}
	}
	return nil
}

// checkOnBoard cannot know each group's turn, so it asks only that every pick was usable.
func (g *groupCheck) checkOnBoard(board Board, count int) error {
	packets, keys := g.drawPackets(count)
	answers, err := board.Exchange(g.port, keys)
	for i, beats := range answers {
		usable := g.model.Usable(packets[i], golden.SwitchState{Full: g.full()})
		for _, beat := range beats {
			if bucket, _ := g.port.Number(uint64(beat)); len(usable) > 0 != slices.Contains(usable, bucket) || len(usable) == 0 && bucket >= 0 {
				g.fail(Failure{Cause: "wrong answer", Stream: g.port.Name, Header: fmt.Sprintf("%+v", packets[i]),
					Want: fmt.Sprint("one of the buckets ", usable), Got: fmt.Sprint("bucket ", bucket)})
			}
		}
		g.covered.count(usable[:min(len(usable), len(beats))])
	}
	g.report.Headers += len(answers)
	return err
}

type groupCoverage struct {
	Packets int `json:"packets"`
	Drops   int `json:"drops"`
	Copies  int `json:"copies"`
}

func (c *groupCoverage) count(picks []int) {
	c.Packets, c.Copies = c.Packets+1, c.Copies+len(picks)
	if len(picks) == 0 {
		c.Drops++
	}
}

func (c *groupCoverage) String() string {
	return fmt.Sprintf("%d packets, %d dropped, %d copies", c.Packets, c.Drops, c.Copies)
}
