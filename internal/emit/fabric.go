package emit

import (
	"fmt"
	"slices"

	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
)

const (
	// The clocks to pick a link, to cross it, to leave a merge, and to leave an input register.
	switchClocks, linkClocks, mergeClocks, entryClocks = 2, 4, 2, 1
	// linkSlack is the least number of places in a link beyond those kept for descriptors under way.
	linkSlack = 35
)

// fabricView fills fabric.v.tmpl.
type fabricView struct {
	fsn.Fabric
	Block                                 blockView
	Stream                                Stream
	Family                                string
	Stages                                [][]*nodeView
	PortFeeds                             [][]feed
	Latency, TimeBits, InputBits, OutBits int
}

// feed is a link, as its receiver sees it.
type feed struct{ link, sender string }

// nodeView fills fabric_node.v.tmpl. Its clocks count from the descriptor's arrival.
type nodeView struct {
	writePort
	Name, Module, Family string
	Stage, Number        int
	// Parts is the node's own FSN stage, and then those for migrated subtrees.
	Parts   []stageView
	In, Out descriptor
	Feeds   []feed

	AnswerClock, Clocks, TimeBits, PortBits, TableBits int
	NextNodes, PortField                               memory.Field
	SwitchingTable, Holders, Onward                    string

	LinkNames                                     []string
	Links, LinkDepth, LinkStyle, Lead, CreditBits int
}

// descriptor is what crosses a link. Those fields that a stage has no use for are absent.
type descriptor struct {
	Width                                     int
	Tag, Answer, Key, Subtree, InCAM, Pending memory.Field
	// Onward is all but the tag.
	Onward memory.Field
}

// newDescriptor lays out what enters a stage, or after the last, what reaches a port.
func newDescriptor(l *fsn.Layout, stage, tagBits int) (d descriptor) {
	var word memory.Layout
	d.Tag = word.Add("tag", tagBits, "")
	if stage > 0 {
		d.Answer = word.Add("answer", l.HopBits+1, "")
	}
	for level := range l.Levels {
		if stage == 0 && level == 0 {
			d.Key = word.Add("key", l.AddressBits, "")
		} else if l.StageOf(level) == stage && d.Key.Width == 0 {
			d.Key, d.Subtree = word.Add("key", l.AddressBits-l.Start(level), ""), word.Add("subtree", l.Levels[level].PointerBits(), "")
			d.InCAM, d.Pending = word.Add("in_cam", 1, ""), word.Add("pending", 1, "")
		}
	}
	d.Width, d.Onward = word.Width, memory.Field{Name: "onward", LSB: tagBits, Width: word.Width - tagBits}
	return d
}

func (t Target) fabricView(l *fsn.Layout) *fabricView {
	f := *l.Fabric
	v := &fabricView{Fabric: f, Family: l.Family(), InputBits: memory.IndexBits(f.Nodes), PortFeeds: make([][]feed, f.Ports), Latency: entryClocks}
	tagBits, feeds := v.InputBits+t.userBits, make([][]feed, f.Nodes)
	for stage, row := range l.Nodes {
		nodes, next := make([]*nodeView, f.Nodes), make([][]feed, f.Nodes)
		if stage == len(l.Nodes)-1 {
			next = v.PortFeeds
		}
		for number, own := range row {
			nodes[number] = t.nodeView(own, stage, number, tagBits)
			nodes[number].Feeds = feeds[number]
			nodes[number].addLinks(own, next)
		}
		v.Stages, feeds = append(v.Stages, nodes), next
		v.Latency += nodes[0].Clocks + linkClocks + mergeClocks
	}
	v.TimeBits, v.OutBits = 2+memory.IndexBits(8*v.Latency), newDescriptor(l, l.StageCount(), tagBits).Width
	v.Stream = Stream{
		Name: l.Family(), KeyBits: l.AddressBits, AnswerBits: l.HopBits + 1, UserBits: t.userBits,
		Latency: v.Latency, Inputs: f.Nodes, Outputs: f.Ports,
	}
	for _, node := range slices.Concat(v.Stages...) {
		node.TimeBits = v.TimeBits
		v.Stream.Links = append(v.Stream.Links, LinkQueues{node.Links, v.TimeBits, node.LinkDepth}, LinkQueues{node.Links, node.Out.Width, node.LinkDepth})
	}
	v.Block = newBlockView(l.Family()+"_fabric", "The "+l.Family()+" fabric", l.Memories(), v.Stream.ports())
	v.Block.Drains = true
	return v
}

