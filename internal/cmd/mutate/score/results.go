package score

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"fsngen/internal/sys/outfolder"
)

// Result is one block's faults for one seed. Its survivors are judged whenever it is counted,
// so a new judgement needs no new run.
type Result struct {
	Side  string `json:"side"`
	Block string `json:"block"`
	Seed  uint64 `json:"seed"`
	// Large marks the faults that show only in large tables.
	Large     bool   `json:"large,omitempty"`
	Verilator string `json:"verilator"`
	// Pool is how many faults the draw was from, and PassedOver those drawn that were too costly to try.
	Pool       int       `json:"pool,omitempty"`
	PassedOver int       `json:"passed_over,omitempty"`
	Stopped    int       `json:"stopped,omitempty"`
	Caught     int       `json:"caught"`
	Survivors  []Outcome `json:"survivors,omitempty"`
}

// Add counts one more fault.
func (r *Result) Add(o Outcome) {
	switch {
	case o.Caught != "":
		r.Caught++
	case o.Stopped != "":
		r.Stopped++
	default:
		r.Survivors = append(r.Survivors, o)
	}
}

// Results holds the latest result of each part, so that one can be run again without the others.
type Results []Result

// With returns the results with one more, in place of an earlier one of the same part.
func (all Results) With(r Result) Results {
	at := slices.IndexFunc(all, func(old Result) bool {
		return old.Side == r.Side && old.Block == r.Block && old.Seed == r.Seed && old.Large == r.Large
	})
	if at < 0 {
		return append(slices.Clip(all), r)
	}
	return slices.Replace(slices.Clone(all), at, at+1, r)
}

// Where returns the results that pass a test.
func (all Results) Where(keep func(Result) bool) Results {
	return slices.DeleteFunc(slices.Clone(all), func(r Result) bool { return !keep(r) })
}

// ReadResults reads what Write wrote. A file that is not there holds none.
func ReadResults(path string) (all Results, err error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &all); err != nil {
		return nil, fmt.Errorf("%s: %w; restore it, or delete it and run every block", path, err)
	}
	return all, nil
}

// Write replaces a file with the results.
func (all Results) Write(path string) error { return outfolder.ReplaceFile(path, asJSON(all, "  ")) }

// asJSON leaves the <, > and & of source text readable.
func asJSON(value any, indent string) []byte {
	var text bytes.Buffer
	out := json.NewEncoder(&text)
	out.SetEscapeHTML(false)
	out.SetIndent("", indent)
	_ = out.Encode(value) // numbers and strings always encode
	return text.Bytes()
}
