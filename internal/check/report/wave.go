package report

import (
	"fmt"
	"slices"
	"strings"
)

// The measures of a timing diagram, in pixels.
const (
	cellWidth, rowPitch, traceHeight = 30, 26, 14
	waveTop, arrowRoom, slope        = 22, 30, 3
	// mostColumns cuts off a long frame.
	mostColumns = 80
	// fold is a column that stands for clocks on which nothing is valid.
	fold = -1
)

// wave is a timing diagram, laid out.
type wave struct {
	Stream, Note  string
	Width, Height int
	Names, Clocks []label
	Bands         []shape
	Grid, Traces  string
	Beats         []waveBeat
	Folds         []shape
	Arrow         string
	ArrowText     label
	Rows          []waveRow
	CutShort      bool

	e       *exchange
	columns []int
	left, y int
}

// label is a text at a place.
type label struct {
	X, Y        int
	Text, Class string
}

// shape is a rectangle, and the texts that must lie within it.
type shape struct {
	X, Y, Width, Height int
	Class               string
	Labels              []label
}

type waveBeat struct {
	Outline string
	Label   label
}

// waveRow says what one letter of the diagram stands for.
type waveRow struct {
	Letter, Sent, Answer, Data string
	Accepted, Offered, Taken   int
}

func newWave(e *exchange) *wave {
	w := &wave{Stream: e.stream.Name, Note: e.probe.note, e: e, y: waveTop}
	w.left = textWidth(e.out.prefix+"_tvalid") + 14
	w.chooseColumns()
	w.Width = w.x(len(w.columns)) + 4

	w.addClock()
	w.addSide(&e.in)
	w.addArrow()
	w.addSide(&e.out)
	w.Height = w.y + 2
	zero := e.in.beats[0].taken
	for column, clock := range w.columns {
		w.Grid += fmt.Sprintf("M%d %dV%d", w.x(column), waveTop-4, w.y)
		if clock != fold {
			w.Clocks = append(w.Clocks, label{X: w.x(column) + cellWidth/2, Y: 12, Text: fmt.Sprint(clock - zero)})
			continue
		}
		w.Clocks = append(w.Clocks, label{X: w.x(column) + cellWidth/2, Y: 12, Text: "…"})
		w.Folds = append(w.Folds, shape{X: w.x(column) + 8, Y: waveTop - 4, Width: cellWidth - 16, Height: w.y - waveTop + 4})
	}
	for i, s := range e.samples {
		in, out := e.in.of(i), e.out.of(i)
		if len(in) == 0 || len(out) == 0 {
			continue
		}
		row := waveRow{letter(i), s.text, e.probe.answer(out), "", in[0].taken - zero, out[0].offered - zero, out[len(out)-1].taken - zero}
		if len(out) == 1 && e.stream.AnswerBits <= 32 && !e.stream.Frames {
			row.Data = fmt.Sprintf("%#x", out[0].value("tdata"))
		}
		w.Rows = append(w.Rows, row)
	}
	return w
}

func letter(sample int) string {
	if sample < 0 {
		return "?"
	}
	return string(rune('A' + sample))
}

func (w *wave) x(column int) int { return w.left + column*cellWidth }

// chooseColumns keeps the clocks on which something is valid, and one on either side.
func (w *wave) chooseColumns() {
	keep := make([]bool, len(w.e.clocks))
	for _, b := range slices.Concat(w.e.in.beats, w.e.out.beats) {
		for clock := max(b.offered-1, 0); clock <= min(b.taken+1, len(keep)-1); clock++ {
			keep[clock] = true
		}
	}
	previous := slices.Index(keep, true) - 1
	for clock, kept := range keep {
		if !kept {
			continue
		}
		if clock == previous+2 {
			w.columns = append(w.columns, clock-1)
		} else if clock > previous+2 {
			w.columns = append(w.columns, fold)
		}
		w.columns, previous = append(w.columns, clock), clock
	}
	// However long the input is, the start of the output is shown.
	if most := max(mostColumns, slices.Index(w.columns, w.e.out.beats[0].taken)+shownSamples); len(w.columns) > most {
		w.columns, w.CutShort = w.columns[:most], true
	}
}

// span is the pixels that a beat covers. It is false if the beat is past the last column.
func (w *wave) span(b beat) (from, to int, shown bool) {
	first := slices.Index(w.columns, b.offered)
	return w.x(first), w.x(min(first+b.taken-b.offered+1, len(w.columns))), first >= 0
}

