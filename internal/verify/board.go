package verify

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/progress"
)

// A serial line carries a few hundred lookups a second.
const (
	defaultBoardHeaders = 2000
	boardBatch          = 200
)

// Board is hardware that takes bus accesses and lookups, one after another.
type Board interface {
	device.Bus
	Exchange(stream hdlgen.Stream, keys []byte) ([][]byte, error)
}

// RunOnBoard checks a running design against the golden model of the tables that it holds. It then
// makes updates, looks up around each, and puts the tables back.
func RunOnBoard(ctx context.Context, design *hdlgen.Design, board Board, options Options) (*Report, error) {
	s := &session{design: design, random: rand.New(rand.NewPCG(options.Seed, 0)), report: newReport(options), recorder: &device.Recorder{}}
	var err error
	if s.driver, err = device.Open(design, board, device.Options{NeverHold: true}); err != nil {
		return nil, err
	}
	if !s.driver.Known() {
		return nil, device.ErrUnknown
	}
	s.addSubjects()
	if options.Headers == 0 {
		options.Headers = defaultBoardHeaders
	}
	s.bar = progress.New(options.Progress, "Verifying the device", int64(options.Headers+options.Updates*headersPerUpdate))
	defer s.bar.Done()

	for n, block := range s.checks {
		if err := block.checkOnBoard(board, s.share(options.Headers, n)); err != nil {
			return nil, err
		}
	}
	for s.report.Headers < options.Headers && len(s.subjects) > 0 && s.report.Failure == nil {
		for _, l := range s.drawTrial(min(boardBatch, options.Headers-s.report.Headers)).lookups {
			if err := errors.Join(ctx.Err(), s.askBoard(board, l, "the table that the device holds")); err != nil {
				return nil, err
			}
			s.report.Headers += len(l.want)
			s.bar.Add(len(l.want))
		}
	}
	if options.Updates == 0 || len(s.subjects) == 0 || s.report.Failure != nil {
		return s.report, nil
	}
	restore := s.restorer()
	err = s.updateBoard(ctx, board, options.Updates)
	if s.driver.Known() {
		err = errors.Join(err, restore())
	}
	return s.report, err
}

func (s *session) updateBoard(ctx context.Context, board Board, updates int) error {
	for turn := 0; s.report.Updates < updates && turn < triesPerUpdate*updates && s.report.Failure == nil; turn++ {
		b, err := s.planBurst(s.subjects[turn%len(s.subjects)], 1)
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if err := s.askBoard(board, lookups{b.subject, slices.Concat(b.keys...), b.want[len(b.want)-1]}, fmt.Sprint("the table after ", b.changes)); err != nil {
			return err
		}
		s.report.UpdateHeaders += len(b.keys)
		s.bar.Add(len(b.changes) * headersPerUpdate)
	}
	return nil
}

func (s *session) askBoard(board Board, l lookups, table string) error {
	stream := l.subject.stream()
	answers, err := board.Exchange(stream, l.keys)
	for i, answer := range answers {
		if keyBytes := stream.KeyPortBits() / 8; received(l.subject, answer) != l.want[i] {
			want, got := describe(l.subject, l.keys[i*keyBytes:(i+1)*keyBytes], l.want[i], answer)
			s.fail(Failure{
				Cause: "wrong answer", Stream: stream.Name, Table: table, Header: l.subject.describeKey(l.keys[i*keyBytes : (i+1)*keyBytes]),
				Want: want, Got: got,
			})
		}
	}
	return err
}

// restorer notes the tables as they are, and returns the function that goes back to them.
func (s *session) restorer() func() error {
	tables, entries := s.tables, s.driver.Entries()
	return func() error {
		var changes []device.Change
		for _, entry := range s.driver.Entries() {
			changes = append(changes, device.Change{Entry: &entry, Delete: true})
		}
		for _, entry := range entries {
			changes = append(changes, device.Change{Entry: &entry})
		}
		err := s.driver.Apply(changes...)
		if err == nil {
			if _, err = s.driver.Sync(tables); errors.Is(err, device.ErrNoRoom) {
				err = s.driver.Reload(tables)
			}
		}
		if err == nil {
			_, err = s.driver.Save()
		}
		return err
	}
}
