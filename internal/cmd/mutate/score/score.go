// Package score is what the Verilog and the Go side of the mutation run share: how faults are named,
// drawn, judged and counted.
package score

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
)

// Identity names a fault by its text, so that it outlasts edits elsewhere in the file.
type Identity struct {
	Design string `json:"design"`
	Module string `json:"module"`
	Text   string `json:"text"`
	Change string `json:"change"`
}

// Rank is a fault's place in a draw, so that an edit to the source leaves the rest of the draw as it was.
func Rank(seed uint64, id Identity) []byte {
	sum := sha256.Sum256(fmt.Append(nil, seed, id))
	return sum[:]
}

// Outcome is what became of a fault.
type Outcome struct {
	Identity
	// Note helps a reader, and is no part of the fault's name.
	Note string `json:"note,omitempty"`
	// Caught is the verifier's first failure, and Stopped the error or panic that came in place of a verdict.
	Caught  string `json:"-"`
	Stopped string `json:"-"`
	// Trouble is why there was no verdict, where that counts as a miss.
	Trouble string `json:"trouble,omitempty"`
}

// Judgements say why faults change nothing that matters. Each is model-labelled.
type Judgements map[Identity]string

// ReadJudgements reads the text of a harmless.json.
func ReadJudgements(text []byte) (Judgements, error) {
	var all []struct {
		Identity
		Why string `json:"why"`
	}
	if err := json.Unmarshal(text, &all); err != nil {
		return nil, fmt.Errorf("harmless.json: %w", err)
	}
	reasons := Judgements{}
	for _, j := range all {
		reasons[j.Identity] = j.Why
	}
	return reasons, nil
}

// Tally sorts faults by their fate. A survivor that nobody has judged is missed.
type Tally struct {
	Stopped, Caught, Harmless int
	Missed                    []Outcome
}

// Count adds results up.
func (j Judgements) Count(results ...Result) (t Tally) {
	for _, r := range results {
		t.Stopped, t.Caught = t.Stopped+r.Stopped, t.Caught+r.Caught
		for _, o := range r.Survivors {
			if o.Trouble == "" && j[o.Identity] != "" {
				t.Harmless++
			} else {
				t.Missed = append(t.Missed, o)
			}
		}
	}
	return t
}

func (t Tally) changing() int { return t.Caught + len(t.Missed) }

// Planted counts the faults of every fate.
func (t Tally) Planted() int { return t.Stopped + t.Harmless + t.changing() }

// RawScore counts harmless faults as not caught, and so rests on no judgement.
func (t Tally) RawScore() string { return percent(t.Caught, t.changing()+t.Harmless) }

// Score is the share caught of the faults that change behaviour.
func (t Tally) Score() string { return percent(t.Caught, t.changing()) }

// Reaches says whether the score is at least so many percent.
func (t Tally) Reaches(least int) bool { return 100*t.Caught >= least*t.changing() }

// percent rounds down, so that a score below the bar never reads as on it.
func percent(part, whole int) string {
	if whole == 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", float64(1000*part/whole)/10)
}
