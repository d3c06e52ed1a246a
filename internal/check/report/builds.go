package report

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"fsngen/constraints"
	"fsngen/hdlgen"
	"fsngen/internal/fpga/synth"
)

// Build is what fsngen synth left for one board.
type Build struct {
	synth.Report
	// Stale says that its figures are not known to be those of the files that the folder now holds.
	Stale bool `json:"stale"`
	// Unreadable is why there are no figures.
	Unreadable string `json:"unreadable,omitempty"`

	Part constraints.Board `json:"-"`
}

func readBuilds(design *hdlgen.Design, sources string) []Build {
	builds := []Build{}
	for _, board := range constraints.Boards() {
		text, err := os.ReadFile(filepath.Join(design.Dir, hdlgen.SynthDir, board.Name, "report.json"))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		b := Build{Part: board}
		if err == nil {
			err = json.Unmarshal(text, &b.Report)
		}
		if err == nil && b.FmaxMHz <= 0 {
			err = errors.New("it gives no clock")
		}
		if err != nil {
			b = Build{Part: board, Unreadable: err.Error()}
		}
		b.Board, b.Stale = board.Name, b.Sources != sources
		builds = append(builds, b)
	}
	return builds
}