func (t Target) nodeView(l *fsn.Layout, stage, number, tagBits int) *nodeView {
	v := &nodeView{
		Name: fmt.Sprintf("node%d_%d", stage+1, number), Module: "fsngen_" + l.Name, Family: l.Family(), Stage: stage + 1, Number: number,
		In: newDescriptor(l, stage, tagBits), Out: newDescriptor(l, stage+1, tagBits), NextNodes: l.NextNodes(), PortBits: l.Fabric.PortBits(),
	}
	v.Parts, v.AnswerClock = t.stageViews(l, stage, l.LastHosted(stage))
	for _, part := range v.Parts {
		v.Memories = append(v.Memories, part.Memories...)
	}
	v.Clocks, v.NextNodes.Name = v.AnswerClock+switchClocks, "holders"
	v.PortField = memory.Field{Name: "port", Width: min(v.PortBits, l.HopBits)}
	// Room is registered once more on its way to the merge.
	v.Lead = 1 + mergeClocks + v.Clocks
	v.LinkDepth = 1 << memory.IndexBits(v.Lead+linkSlack)
	v.LinkStyle, v.CreditBits = int(t.queueStyle(v.LinkDepth)), memory.IndexBits(v.LinkDepth)+1
	if v.Onward = "answer"; stage < l.StageCount()-1 {
		v.Onward = fmt.Sprintf("{pending, in_cam, ptr%s, key, answer}", bus(v.Out.Subtree.Width))
	}
	return v
}

// addLinks wires a node to the next nodes or, in the last stage, to the ports of its groups.
func (v *nodeView) addLinks(l *fsn.Layout, receivers [][]feed) {
	f, stage := l.Fabric, v.Stage-1
	last := stage == l.StageCount()-1
	var targets []int
	var holders []string
	for target := range receivers {
		if f.Next(stage, v.Number).Has(f.Group(target)) {
			name := fmt.Sprintf("%s_to%d", v.Name, target)
			targets, v.LinkNames, receivers[target] = append(targets, target), append(v.LinkNames, name), append(receivers[target], feed{name, v.Name})
			holders = append(holders, fmt.Sprintf("ptr[%s+%d]", constant("ptr_holders_lsb", v.NextNodes.LSB), target))
		}
	}
	var rows []string
	for hop := range fsn.Hop(1) << v.PortBits {
		port, row := f.Port(hop), ""
		for _, target := range targets {
			if last && target == port || !last && f.Reach(l.StageCount(), stage+1, target).Has(f.Group(port)) {
				row = "1" + row
			} else {
				row = "0" + row
			}
		}
		rows = append(rows, fmt.Sprintf("%d'b%s", len(targets), row))
	}
	v.Links, v.TableBits, v.SwitchingTable, v.Holders = len(targets), len(targets)*len(rows), concatenation(rows), concatenation(holders)
}

func (t Target) addFabric(h *Hardware, l *fsn.Layout) {
	v := t.fabricView(l)
	for _, node := range slices.Concat(v.Stages...) {
		for _, part := range node.Parts {
			h.addModule(part.Module, "route_stage.v.tmpl", part)
		}
		h.addModule(node.Module, "fabric_node.v.tmpl", node)
	}
	h.addModule(v.Block.Module, "fabric.v.tmpl", v)
	h.instances, h.luts = append(h.instances, v.Block), h.luts+t.area().fabric(l, v.Stream)
	h.lookups = append(h.lookups, lookupView{
		Stream: v.Stream, writePort: writePort{l.Memories()}, KeyDoc: fmt.Sprintf("on each of %d inputs, %s", v.Nodes, routeKeyDoc),
		AnswerDoc: fmt.Sprintf("on the one of %d ports that the next hop's low %d bits choose, with the input in `tid`; %s",
			v.Ports, v.PortBits(), routeAnswerDoc(v.Stream.AnswerBits)),
	})
}

// mergeView fills the fabric_merge template.
type mergeView struct {
	feeds                              []feed
	Name, Go, Valid, Ready, Time, Data string
	Links, TimeBits, Width, Ordered    int
}

func mergeOf(f *fabricView, name string, feeds []feed, width int, goes, valid, ready, time, data string) mergeView {
	v := mergeView{feeds: feeds, Name: name, Go: goes, Valid: valid, Ready: ready, Time: time, Data: data, Links: len(feeds), TimeBits: f.TimeBits, Width: width}
	if f.Ordered {
		v.Ordered = 1
	}
	return v
}

// Each joins one signal of every link.
func (v mergeView) Each(suffix string) string {
	var signals []string
	for _, f := range v.feeds {
		signals = append(signals, f.link+suffix)
	}
	return concatenation(signals)
}

// SenderTimes joins the time at the far end of every link.
func (v mergeView) SenderTimes() string {
	var signals []string
	for _, f := range v.feeds {
		signals = append(signals, f.sender+"_time_out")
	}
	return concatenation(signals)
}
