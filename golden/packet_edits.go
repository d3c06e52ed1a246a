package golden

import (
	"slices"

	"fsngen/table"
)

const (
	mostTags   = 3
	mostLabels = 4

	// divertedMark is a tag of no VLAN, with background priority and the drop-eligible bit.
	divertedMark = typeVLAN<<16 | 0x3000

	// alive stands where a reason to die would.
	alive = FrameForwarded
)

// edit applies an action that is not an output, and returns why the packet dies of it, or alive.
func (p *packet) edit(action table.Action) FrameVerdict {
	switch action.Kind {
	case table.PopVLAN:
		p.tags = p.tags[min(1, len(p.tags)):]
	case table.PushVLAN:
		return p.pushTag(action.Arg)
	case table.SetVLANVID:
		p.setInTag(tagVID, action.Arg)
	case table.SetVLANPCP:
		p.setInTag(tagPCP, action.Arg)
	case table.PopMPLS:
		return p.popLabel(action.Arg)
	case table.PushMPLS:
		return p.pushLabel(action.Arg)
	case table.SetMPLSLabel:
		p.setInLabel(labelValue, action.Arg)
	case table.SetMPLSTC:
		p.setInLabel(labelTC, action.Arg)
	case table.SetMPLSTTL:
		p.setInLabel(labelTTL, action.Arg)
	case table.DecMPLSTTL:
		return p.decrementLabelTTL()
	case table.DecTTL:
		return p.decrementTTL()
	case table.SetIPTTL:
		if p.isIP() {
			p.ttl = action.Arg
		}
	case table.SetEthDst:
		p.dst = action.Arg
	case table.SetEthSrc:
		p.src = action.Arg
	case table.SetQueue:
		p.queue = uint8(action.Arg)
	default:
		p.rewrite(action)
	}
	return alive
}

func (p *packet) pushTag(tpid uint64) FrameVerdict {
	if len(p.tags) == mostTags {
		return BadEdit
	}
	tag := tpid << 16
	if len(p.tags) > 0 {
		tag = tagPCP.with(tag|tagVID.of(p.tags[0]), tagPCP.of(p.tags[0]))
	}
	p.tags = slices.Insert(p.tags, 0, tag)
	return alive
}

// markDiverted tells the next switch not to hand the packet on again.
func (p *packet) markDiverted() FrameVerdict {
	if len(p.tags) == mostTags {
		return BadEdit
	}
	p.tags = slices.Insert(p.tags, 0, divertedMark)
	return alive
}

func (p *packet) setInTag(field bitField, value uint64) {
	if len(p.tags) == 0 {
		p.pushTag(typeVLAN)
	}
	p.tags[0] = field.with(p.tags[0], value)
}

func (p *packet) pushLabel(etherType uint64) FrameVerdict {
	var label uint64
	switch {
	case len(p.labels) == mostLabels:
		return BadEdit
	case len(p.labels) > 0:
		label = labelBottom.with(p.labels[0], 0)
	case p.isIP():
		label = labelBottom.with(p.ttl, 1)
	case !isMPLS(p.etherType):
		label = labelBottom.with(0, 1)
	}
	p.labels, p.etherType = slices.Insert(p.labels, 0, label), etherType
	return alive
}

func (p *packet) popLabel(etherType uint64) FrameVerdict {
	if len(p.labels) > 0 {
		p.labels, p.etherType = p.labels[1:], etherType
	} else if isMPLS(p.etherType) {
		return BadEdit // the label is cut, or deeper than the parser goes
	}
	return alive
}

func (p *packet) setInLabel(field bitField, value uint64) {
	if len(p.labels) > 0 {
		p.labels[0] = field.with(p.labels[0], value)
	}
}

func (p *packet) decrementLabelTTL() FrameVerdict {
	if len(p.labels) == 0 {
		return alive
	}
	ttl := labelTTL.of(p.labels[0])
	if ttl <= 1 {
		return TTLExpired
	}
	p.setInLabel(labelTTL, ttl-1)
	return alive
}

func (p *packet) decrementTTL() FrameVerdict {
	if !p.isIP() {
		return alive
	}
	if p.ttl <= 1 {
		return TTLExpired
	}
	p.ttl--
	return alive
}