// row names the next row, and returns the top of its trace.
func (w *wave) row(name string) (top int) {
	top, w.y = w.y+(rowPitch-traceHeight)/2, w.y+rowPitch
	w.Names = append(w.Names, label{X: w.left - 10, Y: top + traceHeight - 3, Text: name})
	return top
}

func (w *wave) addClock() {
	top := w.row("clk")
	w.Traces += fmt.Sprintf("M%d %d", w.left, top+traceHeight) +
		strings.Repeat(fmt.Sprintf("v-%[1]dh%[2]dv%[1]dh%[2]d", traceHeight, cellWidth/2), len(w.columns))
}

func (w *wave) addSide(s *side) {
	top := w.y
	w.addBit(s.prefix + "_tvalid")
	w.addBit(s.prefix + "_tready")
	w.addBus(s, "tdata")
	for _, signal := range []string{"tlast", "tid", "tdest", "tuser"} {
		switch {
		case s.beats[0].levels[s.prefix+"_"+signal] == nil:
		case signal == "tlast":
			w.addBit(s.prefix + "_tlast")
		case signal != "tuser" || !w.e.stream.Frames:
			w.addBus(s, signal)
		}
	}
	for column, clock := range w.columns {
		if clock != fold && w.e.clocks[clock].high(s.prefix+"_tvalid") {
			band := shape{X: w.x(column) + 1, Y: top, Width: cellWidth - 1, Height: w.y - top, Class: "waits"}
			if w.e.clocks[clock].high(s.prefix + "_tready") {
				band.Class = "crosses"
			}
			w.Bands = append(w.Bands, band)
		}
	}
}

func (w *wave) addBit(port string) {
	top, move := w.row(port), "M"
	for column, clock := range w.columns {
		if clock == fold {
			w.Traces, move = w.Traces+fmt.Sprintf("h%d", cellWidth/2), "M"
			continue
		}
		y, x := top+traceHeight, w.x(column)
		if w.e.clocks[clock].high(port) {
			y = top
		}
		if move == "L" {
			x += slope
		} else if column > 0 {
			x -= cellWidth / 2
		}
		w.Traces, move = w.Traces+fmt.Sprintf("%s%d %dH%d", move, x, y, w.x(column+1)), "L"
	}
}

// addBus draws a signal's beats, and a line between them, where its value means nothing.
func (w *wave) addBus(s *side, signal string) {
	middle, at := w.row(s.prefix+"_"+signal)+traceHeight/2, w.left
	places := map[int]int{}
	for _, b := range s.beats {
		from, to, shown := w.span(b)
		if !shown {
			break
		}
		text := b.value(signal).Text(10)
		if signal == "tdata" {
			if text = letter(b.sample); places[b.sample] > 0 || !b.last() {
				text += fmt.Sprint(places[b.sample])
			}
			places[b.sample]++
		}
		if textWidth(text) > to-from-2*slope {
			text = "…"
		}
		w.Traces, at = w.Traces+fmt.Sprintf("M%d %dH%d", at, middle, from), to
		w.Beats = append(w.Beats, waveBeat{
			fmt.Sprintf("M%[1]d %[2]dl%[3]d -%[4]dH%[5]dl%[3]d %[4]dl-%[3]d %[4]dH%[6]dz", from, middle, slope, traceHeight/2, to-slope, from+slope),
			label{X: (from + to) / 2, Y: middle + 4, Text: text},
		})
	}
	w.Traces += fmt.Sprintf("M%d %dH%d", at, middle, w.x(len(w.columns)))
}

// addArrow measures from the first beat taken to the first one offered.
func (w *wave) addArrow() {
	accepted, offered := w.e.in.beats[0].taken, w.e.out.beats[0].offered
	from, to := w.x(slices.Index(w.columns, accepted))+cellWidth/2, w.x(slices.Index(w.columns, offered))+cellWidth/2
	y := w.y + arrowRoom - 10
	w.Arrow = fmt.Sprintf("M%d %dV%dH%dV%dm-4 -5l4 5l4 -5", from, w.y, y, to, w.y+arrowRoom)
	w.ArrowText = label{X: from + 8, Y: y - 5, Text: fmt.Sprint(offered-accepted, " clocks")}
	w.y += arrowRoom
}
