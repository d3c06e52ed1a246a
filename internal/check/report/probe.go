package report

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

const (
	// probeSamples are timed on each stream, and shownSamples of them are drawn.
	probeSamples = 24
	shownSamples = 6
)

// probe is a few lookups or frames for one stream, and the way to read their answers.
type probe struct {
	samples []sample
	// answer puts in words the beats that one sample caused.
	answer func(beats []beat) string
	// lent is made in the tables first, where those would show nothing; note says so.
	lent []device.Change
	note string
}

// sample is a key, lowest byte first, or a frame.
type sample struct {
	data   []byte
	inPort uint32
	text   string
}

// lookupProbe aims at the boot table behind a stream.
func lookupProbe(d *hdlgen.Design, stream hdlgen.Stream, random *rand.Rand) (*probe, error) {
	if layout := classifierOf(d, stream); layout != nil {
		return flowProbe(d, stream, layout, random)
	}
	switch stream.Name {
	case "groups":
		return groupProbe(d, stream, random)
	case "labels":
		return labelProbe(d)
	case "tcam":
		return tcamProbe(d, stream, random), nil
	}
	return routeProbe(d, stream, random)
}

func classifierOf(d *hdlgen.Design, stream hdlgen.Stream) *fico.Layout {
	if d.Flows != nil {
		for _, layout := range d.Flows.Layouts() {
			if layout.Name() == stream.Name {
				return layout
			}
		}
	}
	return nil
}

// numbered reads answers that are a hit above a number, or a miss.
func numbered(stream hdlgen.Stream, miss string, hit func(number int) string) func([]beat) string {
	return func(beats []beat) string {
		var parts []string
		for _, b := range beats {
			switch number, err := stream.Number(b.value("tdata").Uint64()); {
			case err != nil:
				parts = append(parts, err.Error())
			case number < 0:
				parts = append(parts, miss)
			default:
				parts = append(parts, hit(number))
			}
		}
		return strings.Join(parts, ", ")
	}
}

func routeProbe(d *hdlgen.Design, stream hdlgen.Stream, random *rand.Rand) (*probe, error) {
	routes, err := d.BootRoutes()
	if err != nil {
		return nil, err
	}
	hops, err := d.NextHops()
	if err != nil {
		return nil, err
	}
	p := &probe{answer: numbered(stream, "no route", func(number int) string {
		if number >= len(hops) || hops[number] == "" {
			return fmt.Sprint("the unassigned next hop ", number)
		}
		return "next hop " + hops[number]
	})}
	routes = slices.DeleteFunc(routes, func(r table.Route) bool { return r.Prefix.Addr().BitLen() != stream.KeyBits })
	order := random.Perm(len(routes))
	for i := range probeSamples {
		addr := stimulus.RandomAddress(random, stream.KeyBits)
		if len(routes) > 0 {
			addr = stimulus.Inside(random, routes[order[i%len(order)]].Prefix)
		}
		p.samples = append(p.samples, sample{data: hdlgen.AppendAddress(nil, addr), text: addr.String()})
	}
	return p, nil
}

func flowProbe(d *hdlgen.Design, stream hdlgen.Stream, layout *fico.Layout, random *rand.Rand) (*probe, error) {
	file, err := d.BootFlows()
	if err != nil {
		return nil, err
	}
	flows := hdlgen.ByTable(file.Flows)[layout.Table]
	p := &probe{answer: numbered(stream, "no rule", func(number int) string {
		if number >= len(flows) {
			return fmt.Sprint("the unassigned rule ", number)
		}
		return fmt.Sprintf("rule %d, line %d", number, flows[number].Line)
	})}
	headers := stimulus.NewHeaders(random, layout.Fields, flows)
	for range probeSamples {
		var header table.Header
		headers.Next(&header)
		key := layout.AppendHeader(nil, &header)
		if slices.ContainsFunc(layout.Fields, func(f table.Field) bool { return f >= table.L4Src }) {
			header[table.EthType] = table.Number(0x0800) // ClassBench rules leave it unsaid
		}
		p.samples = append(p.samples, sample{data: key, text: strings.ReplaceAll(header.String(), ",", ", ")})
	}
	random.Shuffle(probeSamples, func(i, j int) { p.samples[i], p.samples[j] = p.samples[j], p.samples[i] })
	return p, nil
}

