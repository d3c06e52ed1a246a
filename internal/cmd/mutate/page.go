package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"fsngen/internal/cmd/mutate/gofault/planted"
	"fsngen/internal/cmd/mutate/score"
	"fsngen/internal/sys/outfolder"
)

const (
	pagePath    = "docs/mutation.md"
	resultsPath = "docs/mutation.json"
)

//go:embed page.md.tmpl
var pageText string

// view is one side's part of the page.
type view struct {
	score.Side
	results  score.Results
	harmless score.Judgements
}

// Scores is a table by block for each seed, and another if there are large-table faults.
func (v view) Scores() (text string) {
	var seeds []uint64
	for _, r := range v.results {
		seeds = append(seeds, r.Seed)
	}
	slices.Sort(seeds)
	for _, seed := range slices.Compact(seeds) {
		for _, large := range []bool{false, true} {
			if part := v.results.Where(func(r score.Result) bool { return r.Seed == seed && r.Large == large }); len(part) > 0 {
				text += v.table(fmt.Sprint("Seed ", seed, map[bool]string{true: ", large tables"}[large]), part) + "\n"
			}
		}
	}
	return text
}

func (v view) table(title string, part score.Results) string {
	// Only where faults are in the program itself can they stop it.
	stops := v.Total().Stopped > 0
	row := func(cells ...any) (text string) {
		for i, cell := range cells {
			if i != 2 || stops {
				text += fmt.Sprintf("| %v ", cell)
			}
		}
		return text + "|\n"
	}
	counted := func(name string, results score.Results) string {
		t := v.harmless.Count(results...)
		return row(name, t.Planted(), t.Stopped, t.Caught, t.Harmless, len(t.Missed), t.RawScore(), t.Score())
	}
	text := row(title, "Planted", "Stopped", "Caught", "Harmless", "Missed", "Raw score", "Score")
	text += strings.Repeat("|---", strings.Count(text, "|")-1) + "|\n"
	for _, block := range v.Blocks {
		if own := part.Where(func(r score.Result) bool { return r.Block == block }); len(own) > 0 {
			text += counted(block, own)
		}
	}
	return text + counted("**All**", part)
}

// Total counts every block and seed.
func (v view) Total() score.Tally { return v.harmless.Count(v.results...) }

// Drawing adds up the pools and the faults passed over, for the first seed.
func (v view) Drawing() (sum score.Result) {
	for _, r := range v.results {
		if r.Seed == v.Seeds[0] {
			sum.Pool, sum.PassedOver = sum.Pool+r.Pool, sum.PassedOver+r.PassedOver
		}
	}
	return sum
}

// page renders the results that the sides still make, and returns those.
func page(kept score.Results) (text []byte, current score.Results, err error) {
	data := map[string]any{"Minutes": score.Patience.Minutes(), "Seconds": planted.MostSeconds, "GiB": planted.MostGiB}
	var versions []string
	for _, side := range sides() {
		v := view{Side: side, results: kept.Where(func(r score.Result) bool {
			return r.Side == side.Name && slices.Contains(side.Blocks, r.Block) && slices.Contains(side.Seeds, r.Seed)
		})}
		if v.harmless, err = score.ReadJudgements(side.Judgements); err != nil {
			return nil, nil, err
		}
		data[side.Name], current = v, append(current, v.results...)
	}
	for _, r := range current {
		if !slices.Contains(versions, r.Verilator) {
			versions = append(versions, r.Verilator)
		}
	}
	data["Verilator"] = versions
	functions := template.FuncMap{"join": strings.Join}
	var rendered bytes.Buffer
	err = template.Must(template.New("page").Funcs(functions).Parse(pageText)).Execute(&rendered, data)
	return rendered.Bytes(), current, err
}

// refreshPage keeps fresh results beside those of the other blocks, and writes the page from them all.
func refreshPage(fresh ...score.Result) error {
	kept, err := score.ReadResults(resultsPath)
	if err != nil {
		return err
	}
	for _, r := range fresh {
		kept = kept.With(r)
	}
	text, kept, err := page(kept)
	if err == nil {
		err = kept.Write(resultsPath)
	}
	if err != nil {
		return err
	}
	return outfolder.ReplaceFile(pagePath, text)
}
