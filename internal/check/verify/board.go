package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/sys/progress"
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

// RunOnBoard checks a running design against the golden model of the tables that it should hold.
// It then makes updates, looks up around each, and puts the tables back.
func RunOnBoard(ctx context.Context, design *hdlgen.Design, board Board, options Options) (*Report, error) {
	s := newSession(ctx, design, options)
	var err error
	if s.driver, err = device.Open(design, board, device.Options{NeverHold: true}); err != nil {
		return nil, err
	}
	if err := s.driver.Check(); err != nil {
		return nil, err
	}
	options.Headers = cmp.Or(options.Headers, defaultBoardHeaders)
	s.bar = progress.New(options.Progress, "Verifying the device", int64(options.Headers+options.Updates*headersPerUpdate))
	defer s.bar.Done()
	err = s.inTurn(
		func() error { return s.openBoardLedger(board, options.Held) },
		func() error { return s.addBlocks(Shard{}) },
		func() error { return s.askBlocks(board, options.Headers) },
		s.audit,
		func() error { return s.updateAndRestore(board, options.Updates) },
	)
	if errors.As(err, new(tableFault)) {
		s.failWith(err)
		err = nil
	}
	s.noteShortfalls(options)
	return s.report, err
}

// openBoardLedger starts from the tables that are given, or else from those that were asked of the
// device. Where there is no record of that, it can only trust the driver, and says so.
func (s *session) openBoardLedger(board Board, given hdlgen.Tables) error {
	stamp, err := board.Read(hdlgen.RegStamp)
	if err != nil {
		return err
	}
	if stamp == bootStamp && given == (hdlgen.Tables{}) {
		return s.openBootLedger()
	}
	asked, err := askedTables(s.design, stamp)
	if err != nil {
		return err
	}
	if s.asked, err = overlay(s.design, asked, given); err != nil {
		return err
	}
	s.tables = s.asked
	held := s.driver.Tables()
	trusted := slices.Concat(trust("routes", &s.tables.Routes, held.Routes), trust("flows", &s.tables.Flows, held.Flows),
		trust("groups", &s.tables.Groups, held.Groups), trust("labels", &s.tables.Labels, held.Labels))
	if len(trusted) > 0 {
		s.note("the %s were taken on trust from the driver's saved state; name the files that the device should hold with --%s",
			strings.Join(trusted, ", "), strings.Join(trusted, ", --"))
	}
	if s.ledger, err = newLedger(s.design, s.tables, s.driver); err != nil {
		return err
	}
	s.ledger.fullAt = unknownThreshold
	entries := s.driver.Entries()
	for _, entry := range entries {
		s.ledger.tcam[entry.Index] = golden.TCAMEntry{Value: entry.Value, Mask: entry.Mask}
	}
	if len(entries) > 0 {
		s.note("the TCAM's entries were taken on trust from the driver's saved state")
	}
	return nil
}

// trust fills in a table of which there is no record, and returns its name if it did.
func trust[T any](name string, table **T, held *T) []string {
	if *table != nil || held == nil {
		return nil
	}
	*table = held
	return []string{name}
}

func (s *session) askBlocks(board Board, headers int) error {
	shares, _ := s.shares(headers, 0)
	for n, block := range s.blocks {
		if err := block.checkOnBoard(board, shares[n]); err != nil || s.report.Failure != nil {
			return err
		}
	}
	return nil
}

func (s *session) updateAndRestore(board Board, updates int) error {
	if updates == 0 || len(s.subjects) == 0 {
		return nil
	}
	entries := s.driver.Entries()
	err := s.inTurn(func() error { return s.updateBoard(board, updates) }, s.audit)
	if errors.As(err, new(tableFault)) {
		s.failWith(err)
		err = nil
	}
	if s.driver.Known() {
		err = errors.Join(err, s.restore(entries))
	}
	return err
}

func (s *session) updateBoard(board Board, updates int) error {
	for turn := 0; s.report.Updates < updates && turn < triesPerUpdate*updates && s.report.Failure == nil; turn++ {
		b, err := s.planBurst(s.subjects[turn%len(s.subjects)], 1)
		if err = errors.Join(err, s.interrupted()); err != nil {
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
	// The answers of a board that has restarted are no fault of the design.
	if err = cmp.Or(err, s.driver.Check()); err != nil {
		return err
	}
	for i, answer := range answers {
		if keyBytes := stream.KeyPortBits() / 8; received(l.subject, answer) != l.want[i] {
			want, got := describe(l.subject, l.keys[i*keyBytes:(i+1)*keyBytes], l.want[i], answer)
			s.fail(Failure{
				Cause: "wrong answer", Stream: stream.Name, Table: table, Header: l.subject.describeKey(l.keys[i*keyBytes : (i+1)*keyBytes]),
				Want: want, Got: got,
			})
		}
	}
	return nil
}

// restore goes back to the tables that the run began with.
func (s *session) restore(entries []device.Entry) error {
	var changes []device.Change
	for _, entry := range s.driver.Entries() {
		changes = append(changes, device.Change{Entry: &entry, Delete: true})
	}
	for _, entry := range entries {
		changes = append(changes, device.Change{Entry: &entry})
	}
	err := s.driver.Apply(changes...)
	if err == nil {
		if _, err = s.driver.Sync(s.tables); errors.Is(err, device.ErrNoRoom) {
			err = s.driver.Reload(s.tables)
		}
	}
	if err != nil {
		return err
	}
	stamp, err := s.driver.Save()
	if err != nil {
		return err
	}
	return writeAsked(s.design, stamp, s.asked)
}
