package emit

import (
	"fsngen/internal/compile/cuckoo"
	"fsngen/internal/compile/fico"
)

func (m lutModel) classifier(l *fico.Layout) (luts float64) {
	for _, column := range l.Columns {
		for _, guest := range column[1:] {
			luts += 4 + float64(guest.Bits())
		}
	}
	for _, part := range l.Parts {
		switch part.Method {
		case fico.Direct:
			luts += m.ram(part.Memory)
		case fico.Ternary:
			luts += m.tcam(*part.Bank)
		case fico.Hash:
			luts += m.ram(part.Memory) + hashLUTs(*part.Hash)
		case fico.Search:
			luts += m.ram(part.Memory) + float64(part.IndexBits)*m.searchStep(part.KeyBits(), part.CodeBits)
		}
	}
	luts += m.tcam(l.Narrow.Geometry) + priorityLUTs(l.Narrow.Entries) + m.ram(l.NarrowWords.Results)
	if w := l.WideWords; l.Wide.Entries > 0 {
		luts += m.tcam(l.Wide.Geometry) + priorityLUTs(l.Wide.Entries) + m.ram(w.Results)
		luts += m.Compare*float64(w.Rank.Width) + float64(w.Rule.Width+2)
	}
	for _, h := range l.HashedWords {
		luts += float64(h.Ways * h.WayLUTs())
	}
	return luts
}

// hashLUTs is fsngen_hash without its memories. Each bit of a hash is the parity of half of the key.
func hashLUTs(s cuckoo.Shape) float64 {
	key := float64(s.KeyBits)
	return float64(s.Ways) * (float64(s.IndexBits)*key/6 + equalRate*key + 0.6*float64(s.CodeBits) + 2)
}

// searchStep is a step of fsngen_fico_search. Past its first piece, a key is also tested for equality.
func (m lutModel) searchStep(keyBits, codeBits int) float64 {
	const pieceBits = 32
	return m.Compare*float64(keyBits) + equalRate*float64(max(0, keyBits-pieceBits)) + float64(codeBits+2)
}
