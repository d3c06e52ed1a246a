package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// quotesName asks for the figures that other pages repeat to be filled in, with nothing measured.
const quotesName = "quotes"

// quote is a passage of another page that repeats figures. Each %s in it stands for one.
type quote struct {
	passage string
	figures []figure
}

func passage(text string, figures ...figure) quote { return quote{text, figures} }

const lookupRate = "Million lookups a second"

// quotes lists the passages by page. One that is reworded there must be reworded here.
var quotes = map[string][]quote{
	"README.md": {
		passage("| Route lookup, 200 routes | iCE40 HX8K | %s |", cell("route-clocks", "200 routes", lookupRate).roundedDown()),
		passage("| Route lookup, 1,825 routes | ECP5 25F | %s |", cell("route-clocks", "stanford", lookupRate).roundedDown()),
		passage("with its PLL and UART | ECP5 25F | %s |", cell("board-clocks", "stanford", "MHz").roundedDown()),
		passage("with `--headroom 10` | ECP5 85F | %s |", cell("internet-clock", "internet-2008", lookupRate).roundedDown()),
		passage("with `--headroom 5` | ECP5 85F | %s |", cell("internet-2026-clock", "internet-2026", lookupRate).roundedDown()),
		passage("TCAM in %s logic cells | iCE40 HX8K | %s |",
			cell("tcam-clock", "32 × 32, default", "Logic cells").to(0), cell("tcam-clock", "32 × 32, default", lookupRate).roundedDown()),
	},
	"docs/papers.md": {
		passage("[%s lookups a clock from 2 nodes a stage and %s from 4]",
			cell("fabric", "internet-2008 | 2 | 2 |", "Even prefixes").to(2), cell("fabric", "internet-2008 | 4 | 4 |", "Even prefixes").to(2)),
		passage("in %s and %s times one node's RAM", cell("fabric", "internet-2008 | 2 | 2 |", "RAM").to(2), cell("fabric", "internet-2008 | 4 | 4 |", "RAM").to(2)),
		passage("[%s bits a prefix]", cell("route-memory", "internet-2008", "Bits a prefix").to(1)),
		passage("[%s% and %s% on Faucet's pipelines, %s% to %s% on ClassBench]",
			cell("flow-memory", "faucet-redcables-router", "Saving").percent(), cell("flow-memory", "faucet-redcables-access1", "Saving").percent(),
			least("flow-memory", classBench, "Saving").percent(), most("flow-memory", classBench, "Saving").percent()),
		passage("[%s% at 1,000 synthetic rules, %s% at 25,000]", cell("flow-eta", "1000 |", "η = 0.02").percent(), cell("flow-eta", "25000 |", "η = 0.02").percent()),
		passage("[%s times in a model]", cell("fts-messages", "150 | 10 |", "Reduction").to(0)),
		passage("and %s to %s as their length varies",
			least("fts-messages", []string{"150 |"}, "Reduction").to(0), most("fts-messages", []string{"150 |"}, "Reduction").to(0)),
		passage("[%s times with the Verilog", cell("fts-live", "Verilog", "Reduction").to(0)),
		passage("[%s% with the paper's weights, %s% with planned ones]",
			cell("fts-study", asGraph+"paper", "Within two hops").to(0), cell("fts-study", asGraph+"planned", "Within two hops").to(0)),
		passage(". %s% and %s% never arrive", cell("fts-study", asGraph+"paper", "Stranded").to(0), cell("fts-study", asGraph+"planned", "Stranded").to(0)),
		passage("[%s% and %s% on a 5 × 5 grid]",
			cell("lsp-entries", "grid:5x5 | 100 |", "Fewer than MP2P").to(1), cell("lsp-entries", "grid:5x5 | 100 |", "Fewer than AMT").to(1)),
		passage("between all pairs, %s% and %s%.",
			cell("lsp-entries", "grid:5x5 | 600 |", "Fewer than MP2P").to(1), cell("lsp-entries", "grid:5x5 | 600 |", "Fewer than AMT").to(1)),
	},
}

const asGraph = "as20000102.txt | 1 | "

var classBench = []string{"acl", "fw", "ipc"}

// fillQuotes brings the pages under root in line with its figures page as it stands.
func fillQuotes(root string) error {
	figures, err := os.ReadFile(filepath.Join(root, pagePath))
	if err != nil {
		return err
	}
	var failures error
	for page := range quotes {
		path := filepath.Join(root, page)
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		filled, err := withFigures(string(text), quotes[page], string(figures))
		if err != nil {
			failures = errors.Join(failures, fmt.Errorf("%s: %w", page, err))
		}
		if filled != string(text) {
			failures = errors.Join(failures, os.WriteFile(path, []byte(filled), 0o666))
		}
	}
	return failures
}

// withFigures fills in every passage that it can, and reports the others.
func withFigures(text string, passages []quote, figuresPage string) (_ string, failures error) {
	bodies := sectionBodies(figuresPage)
	for _, q := range passages {
		filled, err := q.fill(bodies)
		pattern := regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(q.passage), "%s", `-?[0-9][0-9.]*`))
		switch found := len(pattern.FindAllString(text, -1)); {
		case err != nil:
			failures = errors.Join(failures, err)
		case found != 1:
			failures = errors.Join(failures, fmt.Errorf("%q stands %d times, not once; if it was reworded, reword it in internal/cmd/bench/quotes.go too", q.passage, found))
		default:
			text = pattern.ReplaceAllLiteralString(text, filled)
		}
	}
	return text, failures
}

func (q quote) fill(bodies map[string]string) (string, error) {
	text := q.passage
	for _, f := range q.figures {
		value, err := f.read(bodies)
		if err != nil {
			return "", err
		}
		text = strings.Replace(text, "%s", value, 1)
	}
	return text, nil
}
