package routes

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var cefFormat = fileFormat{name: "cisco-cef", byHeading: cefByHeading}

// cefByHeading starts from the line that names the table, if there is one above.
func cefByHeading(h *heading) reader {
	if h.bare.IsComment() || !opensCEF(h.text, h.bare) {
		return nil
	}
	if at := slices.IndexFunc(h.titles, func(l format.Line) bool { return cefTable.MatchString(l.Content) }); at >= 0 {
		h.start = h.titles[at]
	}
	return readCEF
}

// cefEntry is a prefix and the paths listed for it so far.
type cefEntry struct {
	listedRoute
	paths        []path
	indent, slot int
	// detailed entries have lines that are not paths.
	detailed, noRoute bool
	// repairIndent is that of a backup path, which the lines below it resolve.
	repairIndent int
	// via is the gateway that the detail form is resolving.
	via netip.Addr
}

// cefReader reads Cisco's forwarding table: show ip cef and show ipv6 cef of IOS and IOS-XE, with or without detail,
// show cef of IOS-XR, and show forwarding route of NX-OS.
type cefReader struct {
	*listing
	entry cefEntry
	// NX-OS capitalises its words, and lists the table again for each slot.
	nexus  bool
	slot   int
	slotOf map[tablePrefix]int
}

func readCEF(t *format.Text, set *routeSet) error {
	set.firstPathOnly = true // the listing does not show how the paths share the load
	r := cefReader{listing: newListing(t, set), slotOf: map[tablePrefix]int{}}
	if err := r.scan(r.takeLine); err != nil {
		return err
	}
	if err := r.closeEntry(); err != nil {
		return err
	}
	return r.fill()
}

func (r *cefReader) takeLine(l format.Line) error {
	words := format.AppendWords(nil, l.Content)
	first, below := strings.Trim(words[0], "*,"), l.Indent > r.entry.indent
	isPrefix := strings.Contains(first, "/") && isDestination(first)
	isGateway := below && r.entry.line > 0 && isHostPrefix(first) && len(words) > 1 && isCEFInterface(words[1])
	switch {
	case isPrefix && !isGateway:
		return r.openEntry(l, first, words[1:])
	case !isPrefix && (r.takeFraming(l) || r.entry.line == 0 && l.Indent > 0 && !isAddress(first)): // statistics below a heading
		return nil
	case r.entry.repairIndent > 0 && l.Indent > r.entry.repairIndent:
		return nil
	case r.entry.line > 0 && slices.ContainsFunc(words, isCEFRepair):
		r.entry.repairIndent = l.Indent
		return nil
	case r.entry.detailed, r.entry.line > 0 && strings.HasPrefix(strings.ToLower(l.Content), "recursive via "):
		r.entry.repairIndent = 0
		return r.entry.takeDetail(words)
	case !isPrefix && !isAddress(first) && !isCEFKind(first):
		_, err := parsePrefix(first)
		return err
	case r.entry.line == 0:
		return errors.New("this path belongs to no prefix; write PREFIX/LENGTH before it")
	}
	return r.takePath(words)
}

// takePath takes a line of the table form. NX-OS has more columns, for labels and tunnels, and may leave the interface blank.
func (r *cefReader) takePath(words []string) error {
	r.entry.repairIndent = 0
	if r.nexus {
		if words = words[:min(len(words), 2)]; isCEFKind(words[0]) {
			words[0] = strings.ToLower(words[0])
		}
		if len(words) == 1 && words[0] == "attached" {
			r.entry.paths = append(r.entry.paths, path{kind: words[0]})
			return nil
		}
	}
	return r.entry.takePath(words)
}

// isCEFInterface tells what follows a gateway from what follows a prefix.
func isCEFInterface(word string) bool {
	return word == "<recursive>" || strings.ContainsAny(word, "0123456789") && !isCEFGateway(word) && word != "point2point" ||
		ciscoInterface.MatchString(word)
}

func (r *cefReader) takeFraming(l format.Line) bool {
	if table := cefTable.FindStringSubmatch(l.Content); table != nil {
		r.table, r.nexus = cmp.Or(table[1], table[2]), table[2] != ""
		return true
	}
	if cefSlot.MatchString(l.Content) {
		r.slot++
		return true
	}
	return isCEFHeader(l.Content) || cefFraming.MatchString(l.Content)
}

func (r *cefReader) openEntry(l format.Line, destination string, words []string) error {
	if err := r.closeEntry(); err != nil {
		return err
	}
	prefix, err := parsePrefix(destination)
	if err != nil {
		return err
	}
	r.entry = cefEntry{listedRoute: r.open(l.Number, prefix), indent: l.Indent, slot: r.slot}
	switch {
	case len(words) == 0:
		return nil
	case strings.EqualFold(words[0], "version"):
		return errors.New("this is the detail form of IOS-XR or of an old IOS; save the output of the same command without detail")
	case strings.EqualFold(words[0], "epoch"):
		r.entry.detailed = true
		return nil
	}
	return r.takePath(words)
}

func (e *cefEntry) takePath(words []string) error {
	if len(words) > 1 && strings.EqualFold(words[0], "no") && strings.EqualFold(words[1], "route") {
		e.noRoute = true // printed for the default when there is none
		return nil
	}
	p, err := parseCEFPath(words)
	if err != nil || slices.Contains(words, "(!)") { // a backup carries no traffic
		return err
	}
	if p.kind == "" && e.via.IsValid() {
		p.gateway = e.via
	}
	e.paths, e.via = append(e.paths, p), netip.Addr{}
	return nil
}

func (e *cefEntry) takeDetail(words []string) error {
	switch first := strings.ToLower(words[0]); {
	case first == "recursive":
		if len(words) > 2 && isAddress(strings.TrimSuffix(words[2], ",")) {
			e.via, _ = parseGateway(words[2])
		}
	case first == "no" && !strings.EqualFold(strings.Join(words, " "), "no route"):
	case isCEFKind(first):
		return e.takePath(words)
	}
	return nil
}

func (r *cefReader) closeEntry() error {
	e := r.entry
	if e.line == 0 || e.noRoute && e.paths == nil {
		return nil
	}
	if e.paths == nil && !e.detailed {
		return r.text.Locate(e.line, errNotCEF)
	}
	key := tablePrefix{e.table, e.prefix}
	if slot, seen := r.slotOf[key]; seen && slot == e.slot {
		return r.text.Fault(e.line, fmt.Sprintf("%s is listed a second time, as when several routers or VRFs share a file; keep the output of one show ip cef", e.prefix))
	}
	r.slotOf[key] = e.slot
	return r.add(e.listedRoute, e.paths)
}
