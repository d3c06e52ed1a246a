package emit

import (
	"fmt"
	"strings"
)

// exampleView fills example.v.tmpl.
type exampleView struct {
	topView
	Sections []*exampleSection
}

// exampleSection is the ports of one interface, under the lines of a comment.
type exampleSection struct {
	Doc         []string
	Connections []connection
	// Width is that of the longest connection.
	Width int
}

type connection struct{ Text, Doc string }

// portDocs describes a port by its name or, on a stream, by its side and signal.
var portDocs = map[string]string{
	"clk": "the only clock",
	"rst": "synchronous, active high; keeps the tables; on iCE40 hold it for the first 15 microseconds",

	"s_tvalid": "a beat is offered; tie low if unused",
	"s_tready": "the core takes the beat",
	"s_tdata":  "as described above",
	"s_tkeep":  "a bit for each byte in use; only the last beat may be partial",
	"s_tlast":  "the frame's last beat",
	"s_tuser":  "carried to the output",
	"m_tvalid": "a beat is offered",
	"m_tready": "you take the beat; tie high if you always can",
	"m_tdata":  "as described above",
	"m_tkeep":  "a bit for each byte in use",
	"m_tlast":  "the last beat for this input",
	"m_tid":    "the input that it came from",
	"m_tdest":  "the port to leave by",

	"m_axis_frames_tid":       "the queue that set_queue chose, or 0",
	"m_axis_frames_tmetadata": "OpenFlow's metadata, for a packet-in",

	"m_tuser": "carried from the input",

	"port_up":                  "a bit for each port whose link is up, port 1 lowest; tie high if unused",
	"picked_version_and_group": "the slot that the answer came from, and its version",

	"s_axil_awvalid": "a write address is offered; tie low if unused",
	"s_axil_awready": "the core takes it",
	"s_axil_awaddr":  "byte address",
	"s_axil_wvalid":  "write data is offered; tie low if unused",
	"s_axil_wready":  "the core takes it",
	"s_axil_wdata":   "the word to write",
	"s_axil_wstrb":   "must be all ones",
	"s_axil_bvalid":  "the write is done",
	"s_axil_bready":  "you take its response",
	"s_axil_bresp":   "OKAY (0) or SLVERR (2)",
	"s_axil_arvalid": "a read address is offered; tie low if unused",
	"s_axil_arready": "the core takes it",
	"s_axil_araddr":  "byte address",
	"s_axil_rvalid":  "the read is done",
	"s_axil_rready":  "you take its response",
	"s_axil_rdata":   "the word read",
	"s_axil_rresp":   "OKAY (0) or SLVERR (2)",
}

func newExampleView(d topView) exampleView {
	v, headings := exampleView{topView: d}, interfaceDocs(d)
	var section *exampleSection
	previous := ""
	for i, port := range d.Ports {
		name, doc := "", portDocs[port.Name]
		if cut := strings.LastIndexByte(port.Name, '_'); cut > 0 && headings[port.Name[:cut]] != nil {
			if name = port.Name[:cut]; doc == "" {
				doc = portDocs[name[:1]+port.Name[cut:]]
			}
		}
		if section == nil || name != previous {
			section, previous = &exampleSection{Doc: headings[name]}, name
			v.Sections = append(v.Sections, section)
		}
		text := fmt.Sprintf(".%s(%[1]s)", port.Name)
		if i < len(d.Ports)-1 {
			text += ","
		}
		section.Connections, section.Width = append(section.Connections, connection{text, doc}), max(section.Width, len(text))
	}
	return v
}

// interfaceDocs gives the lines that describe each interface, by the start of its ports' names.
func interfaceDocs(d topView) map[string][]string {
	docs := map[string][]string{"s_axil": {"AXI4-Lite, to change the tables. datasheet.md has the register map."}}
	if d.Bus.Direct {
		docs["s_axil"] = append(docs["s_axil"], "Ready stays low until the access is done.")
	}
	for _, l := range d.Lookups {
		in := wrapped("In: " + l.KeyDoc)
		for _, f := range l.KeyFields {
			in = append(in, fmt.Sprintf("  tdata[%s] %s", bitRange(f), f.Name))
		}
		for n := range max(l.Inputs, 1) {
			docs[l.Input(n)] = in
		}
		for n := range max(l.Outputs, 1) {
			docs[l.Output(n)] = wrapped("Out: " + l.AnswerDoc)
		}
	}
	return docs
}

// wrapped breaks a line of the datasheet into those of a comment.
func wrapped(text string) (lines []string) {
	const lineWidth = 100
	for word := range strings.FieldsSeq(strings.ReplaceAll(text, "`", "")) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < lineWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
