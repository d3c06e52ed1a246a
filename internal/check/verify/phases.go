package verify

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"fsngen/internal/sys/progress"
	"fsngen/table"
)

// step is a phase that has yet to run.
type step struct {
	name string
	run  func() error
}

// plan lists what a run does, in order.
func (s *session) plan(options Options) []step {
	shard, shards := options.Shard, max(options.Shard.Count, 1)
	headers := max(shard.share(options.Headers), 1)
	if s.report.PlannedHeaders = options.Headers; options.Headers == 0 {
		headers = s.usualHeaders(options.Simulator, shards)
		s.report.PlannedHeaders = headers * shards
	}
	updates, tables := shard.share(options.Updates), shard.share(options.RandomTables)
	eachTable := min(max(s.report.PlannedHeaders/(4*DefaultRandomTables), s.fewer(1000)*len(s.subjects)), batchHeaders)
	listed := cmp.Or(options.Changes, &table.ChangeFile{}).Changes
	s.bar = progress.New(options.Progress, "Verifying", int64(headers+tables*eachTable+(updates+len(listed))*headersPerUpdate))

	steps := []step{{"reset and registers", s.checkBus}}
	if len(listed) > 0 {
		steps = append(steps, step{"listed changes", s.thenAudit(func() error { return s.makeListed(listed) })})
	}
	eachHeaders, eachUpdates := s.shares(headers, updates)
	for n, block := range s.blocks {
		steps = append(steps, block.steps(eachHeaders[n], eachUpdates[n])...)
	}
	for _, block := range s.blocks {
		steps = append(steps, block.laterSteps(tables, eachTable)...)
	}
	steps = append(steps, step{"reset under traffic", s.checkResets})
	for _, subject := range s.subjects {
		if counting, ok := subject.(countingSubject); ok {
			steps = append(steps, step{subject.stream().Name + " counters", func() error { return counting.compareCounts(s.driver) }})
		}
	}
	return append(steps, step{"boot images", s.checkImages})
}

// thenAudit follows checks of the hardware with one of what the driver reports.
func (s *session) thenAudit(checks ...func() error) func() error {
	return func() error { return s.inTurn(append(checks, s.audit)...) }
}

func (s *session) audit() error { return s.ledger.audit(s.driver) }

// take runs a step unless one has failed, and notes how it went. Verilog that the simulator refuses
// or stops in is a failure of the design, not an error.
func (s *session) take(next step) error {
	phase, start := Phase{Name: next.name, Skipped: s.report.Failure != nil}, time.Now()
	if !phase.Skipped {
		if err := next.run(); designsFault(err) {
			s.failWith(err)
		} else if err != nil {
			return err
		}
		phase.Took, phase.Failed = time.Since(start), s.report.Failure != nil
	}
	s.report.Phases = append(s.report.Phases, phase)
	return nil
}

func (s *session) failWith(err error) {
	failure := Failure{Cause: err.Error()}
	if errors.As(err, new(tableFault)) {
		failure.Clock = s.report.Clocks
	}
	s.fail(failure)
}

// noteShortfalls keeps a short run that passed from seeming to have tried everything.
func (s *session) noteShortfalls(options Options) {
	if s.report.Failure != nil {
		return
	}
	if s.report.Headers > 0 && s.report.Headers < s.thorough {
		s.note("%d lookups may not reach every entry of the tables; --headers %d is enough for that", s.report.Headers, s.thorough*max(options.Shard.Count, 1))
	}
	if wanted := options.Shard.share(options.Updates); s.report.Updates < wanted && s.report.Refused > 0 {
		s.note("only %d of %d updates fitted, so updates are hardly checked; generate with more --headroom", s.report.Updates, wanted)
	}
}

func (s *session) note(format string, args ...any) {
	s.report.Notes = append(s.report.Notes, fmt.Sprintf(format, args...))
}

// checkImages fails a spoilt word that no lookup read, since it is still not the table that was asked for.
func (s *session) checkImages() error {
	if altered := s.design.Altered(s.design.Images()); len(altered) > 0 {
		s.fail(Failure{Cause: strings.Join(altered, ", ") + " changed after it was generated; generate the design again"})
	}
	return nil
}

// inTurn runs checks until one fails.
func (s *session) inTurn(checks ...func() error) error {
	for _, check := range checks {
		if err := check(); err != nil || s.report.Failure != nil {
			return err
		}
	}
	return nil
}
