package report

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/fsn"
	"fsngen/internal/compile/memory"
	"fsngen/internal/compile/tcam"
)

// diagrams draws each block of a design.
func diagrams(d *hdlgen.Design) (all []diagram) {
	add := func(name, title, caption string, columns []column) {
		// The blocks inside a switch have no ports, and a fabric's are among its columns.
		if stream, ok := d.Stream(name); ok && stream.Inputs == 0 {
			columns = withPorts(stream, columns)
		}
		all = append(all, newDiagram(title, caption, columns))
	}
	if d.Switch != nil {
		add("frames", "Switch", "Headers pass each stage in turn while the frame waits in the buffer. The lookups inside the stages follow.", switchColumns(d))
	}
	if d.Routes != nil {
		for _, l := range d.Routes.Layouts() {
			family := strings.Replace(l.Family(), "ip", "IP", 1)
			if stream, _ := d.Stream(l.Family()); l.Fabric != nil {
				add(l.Family(), family+" fabric", fabricCaption(l), fabricColumns(l, stream))
			} else if l.Loops() {
				add(l.Family(), family+" route lookup", loopCaption(l, len(d.Routes.Pipelines)), loopColumns(l))
			} else {
				add(l.Family(), family+" route lookup", "Each level takes the next bits of the address, counted from the top. The longest match so far travels with it.", routeColumns(l))
			}
		}
	}
	if d.Flows != nil {
		for _, l := range d.Flows.Layouts() {
			add(l.Name(), flowTitle(l), "Dictionaries work in parallel. Their codes, with any raw bits, are the narrow bank's key.", flowColumns(l))
		}
	}
	if t := d.TCAM; t != nil {
		add("tcam", "TCAM", "Each slice of the key addresses a memory with a bit for every entry.", []column{
			part(text("Match", fmt.Sprintf("%d slices of %d bits", t.Slices(), t.SliceBits)), bankCard(t.Geometry)),
			part(text("Priority", "lowest entry wins")),
		})
	}
	if d.Groups != nil {
		l := d.Groups.Layout()
		counts := [][]string{card("Group counts", l.PacketCounts)}
		if !l.NoBucketCounts {
			counts = append(counts, card("Bucket counts", l.BucketCounts))
		}
		add("groups", "Group table", "A group is one word. The answer is a beat for each bucket picked.", []column{
			part(text("Read"), card("Groups", l.Words)),
			part(text("Select", fmt.Sprint(l.Buckets, " buckets"), fmt.Sprintf("port_up[%d:0]", l.Ports-1))),
			part(text("Expand"), counts...),
		})
	}
	if d.Labels != nil {
		l := d.Labels.Layout()
		add("labels", "Label stage", "A packet with no label gets its route's stack. The top label is popped when its TTL is at the threshold.", []column{
			part(text("Push"), card("Routes", l.Pushes)),
			part(text("Pop", fmt.Sprint("stack of ", l.Depth))),
			part(text("Look up"), card("Cuckoo table", l.Table)),
			part(text("Swap", "label, TTL, port")),
		})
	}
	return all
}

func text(lines ...string) []string { return lines }

func part(lines []string, cards ...[]string) column {
	return column{{class: "part", lines: lines, cards: cards}}
}

func size(spec *memory.Spec) string { return fmt.Sprintf("%s × %d", number(spec.Depth), spec.Width) }

func card(title string, spec *memory.Spec) []string { return text(title, size(spec)) }

func bankCard(g tcam.Geometry) []string {
	return text(fmt.Sprintf("%s × %d TCAM", number(g.Entries), g.KeyBits), "in "+styleName(g.Style))
}

func withPorts(s hdlgen.Stream, columns []column) []column {
	in := column{{class: "port", lines: text("s_axis", count(s.KeyBits, "bit"))}}
	out := column{{class: "port", lines: text("m_axis", count(s.AnswerBits, "bit"))}}
	queue := part(text("Queue", fmt.Sprint(s.QueueDepth(), " deep")))
	switch {
	case s.Last:
		// An answer becomes several beats only after the queue.
		columns = slices.Insert(columns, len(columns)-1, queue)
	case !s.Frames:
		columns = append(columns, queue)
	}
	return slices.Concat([]column{in}, columns, []column{out})
}

