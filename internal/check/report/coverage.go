package report

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"fsngen/golden"
	"fsngen/internal/check/verify"
)

// coverage is the paths that one stream's lookups took.
type coverage struct {
	Stream, Note string
	Charts       []chart
}

type chart struct {
	Title string
	Bars  []tally
	Most  int
}

type tally struct {
	Name  string
	Count int
}

func (c *chart) add(name string, count int) {
	c.Bars, c.Most = append(c.Bars, tally{name, count}), max(c.Most, count)
}

var pathNames = [][2]string{
	{"initial_hits", "initial-array hits"}, {"bitmap_hits", "bitmap hits"}, {"cam_hits", "CAM-block hits"},
	{"narrow_hits", "narrow-bank hits"}, {"wide_hits", "full-width hits"}, {"hits", "hits"}, {"misses", "misses"},
	{"skips_taken", "skips taken"}, {"skips_refused", "skips refused"},
	{"packets", "packets"}, {"drops", "drops"}, {"copies", "copies sent"},
}

func coverageOf(v *verify.Report) (all []coverage) {
	for _, stream := range slices.Sorted(maps.Keys(v.Coverage)) {
		all = append(all, newCoverage(stream, v.Coverage[stream]))
	}
	return all
}

// newCoverage reads the counters by their JSON keys, which are all that verification promises of them.
func newCoverage(stream string, counters fmt.Stringer) coverage {
	var values map[string]any
	if text, err := json.Marshal(counters); err != nil || json.Unmarshal(text, &values) != nil {
		return coverage{Stream: stream, Note: counters.String()}
	}
	whole := func(value any) int {
		n, _ := value.(float64)
		return int(n)
	}
	paths, levels := chart{Title: "Paths"}, chart{Title: "Reads of each level"}
	switch verdicts := values["verdicts"].(type) {
	case []any:
		for verdict, n := range verdicts {
			paths.add(golden.LabelVerdict(verdict).String(), whole(n))
		}
	case map[string]any:
		for verdict := range golden.FrameVerdict(golden.FrameVerdicts) {
			paths.add(verdict.String(), whole(verdicts[verdict.String()]))
		}
	}
	for _, path := range pathNames {
		if n, counted := values[path[0]]; counted {
			paths.add(path[1], whole(n))
		}
	}
	reads, _ := values["levels"].([]any)
	for level, n := range reads {
		levels.add(fmt.Sprint("level ", level+1), whole(n))
	}

	c := coverage{Stream: stream, Charts: slices.DeleteFunc([]chart{paths, levels}, func(c chart) bool { return c.Bars == nil })}
	switch {
	case values["rules"] != nil:
		c.Note = fmt.Sprintf("%s of %s won a lookup, in the boot table and the random ones together.",
			number(whole(values["rules_won"])), count(whole(values["rules"]), "rule"))
	case values["even_per_clock"] != nil:
		c.Note = fmt.Sprintf("Lookups a clock: %.2f for prefixes drawn evenly, %.2f by Zipf's law, and %.2f when all go to one port.",
			values["even_per_clock"], values["zipf_per_clock"], values["hot_port_per_clock"])
	case c.Charts == nil:
		c.Note = counters.String()
	}
	return c
}
