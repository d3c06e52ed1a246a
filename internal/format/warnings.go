package table

import "fmt"

const maxWarnings = 20

// warnings collects what the user should know of a file that was read all the same.
type warnings struct {
	file      string
	perLine   []string
	dropped   int
	summaries []string
}

// atLine warns of one line. Only the first few are kept: a large file can repeat a fault a million times.
func (w *warnings) atLine(line int, format string, args ...any) {
	if len(w.perLine) == maxWarnings {
		w.dropped++
		return
	}
	w.perLine = append(w.perLine, located(w.file, line, fmt.Sprintf(format, args...)))
}

// summarise warns of the file as a whole, and is never dropped.
func (w *warnings) summarise(format string, args ...any) {
	w.summaries = append(w.summaries, located(w.file, 0, fmt.Sprintf(format, args...)))
}

func (w *warnings) list() []string {
	list := w.perLine
	if w.dropped > 0 {
		list = append(list, located(w.file, 0, counted(w.dropped, "more warning")+" not shown"))
	}
	return append(list, w.summaries...)
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
