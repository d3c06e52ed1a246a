// Package progress shows that long work is under way.
package progress

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"fsngen/internal/sys/quote"
)

const redrawInterval = 100 * time.Millisecond

// Bar follows one piece of work. A nil Bar does nothing.
type Bar struct {
	drawn *progressbar.ProgressBar // nil off a terminal
}

// New starts a bar of total steps, or a spinner if total is negative. Off a
// terminal it writes the label as one plain line; with a nil w it is silent.
func New(w io.Writer, label string, total int64) *Bar {
	if w == nil {
		return &Bar{}
	}
	label = quote.Line(label)
	if !isTerminal(w) || total == 0 {
		fmt.Fprintln(w, label)
		return &Bar{}
	}
	return &Bar{progressbar.NewOptions64(max(total, -1),
		progressbar.OptionSetWriter(w),
		progressbar.OptionSetDescription(label),
		progressbar.OptionThrottle(redrawInterval),
		progressbar.OptionSetSpinnerChangeInterval(redrawInterval),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionClearOnFinish(),
	)}
}

// Add records n more steps.
func (b *Bar) Add(n int) {
	if b != nil && b.drawn != nil {
		_ = b.drawn.Add(n) // a bar that cannot be drawn must not stop the work
	}
}

// Done takes the bar off the screen. It may be called more than once.
func (b *Bar) Done() {
	if b != nil && b.drawn != nil {
		_ = b.drawn.Finish()
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}
