package emit

import (
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
)

func (m lutModel) routes(l *fsn.Layout) (luts float64) {
	for stage := range l.StageCount() {
		luts += m.routeStage(l, stage)
	}
	if l.Long != nil {
		luts += m.tcam(*l.Long) + priorityLUTs(l.Long.Entries) + m.ram(l.LongWords.Results) + float64(l.HopBits+1)
	}
	return luts
}

func (m lutModel) routeStage(l *fsn.Layout, stage int) float64 {
	// The next hop is direct or stored, and this stage's or an earlier one's.
	valueBits, luts := l.HopBits, 2*float64(l.HopBits)
	if !l.Direct {
		valueBits, luts = max(l.HopBits, memory.IndexBits(l.Results[stage])), luts+m.ram(l.Hops[stage].Memory)
	}
	if stage == 0 {
		luts += m.ram(l.Initial.Memory)
	}
	for level, words := range l.Words {
		if l.StageOf(level) != stage {
			continue
		}
		luts += m.ram(words.Nodes) + m.match(l, level, valueBits)
		if words.CAMs != words.Nodes {
			luts += m.ram(words.CAMs)
		}
		if level+1 < len(l.Words) {
			luts += m.descend(words, 1<<l.StrideAt(level))
		}
		if level > 0 && l.StageOf(level-1) == stage {
			luts += float64(valueBits + 2)
		}
	}
	return luts
}

// match is fsngen_fsn_match: it selects, masks and counts the prefix bits, and compares each CAM entry.
func (m lutModel) match(l *fsn.Layout, level, valueBits int) float64 {
	stride := l.StrideAt(level)
	if l.Direct {
		return float64(l.HopBits+1) * muxLUTs(1<<stride)
	}
	return float64(fsn.PrefixBits(stride))*(2.35+m.Popcount) + float64(valueBits+l.Levels[level].CAMEntries*(l.HopBits+stride)-6)
}

// descend is fsngen_fsn_descend. The fields that a level lacks have no width, and cost nothing.
func (m lutModel) descend(w fsn.LevelWords, slots int) float64 {
	pointerBits := max(w.NodeBase.Width, w.CAMBase.Width, w.SkipTarget.Width)
	return float64(slots)*(3.1+m.Popcount) + 2.8*float64(w.CAMChildren.Width) + equalRate*float64(w.SkipBits.Width) +
		float64(2*pointerBits+w.CAMBase.Width+w.SkipLength.Width)
}

// fabric is each node's stages, its links and the choice among them, and a merge at each receiver.
func (m lutModel) fabric(l *fsn.Layout, stream Stream) float64 {
	f := l.Fabric
	timeBits := stream.Links[0].Width
	luts := float64(7*timeBits + 6*(f.Nodes+f.Ports))
	for stage, row := range l.Nodes {
		links, width := 0, 0
		for number, node := range row {
			for hosted := stage; hosted <= l.LastHosted(stage); hosted++ {
				luts += m.routeStage(node, hosted)
			}
			// Each node has queues of times, then queues of descriptors.
			queues := stream.Links[2*(stage*f.Nodes+number)+1]
			luts += float64(queues.Count) * (m.link(queues.Width, queues.Depth) + m.fifo(timeBits, queues.Depth) + 3)
			if stage < len(l.Nodes)-1 {
				luts += pairs(queues.Count) * (m.Compare*float64(memory.IndexBits(queues.Depth)+1) + 2)
			}
			links, width = links+queues.Count, queues.Width
		}
		receivers := f.Nodes
		if stage == len(l.Nodes)-1 {
			receivers = f.Ports
		}
		luts += float64(receivers) * mergeLUTs(memory.CeilDiv(links, receivers), timeBits, width, f.Ordered)
	}
	return luts
}

// mergeLUTs is fsngen_fabric_merge, which keeps order by comparing the times of each pair of links.
func mergeLUTs(links, timeBits, width int, ordered bool) float64 {
	luts := float64(timeBits+width)*max(1, 0.68*float64(links)-0.36) + float64(links*(2*timeBits+6)+3)
	if ordered {
		return luts + pairs(links)*float64(timeBits+2)
	}
	return luts + 2*pairs(links)
}

func pairs(n int) float64 { return float64(n * (n - 1) / 2) }
