package emit

import (
	"fmt"
	"slices"
	"strings"

	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
)

// hashedView is a hashed bank in classifier.v.tmpl.
type hashedView struct {
	fico.HashedWords
	Input, SliceSpecs, RowLiterals, Stirs string
	DataBits, Clock                       int
}

// strongestClocks is what fsngen_strongest takes, for two or more candidates.
func strongestClocks(count int) int { return 2 * memory.IndexBits(count) }

func (t Target) hashedView(l *fico.Layout, words fico.HashedWords, columnClock int) hashedView {
	v := hashedView{HashedWords: words, DataBits: max(words.Words.Width, words.Masks.Width), Clock: columnClock + t.blockClocks() + 10 + strongestClocks(words.Ways)}
	var pieces, specs, rows []string
	for i, slice := range words.Slices {
		for _, run := range fico.Runs(slice.Mask) {
			pieces = append(pieces, someBits(l.SliceName(slice)+"_column", run.LSB, run.Width))
		}
		specs = append(specs, fmt.Sprintf("{16'd%d, 16'd%d, 16'd%d, 16'd%d}", slices.Index(fico.Forms, slice.Form), words.Bounds[i].LSB, slice.Bits(), words.Places[i].LSB))
	}
	for way := range words.Ways {
		word, bits := words.HashRows(way)
		digits := ""
		for _, piece := range word {
			digits = fmt.Sprintf("%08x", piece) + digits
		}
		rows = append(rows, fmt.Sprintf("%d'h%s", bits, digits[len(digits)-(bits+3)/4:]))
	}
	for _, stir := range fico.Stirs {
		v.Stirs = fmt.Sprintf("%04x", stir) + v.Stirs
	}
	slices.Reverse(rows)
	v.Input, v.SliceSpecs, v.RowLiterals = concatenation(pieces), concatenation(specs), strings.Join(rows, ",\n            ")
	return v
}
