package score

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Patience is how long one fault may take. If verify has said nothing by then, it has missed it.
const Patience = 20 * time.Minute

// Side is a language that faults are planted in.
type Side struct {
	Name    string
	Blocks  []string
	Designs []Design
	// Seeds and Count are those that the page is made with.
	Seeds []uint64
	Count int
	// LeastPercent of each seed's faults that change behaviour must be caught.
	LeastPercent int
	// Judgements is the text of its harmless.json.
	Judgements []byte
	Run        func(context.Context, Request) error
}

// Design is one that faults are tried on.
type Design struct{ Name, About string }

// Request is what a side is asked to do.
type Request struct {
	Seeds []uint64
	Count int
	// Block is the one block to try, or "".
	Block string
	// Dir is an empty folder to work in.
	Dir      string
	Verbose  bool
	Harmless Judgements
	// Finish takes each result as soon as it is whole.
	Finish func(Result) error
}

// Wants says whether a block is to be tried.
func (r Request) Wants(block string) bool {
	return r.Block == "" || slices.Contains(strings.Split(r.Block, ","), block)
}

// Announce prints a fault's fate, and gives a missed one in the form that harmless.json takes.
func (r Request) Announce(o Outcome) {
	where := fmt.Sprintf("%s %s: %s", o.Design, o.Module, o.Fault())
	switch why := r.Harmless[o.Identity]; {
	case o.Caught != "" && why != "":
		fmt.Printf("caught, though judged harmless: %s: %s\n", where, o.Caught)
	case o.Caught != "":
		if r.Verbose {
			fmt.Printf("caught: %s: %s\n", where, o.Caught)
		}
	case o.Stopped != "":
		if r.Verbose {
			fmt.Printf("stopped: %s: %s\n", where, o.Stopped)
		}
	case o.Trouble != "":
		fmt.Printf("missed: %s: no verdict: %s\n", where, o.Trouble)
	case why != "":
		fmt.Printf("harmless: %s\n", where)
	default:
		fmt.Printf("missed: %s\n    %s", where, asJSON(o.Identity, ""))
	}
}

// Fault says in words what was changed.
func (o Outcome) Fault() string { return strings.TrimSpace(o.Change + " " + o.Note) }
