// Package meters reads the meters that stand among flows, as ovs-ofctl add-meter takes them and dump-meters prints them.
package meters

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fsngen/internal/format"
)

// LastID is the highest id that a meter can have.
const LastID = 0xffff0000

// Meter converts to table.Meter, which explains its fields.
type Meter struct {
	ID             uint32
	Packets, Drops bool
	Rate, Burst    uint32
}

// ParseID reads a meter's id.
func ParseID(text string) (uint32, error) {
	id, err := strconv.ParseUint(text, 0, 32)
	if err != nil || id == 0 || id > LastID {
		return 0, fmt.Errorf("%s is not a meter; give a number from 1 to %d", format.Quote(text), uint32(LastID))
	}
	return uint32(id), nil
}

// written is a meter whose band may still come, on the next line.
type written struct {
	line int
	text string
}

// Gatherer collects a file's meters.
type Gatherer struct {
	written  []written
	lastLine int
}

// Takes says whether a line is a meter or a part of one, and keeps it if so.
func (g *Gatherer) Takes(l format.Line) bool {
	starts := func(prefix string) bool {
		return len(l.Content) >= len(prefix) && strings.EqualFold(l.Content[:len(prefix)], prefix)
	}
	switch {
	case starts("OFPST_METER_CONFIG reply"):
		return true
	case starts("meter=") && !strings.Contains(l.Content, "actions="):
		g.written = append(g.written, written{l.Number, format.CutComment(l.Content)})
	case starts("type=") && len(g.written) > 0 && l.Number == g.lastLine+1:
		g.written[len(g.written)-1].text += " " + format.CutComment(l.Content)
	default:
		return false
	}
	g.lastLine = l.Number
	return true
}

// Meters reads those that were taken. An error has its place in the text.
func (g *Gatherer) Meters(t *format.Text) (all []Meter, err error) {
	lines := map[uint32]int{}
	for _, w := range g.written {
		meter, err := parse(w.text)
		if earlier := lines[meter.ID]; err == nil && earlier != 0 {
			err = fmt.Errorf("meter %d is on line %d already; keep one of them", meter.ID, earlier)
		}
		if err != nil {
			return nil, t.Locate(w.line, err)
		}
		all, lines[meter.ID] = append(all, meter), w.line
	}
	return all, nil
}

func parse(text string) (m Meter, err error) {
	var seen []string
	for term := range strings.FieldsFuncSeq(strings.ToLower(text), func(r rune) bool { return r == ',' || r == ' ' || r == '\t' }) {
		term = strings.TrimPrefix(strings.TrimPrefix(term, "bands="), "band=")
		name, value, _ := strings.Cut(term, "=")
		if name == "type" && m.Drops {
			return m, errors.New("the meter has several bands, and the switch gives it one; keep the band of the lowest rate")
		} else if name != "" && slices.Contains(seen, name) {
			return m, fmt.Errorf("%s comes twice; put each meter on a line of its own", name)
		}
		switch seen = append(seen, name); {
		case name == "meter":
			m.ID, err = ParseID(value)
		case term == "type=drop":
			m.Drops = true
		case name == "type":
			err = fmt.Errorf("a band of type %s is not supported; write type=drop", format.Quote(value))
		case name == "rate":
			m.Rate, err = parseAmount(name, value)
		case name == "burst_size":
			m.Burst, err = parseAmount(name, value)
		case !slices.Contains([]string{"", "kbps", "pktps", "burst", "stats"}, term):
			err = fmt.Errorf("%s is not a setting of a meter; write it as meter=1,kbps,band=type=drop,rate=1000", format.Quote(term))
		}
		if err != nil {
			return m, err
		}
	}
	switch m.Packets = slices.Contains(seen, "pktps"); {
	case m.Packets == slices.Contains(seen, "kbps"):
		return m, fmt.Errorf("meter %d needs one unit; write kbps or pktps", m.ID)
	case m.Drops != slices.Contains(seen, "rate") || !m.Drops && m.Burst > 0:
		return m, fmt.Errorf("the band of meter %d needs a type and a rate; write band=type=drop,rate=N", m.ID)
	case m.Burst > 0 && !slices.Contains(seen, "burst"):
		return m, fmt.Errorf("meter %d has a burst_size that counts only with the flag burst; add that flag", m.ID)
	}
	return m, nil
}

func parseAmount(name, text string) (uint32, error) {
	amount, err := strconv.ParseUint(text, 10, 32)
	if err != nil {
		return 0, fmt.Errorf("%s cannot be %s; write a whole number below 2^32", name, format.Quote(text))
	}
	return uint32(amount), nil
}
