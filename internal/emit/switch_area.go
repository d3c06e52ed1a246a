package emit

import "fsngen/internal/compile/memory"

// framePath is a switch without its lookup blocks.
func (m lutModel) framePath(v *switchView) float64 {
	luts := m.ingress(v) + m.egress(v)
	if v.DataBits < v.BeatBits() {
		luts += 3 * float64(v.BeatBits())
	}
	for _, q := range v.queues {
		luts += queueReaderLUTs(q.Depth) + creditLUTs(q.Depth) + m.queueStore(q.Width, q.Depth, q.Style)
	}
	for _, s := range v.Stages {
		luts += m.stage(s)
	}
	if v.Meters > 0 {
		luts += 330 + 6*float64(v.Meters) + m.storage(47, v.Meters, memory.LUTRAM)
	}
	for _, spec := range v.Memories() {
		if spec.Counts {
			luts += m.counters(spec)
		} else {
			luts += m.ram(spec)
		}
	}
	return luts
}

// ingress is the parsers, the choice among them, and fsngen_frame_in.
func (m lutModel) ingress(v *switchView) float64 {
	parser := 130.0
	for output, luts := range map[string]float64{"has_ipv4": 110, "has_ipv6": 40, "proto": 40, "ports": 60, "flow_sum": 95, "ipv6_exthdr": 40, "nd_target": 50, "is_plain": 150, "src_total": 110} {
		if v.Parsed.Has(output) {
			parser += luts
		}
	}
	if v.BeatBytes() > 4 {
		parser += 1.05 * float64(v.BeatBits()-32)
	}
	made := float64(v.Made().Bits())
	return 230 + 2*float64(v.BeatBytes()) + float64(v.Lanes)*(parser+0.1*made) + 0.55*made*float64(v.Lanes-1)
}

// egress is the choice of ports, the new header, and fsngen_frame_out with its buffer.
func (m lutModel) egress(v *switchView) float64 {
	beat, header := float64(v.BeatBits()), 16*float64(v.HeaderHalves())
	luts := 230 + 6*float64(v.Ports) + 1.2*beat + header + float64(v.BeatBytes()/4)*m.storage(32, 1<<v.AddressBits, 0)
	if v.EditsTTL {
		luts += 130 + 1.2*beat
	}
	if v.Resizes {
		luts += 80 + beat*muxLUTs(v.BeatBytes()/4)
	}
	if v.RewritesHeaders {
		luts += 700 + 7*beat
	}
	if v.Relabels {
		luts += 1.3 * header
	}
	return luts
}

// stage is a sequencer and an executor. Each bit that a step writes has a choice of values.
func (m lutModel) stage(s *switchStageView) float64 {
	luts := 100 + 4*float64(s.Ports) + 3*float64(len(s.codes))
	writtenBit := 1.0
	if s.RewritesHeaders {
		writtenBit = 2 // fields share their bits, so each has more sources
	}
	for _, f := range s.Result {
		if s.writes[f.Name] && s.Queued.Has(f.Name) {
			luts += writtenBit * float64(f.Width)
		}
		if s.operands[f.Name] {
			luts += 1.6 * float64(f.Width)
		}
	}
	if s.Chained {
		luts += m.groups(s.Group) - m.counters(s.Group.PacketCounts) - m.counters(s.Group.BucketCounts) + m.ram(s.Store.Entries) + m.ram(s.Store.Steps)
	}
	if s.Ring {
		luts += 60 + float64(s.Arriving.Bits()+s.StepBits())
	}
	return luts
}
