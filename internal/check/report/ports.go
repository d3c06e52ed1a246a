package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// portGroup is the ports that begin with one prefix. Those of a fabric's like inputs or outputs are given once.
type portGroup struct {
	Prefix, Note string
	Ports        []hdlgen.Port
	// Fields divides tdata.
	Fields []memory.Field
}

func portGroups(d *hdlgen.Design) []portGroup {
	var groups []portGroup
	rest := slices.Clone(d.Ports)
	take := func(g portGroup, prefix string) {
		own := regexp.MustCompile("^" + regexp.QuoteMeta(prefix) + `(_\d+)?_([a-z]+)$`)
		rest = slices.DeleteFunc(rest, func(port hdlgen.Port) bool {
			match := own.FindStringSubmatch(port.Name)
			if match != nil && (match[1] == "" || match[1] == "_0") {
				port.Name = match[2]
				g.Ports = append(g.Ports, port)
			}
			return match != nil
		})
		groups = append(groups, g)
	}
	for _, s := range d.Streams {
		in, out := portGroup{Prefix: s.Input(0)}, portGroup{Prefix: s.Output(0)}
		in.Fields, out.Fields = dataFields(d, s)
		if s.Inputs > 0 {
			in.Prefix, in.Note = strings.TrimSuffix(in.Prefix, "0")+"N", fmt.Sprintf("N is 0 to %d.", s.Inputs-1)
			out.Prefix, out.Note = strings.TrimSuffix(out.Prefix, "0")+"N", fmt.Sprintf("N is 0 to %d. tid is the input.", s.Outputs-1)
		}
		if s.Frames {
			in.Note = "Byte 0 is bits 7:0. tuser is {tag, ingress port in 8 bits}."
			out.Note = "tdest is the port, or 0 for the controller. tuser is {tag, rule in 24 bits, table in 8, ingress port in 8}."
		}
		take(in, "s_axis_"+s.Name)
		take(out, "m_axis_"+s.Name)
	}
	take(portGroup{Prefix: "s_axil", Note: "AXI4-Lite, for the registers and tables."}, "s_axil")
	return append(groups, portGroup{Note: "rst is synchronous and active high. It empties the pipelines and keeps the tables.", Ports: rest})
}

func dataFields(d *hdlgen.Design, s hdlgen.Stream) (key, answer []memory.Field) {
	hit := func(name string) []memory.Field {
		return []memory.Field{{Name: name, Width: s.AnswerBits - 1}, {Name: "hit", LSB: s.AnswerBits - 1, Width: 1}}
	}
	switch classifier := classifierOf(d, s); {
	case s.Frames:
		return nil, nil
	case classifier != nil:
		return classifier.Header.Fields, hit("rule")
	case s.Name == "groups" && d.Groups != nil:
		return d.Groups.Layout().Key.Fields, hit("bucket")
	case s.Name == "labels" && d.Labels != nil:
		return d.Labels.Layout().Key.Fields, d.Labels.Layout().Answer.Fields
	case s.Name == "tcam":
		return []memory.Field{{Name: "key", Width: s.KeyBits}}, hit("entry")
	}
	return []memory.Field{{Name: "address", Width: s.KeyBits}}, hit("next hop")
}
