package verify

import (
	"errors"
	"fmt"
	"slices"

	"fsngen/sim/verilator"
)

// lookupCheck tests all subjects at once, each through its own stream.
type lookupCheck struct{ *session }

func needOf(s subject) int { return max(s.thorough(), leastThorough) }

func (c lookupCheck) streams() int { return len(c.subjects) }

func (c lookupCheck) thorough() int {
	_, total := measure(c.subjects, needOf)
	return total
}

// each gives every subject the same number.
func (s *session) each(count int) []int { return slices.Repeat([]int{count}, len(s.subjects)) }

// byNeed spreads lookups so that a large table is tried whole, whatever lies beside it.
func (c lookupCheck) byNeed(headers int) []int {
	needs, _ := measure(c.subjects, needOf)
	return allot(headers, needs, c.each(1))
}

func (c lookupCheck) steps(headers, updates int) []step {
	first := func() error {
		name := "the boot table"
		if c.report.Changes > 0 {
			name = "the table after the listed changes"
		}
		return c.checkLookups(name, c.byNeed(headers), &c.report.Headers)
	}
	return []step{
		{"boot tables", c.thenAudit(first)},
		{"hold", c.checkHold},
		{"updates", c.thenAudit(func() error { return c.checkUpdates(updates) }, func() error {
			return c.checkLookups("the table after the updates", c.byNeed(afterUpdates(headers, updates)), &c.report.UpdateHeaders)
		})},
	}
}

func (c lookupCheck) laterSteps(tables, headers int) []step {
	if tables == 0 {
		return nil
	}
	return []step{{"random tables", func() error { return c.checkRandomTables(tables, headers) }}}
}

func (c lookupCheck) checkRandomTables(tables, headers int) error {
	for c.report.RandomTables < tables && c.tableWrites < maxTableWrites && c.report.Failure == nil {
		c.report.RandomTables++
		for _, subject := range c.subjects {
			if err := c.load(subject.loadRandom); err != nil {
				return err
			}
		}
		if err := c.checkLookups(fmt.Sprint("random table ", c.report.RandomTables), divide(headers, c.each(1)), &c.report.RandomHeaders); err != nil {
			return err
		}
	}
	return nil
}

func (c lookupCheck) checkReset(before, after verilator.Pace) error {
	t := c.drawTrial(c.each(c.fewer(resetLookups)))
	t.batch.Pace = before
	outcome, err := c.interrupt(t.batch, c.fewer(resetLookups)*len(c.subjects))
	if outcome == nil {
		return err
	}
	// What left before the reset was counted, and the counters outlast it.
	for _, subject := range c.subjects {
		answers := outcome.Answers(subject.stream())
		for i := range answers.Len() {
			received(subject, answers.Data(i))
		}
	}
	t = c.drawTrial(c.each(c.fewer(resetLookups)))
	t.batch.Pace = after
	if outcome, err = c.simulate(t.batch); outcome == nil {
		return err
	}
	for _, l := range t.lookups {
		c.score(t, l, outcome, "the table after a reset")
	}
	return nil
}

func (c lookupCheck) checkOnBoard(board Board, headers int) error {
	for _, counts := range batches(c.byNeed(headers), boardBatch) {
		for _, l := range c.drawTrial(counts).lookups {
			if err := errors.Join(c.interrupted(), c.askBoard(board, l, "the table that the device holds")); err != nil {
				return err
			}
			c.report.Headers += len(l.want)
			c.bar.Add(len(l.want))
		}
		if c.report.Failure != nil {
			break
		}
	}
	return nil
}

// batches cuts each subject's lookups into as many parts as keep a batch to about a size.
func batches(counts []int, size int) [][]int {
	_, total := measure(counts, func(count int) int { return count })
	all := make([][]int, (total+size-1)/size)
	for n := range all {
		for _, count := range counts {
			all[n] = append(all[n], (count+len(all)-1-n)/len(all))
		}
	}
	return all
}
