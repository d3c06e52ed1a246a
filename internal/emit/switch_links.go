package emit

import (
	"os"
	"slices"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/memory"
)

// stageUses is what a stage does with a packet's fields.
type stageUses struct {
	// looksAt is read as a packet enters, reads by its steps, and operands by those that edit.
	looksAt, reads, operands, writes names
}

func newStageUses(codes []action.Code) stageUses {
	u := stageUses{names{}, names{}, names{}, names{}}
	u.looksAt.add("kind")
	u.reads.add("in_port", "last")
	u.writes.add("kind", "last", "target", "reason")
	for _, code := range codes {
		u.operands.add(stepEffects[code.Name].reads...)
		u.writes.add(stepEffects[code.Name].writes...)
		if r, is := rewrites[code.Name]; is {
			u.noteRewrite(r)
		}
	}
	u.reads = u.reads.with(u.operands)
	return u
}

// look notes the fields that some Verilog names as $name, and gives those the names of the stage's wires.
func (u stageUses) look(verilog string) string {
	return os.Expand(verilog, func(name string) string {
		u.looksAt.add(name)
		return "packet_" + name
	})
}

// link gives each link and queue only the fields that have a value by then and are read later.
// The egress reads some always, and patches only if a stage has written them.
func (v *switchView) link(read, patches names) {
	parsed, others := v.packetFields()
	all := bundleOf(slices.Concat(parsed, others)...)
	written := []names{{}}
	for i, s := range v.Stages {
		written = append(written, written[i].with(s.writes))
	}
	carried := func(read, written names) bundle {
		return all.where(func(name string) bool {
			return read[name] && (parsed.Has(name) || written[name]) || patches[name] && written[name]
		})
	}
	v.Leaving = carried(read, written[len(v.Stages)])
	for i, s := range slices.Backward(v.Stages) {
		s.Out = carried(read, written[i+1])
		s.Queued = carried(read.with(s.reads), written[i])
		read = read.with(s.reads, s.looksAt)
		s.In = carried(read, written[i])
		if s.Arriving, s.Result = s.In, s.Out; s.Ring {
			s.Queued = carried(read, written[i+1])
			s.Arriving, s.Result = s.Queued, s.Queued
		} else if s.Labels != nil {
			s.Queued = s.In
		}
		s.Unset = all.where(func(name string) bool { return s.looksAt[name] && !s.Arriving.Has(name) })
		s.Operands = all.where(func(name string) bool { return s.operands[name] })
		s.Held = all.where(func(name string) bool {
			return s.Queued.Has(name) || s.Result.Has(name) || s.writes[name] || s.operands[name]
		})
	}
	v.Entering = v.Stages[0].In
}

// Admitted is the Verilog for a new packet as it enters the ring.
func (s *switchStageView) Admitted() string {
	return s.Arriving.join(func(f memory.Field) string {
		if f.Name == "ticket" {
			return "next_ticket"
		}
		return s.In.In("newcomer", f)
	})
}