func bitSpan(from, bits int) string {
	if bits == 1 {
		return fmt.Sprint("bit ", from)
	}
	return fmt.Sprintf("bits %d-%d", from, from+bits-1)
}

func routeColumns(l *fsn.Layout) (columns []column) {
	for stage := range l.StageCount() {
		var cards [][]string
		if stage == 0 {
			cards = append(cards, card("Initial: "+bitSpan(0, l.InitialBits), l.Initial.Memory))
		}
		for level, words := range l.Words {
			if l.StageOf(level) != stage {
				continue
			}
			c := card(fmt.Sprintf("L%d: %s", level+1, bitSpan(l.Start(level), l.StrideAt(level))), words.Nodes)
			if l.Levels[level].Split() {
				c = append(c, size(words.CAMs)+" CAM")
			}
			cards = append(cards, c)
		}
		if !l.Direct {
			cards = append(cards, card("Next hops", l.Hops[stage].Memory))
		}
		columns = append(columns, part(text(fmt.Sprint("Stage ", stage+1)), cards...))
	}
	if l.Long != nil {
		columns = append(columns, part(text(fmt.Sprint("Past /", l.End())), bankCard(*l.Long), card("Next hops", l.LongWords.Results)))
	}
	return columns
}

func loopCaption(l *fsn.Layout, families int) string {
	caption := fmt.Sprintf("A lookup enters every %d clocks, and reads the same memory once for each level.", l.LookupClocks)
	if families > 1 {
		caption += " The two families take turns, and share all memories but their initial arrays."
	}
	return caption
}

func loopColumns(l *fsn.Layout) []column {
	cards := [][]string{card("Nodes", l.Words[0].Nodes)}
	if l.Levels[0].Split() {
		cards = append(cards, card("CAM blocks", l.Words[0].CAMs))
	}
	return []column{
		part(text("Enter"), card("Initial: "+bitSpan(0, l.InitialBits), l.Initial.Memory)),
		part(text("Loop", fmt.Sprintf("%s of %d bits", count(l.LevelCount(), "lap"), l.Stride)), cards...),
		part(text("Leave"), card("Next hops", l.Hops[0].Memory)),
	}
}

func fabricCaption(l *fsn.Layout) string {
	caption := "A lookup takes one node of each stage, on its way to the port of its next hop. Each link has a queue."
	for stage := range l.StageCount() {
		if l.LastHosted(stage) > stage {
			return caption + " A node with a + also has the later levels, for subtrees that migrate to it."
		}
	}
	return caption
}

func fabricColumns(l *fsn.Layout, s hdlgen.Stream) []column {
	f := l.Fabric
	var inputs, outputs column
	for n := range f.Nodes {
		var ports []string
		for port := range f.Ports {
			if f.Group(port) == n {
				ports = append(ports, fmt.Sprint(port))
			}
		}
		lines := text("m_axis")
		for some := range slices.Chunk(ports, 4) {
			lines = append(lines, strings.Join(some, ", "))
		}
		inputs = append(inputs, box{class: "port", lines: text(fmt.Sprint("s_axis ", n), count(s.KeyBits, "bit")), feeds: []int{n}})
		outputs = append(outputs, box{class: "port", lines: lines})
	}
	columns, from := []column{inputs}, 0
	for stage := range l.StageCount() {
		to := from
		for level := range l.Levels {
			if l.StageOf(level) == stage {
				to = l.Start(level) + l.StrideAt(level)
			}
		}
		var nodes column
		for n := range f.Nodes {
			lines := text(fmt.Sprintf("Node %d.%d", stage+1, n), bitSpan(from, to-from))
			if l.LastHosted(stage) > stage {
				lines[1] += " +"
			}
			nodes = append(nodes, box{class: "node", lines: lines, feeds: slices.Collect(f.Next(stage, n).Each)})
		}
		columns, from = append(columns, nodes), to
	}
	return append(columns, outputs)
}