func groupProbe(d *hdlgen.Design, stream hdlgen.Stream, random *rand.Rand) (*probe, error) {
	file, err := d.BootGroups()
	if err != nil {
		return nil, err
	}
	p := &probe{answer: numbered(stream, "drop", func(number int) string { return fmt.Sprint("bucket ", number) })}
	for i := range probeSamples {
		slot, hash := i%max(len(file.Groups), 1), uint16(random.Uint32())
		text := fmt.Sprintf("empty slot %d, hash 0x%04x", slot, hash)
		if slot < len(file.Groups) {
			text = fmt.Sprintf("group %d in slot %d, hash 0x%04x", file.Groups[slot].ID, slot, hash)
		}
		p.samples = append(p.samples, sample{data: d.Groups.Layout().AppendKey(nil, slot, 0, hash, false), text: text})
	}
	return p, nil
}

func labelProbe(d *hdlgen.Design) (*probe, error) {
	file, err := d.BootLabels()
	if err != nil {
		return nil, err
	}
	layout := d.Labels.Layout()
	p := &probe{answer: func(beats []beat) string {
		data := beats[0].value("tdata").FillBytes(make([]byte, 4*memory.Pieces(layout.Answer.Width)))
		slices.Reverse(data)
		verdict, port, stack := layout.AnswerOf(data)
		if golden.LabelVerdict(verdict) != golden.Forwarded {
			return golden.LabelVerdict(verdict).String()
		}
		return fmt.Sprintf("forwarded by port %d with %s", port, stackText(stack))
	}}
	for i := range probeSamples {
		if i%2 == 1 && len(file.Pushes) > 0 {
			route := file.Pushes[i/2%len(file.Pushes)].Route
			p.samples = append(p.samples, sample{data: layout.AppendKey(nil, route, nil), text: fmt.Sprint("unlabelled, on route ", route)})
			continue
		}
		stack := []table.Segment{{Label: table.FirstLabel + uint32(i), TTL: uint8(file.Threshold + (i+1)%5)}}
		if len(file.Swaps) > 0 {
			stack[0].Label = file.Swaps[i%len(file.Swaps)].In
		}
		p.samples = append(p.samples, sample{data: layout.AppendKey(nil, 0, stack), text: stackText(stack)})
	}
	return p, nil
}

func stackText(stack []table.Segment) string {
	var labels []string
	for _, segment := range stack {
		labels = append(labels, fmt.Sprintf("label %d (TTL %d)", segment.Label, segment.TTL))
	}
	return strings.Join(labels, ", ")
}

func tcamProbe(d *hdlgen.Design, stream hdlgen.Stream, random *rand.Rand) *probe {
	p := &probe{
		answer: numbered(stream, "no entry", func(number int) string { return fmt.Sprint("entry ", number) }),
		note:   "The TCAM boots empty, so every other key was first written to it as an entry.",
	}
	mask := bytes.Repeat([]byte{0xff}, stream.KeyPortBits()/8)
	mask[len(mask)-1] >>= stream.KeyPortBits() - stream.KeyBits
	for i := range probeSamples {
		key := make([]byte, len(mask))
		for n := range key {
			key[n] = byte(random.Uint32()) & mask[n]
		}
		if i%2 == 0 && i/2 < d.TCAM.Entries {
			p.lent = append(p.lent, device.Change{Entry: &device.Entry{Index: i / 2, Value: key, Mask: mask}})
		}
		digits := slices.Clone(key)
		slices.Reverse(digits)
		p.samples = append(p.samples, sample{data: key, text: fmt.Sprintf("%#x", digits)})
	}
	return p
}
