package format

import "fmt"

const maxWarnings = 20

// Warnings collects what the user should know of a file that was read all the same.
type Warnings struct {
	File      string
	perLine   []string
	dropped   int
	summaries []string
}

// AtLine warns of one line. Only the first few are kept: a large file can repeat a fault a million times.
func (w *Warnings) AtLine(line int, format string, args ...any) {
	if len(w.perLine) == maxWarnings {
		w.dropped++
		return
	}
	w.perLine = append(w.perLine, located(w.File, line, fmt.Sprintf(format, args...)))
}

// Summarise warns of the file as a whole, and is never dropped.
func (w *Warnings) Summarise(format string, args ...any) {
	w.summaries = append(w.summaries, located(w.File, 0, fmt.Sprintf(format, args...)))
}

// HasLines says whether any one line was warned of.
func (w *Warnings) HasLines() bool { return len(w.perLine) > 0 }

// List returns the warnings, each starting with its place in the file.
func (w *Warnings) List() []string {
	list := w.perLine
	if w.dropped > 0 {
		list = append(list, located(w.File, 0, Counted(w.dropped, "more warning")+" not shown"))
	}
	return append(list, w.summaries...)
}

// Counted gives a number with its noun, in the plural unless the number is 1.
func Counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