// encoderColumn has a card for each dictionary. Raw bits pass through none.
func encoderColumn(l *fico.Layout) column {
	var dictionaries [][]string
	rawBits := 0
	for _, p := range l.Parts {
		if p.Method == fico.Raw {
			rawBits += p.CodeBits
			continue
		}
		field := l.Columns[l.Subsets[p.Subset].Columns[0]][0].String()
		if field != l.SubsetName(l.Subsets[p.Subset]) {
			field += "…"
		}
		dictionaries = append(dictionaries, text(fmt.Sprintf("%s: %s, %d → %s", field, p.Method, p.KeyBits(), count(p.CodeBits, "bit"))))
	}
	if dictionaries == nil {
		return column{{class: "wire", lines: text("No dictionary", count(rawBits, "raw bit"))}}
	}
	lines := text("FICO encoder")
	if rawBits > 0 {
		lines = append(lines, count(rawBits, "raw bit")+", and")
	}
	return part(lines, dictionaries...)
}

func flowColumns(l *fico.Layout) []column {
	encoder := encoderColumn(l)
	banks := part(text("Narrow bank"), bankCard(l.Narrow.Geometry), card("Rules", l.NarrowWords.Results))
	columns := []column{part(text("Merge", count(len(l.Fields), "field"), count(len(l.Columns), "column")))}
	if l.RankBits() == 0 {
		return append(columns, encoder, banks)
	}
	if l.Wide.Entries > 0 {
		banks = append(banks, part(text("Full-width bank"), bankCard(l.Wide.Geometry), card("Rules", l.WideWords.Results))...)
	}
	for _, h := range l.HashedWords {
		banks = append(banks, part(text("Hashed bank", count(h.Ways, "way")), card("Rules", h.Words))...)
	}
	direct := box{class: "wire", lines: text("Not encoded", count(l.WideKey.Width, "bit"))}
	for bank := 1; bank < len(banks); bank++ {
		direct.feeds = append(direct.feeds, bank)
	}
	encoder[0].feeds = []int{0}
	encoder = append(encoder, direct)
	return append(columns, encoder, banks, part(text("Choose", "lower rank")))
}

func flowTitle(l *fico.Layout) string {
	if l.SharedBy > 1 {
		return fmt.Sprint("Flow tables 0 to ", l.SharedBy-1)
	}
	return fmt.Sprint("Flow table ", l.Table)
}

func switchColumns(d *hdlgen.Design) []column {
	l := d.Switch.Layout()
	columns := []column{part(text("Ingress", "parser", "frame buffer"))}
	if d.Labels != nil {
		columns = append(columns, part(text("Label stage"), card("Swaps", d.Labels.Layout().Table)))
	}
	for i, layout := range d.Flows.Layouts() {
		t := d.Flows.Tables[i]
		cards := [][]string{bankCard(t.Narrow.Geometry)}
		if store := l.TableStores[t.Table]; store != nil {
			cards = append(cards, card("Actions", store.Steps))
		}
		columns = append(columns, part(text(flowTitle(layout), count(t.FlowCounts.Rules, "rule")), cards...))
	}
	if l.ActionSet {
		columns = append(columns, part(text("Action set")))
	}
	if d.Routes != nil && l.RouteStore != nil {
		columns = append(columns, part(text("Route lookup", count(d.Routes.Prefixes, "route")), card("Actions", l.RouteStore.Steps)))
	}
	if d.Groups != nil && l.GroupStore != nil {
		columns = append(columns, part(text("Group table", count(d.Groups.Count, "group")), card("Actions", l.GroupStore.Steps)))
	}
	return append(columns, part(text("Egress", "editor", count(l.Ports, "port"))))
}
