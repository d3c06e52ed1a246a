package device

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"github.com/gofrs/flock"

	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
)

const (
	stateEnding   = ".state"
	historyEnding = ".history"
	ledgerFile    = "ledger.json"
	lockFile      = "lock"

	// lockPatience is far longer than any state takes to write.
	lockPatience = time.Minute
	lockRetry    = 5 * time.Millisecond
)

var (
	stateName = regexp.MustCompile(`^([0-9a-f]{8})\.state$`)
	// unfinishedName is a file that a process was writing when it died.
	unfinishedName = regexp.MustCompile(`^\.([0-9a-f]{8}\.state|ledger\.json)\d+$`)
)

// shelf is a design folder's saved states, as one device or export uses them.
type shelf struct {
	dir    string
	export bool
	// device is the bus's name, if it has one.
	device string
}

func newShelf(design *hdlgen.Design, bus Bus) shelf {
	s := shelf{dir: filepath.Join(design.Dir, hdlgen.StateDir), export: isExport(bus)}
	if named, has := bus.(interface{ Name() string }); has {
		s.device = named.Name()
	}
	return s
}

func (s shelf) path(stamp uint32, ending string) string {
	return filepath.Join(s.dir, fmt.Sprintf("%08x%s", stamp, ending))
}

func (s shelf) has(stamp uint32) bool {
	_, err := os.Stat(s.path(stamp, stateEnding))
	return err == nil
}

// use notes that a state has been opened, as one from an export may be on a device by now.
func (s shelf) use(stamp uint32) error {
	return s.edit(func(l *ledger) error {
		if s.export {
			l.spare(stamp)
		} else {
			l.renew(claim{stamp, s.device})
		}
		return nil
	})
}

// put stores the state that follows an earlier one. If its stamp names another state, it takes the next that is free.
func (s shelf) put(file *stateFile, earlier uint32) error {
	return s.edit(func(l *ledger) error {
		for s.isTaken(file, earlier) {
			file.Stamp = max(file.Stamp+1, firstSavedStamp)
		}
		encoded, err := file.encode()
		if err != nil {
			return err
		}
		if s.export {
			l.spare(file.Stamp)
		} else {
			l.move(claim{earlier, s.device}, file.Stamp)
		}
		return outfolder.WriteWhole(s.path(file.Stamp, stateEnding), encoded)
	})
}

// isTaken says whether a file's stamp names other contents. The history that is being replaced has the same.
func (s shelf) isTaken(file *stateFile, earlier uint32) bool {
	if other, err := readStateFile(s.path(file.Stamp, stateEnding)); err == nil {
		return other.Identity != file.Identity || !bytes.Equal(other.Compiled, file.Compiled)
	}
	_, err := os.Stat(s.path(file.Stamp, historyEnding))
	return err == nil && file.Stamp != earlier
}

// edit changes the ledger under the folder's lock, and removes the states that it no longer lists.
func (s shelf) edit(change func(*ledger) error) error {
	unlock, err := s.lock()
	if err != nil {
		return err
	}
	defer unlock()
	stamps, err := s.tidy()
	if err != nil {
		return err
	}
	var l ledger
	before, err := os.ReadFile(filepath.Join(s.dir, ledgerFile))
	if err != nil || json.Unmarshal(before, &l) != nil {
		l = ledger{}
	}
	for _, stamp := range stamps {
		if !l.lists(stamp) {
			l.Claims = append(l.Claims, claim{Stamp: stamp}) // for all that is known, a device holds it
		}
	}
	if err := change(&l); err != nil {
		return err
	}
	l.trim()
	for _, stamp := range stamps {
		if !l.lists(stamp) {
			_ = os.Remove(s.path(stamp, stateEnding)) // one left over does no harm
		}
	}
	after, err := json.Marshal(l)
	if err != nil || bytes.Equal(before, after) {
		return err
	}
	return outfolder.WriteWhole(filepath.Join(s.dir, ledgerFile), after)
}

// lock is held only while the folder is written, and ends with its process.
func (s shelf) lock() (unlock func(), err error) {
	if err := outfolder.MakeFolder(s.dir); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	lock := flock.New(filepath.Join(s.dir, lockFile), flock.SetPermissions(0o666))
	if _, err = lock.TryLockContext(ctx, lockRetry); errors.Is(err, context.DeadlineExceeded) {
		err = fmt.Errorf("another program has held %s for a minute; let it finish, or end it", lock.Path())
	}
	return func() { _ = lock.Unlock() }, err
}

// tidy removes unfinished files, and lists the stamps of the others.
func (s shelf) tidy() (stamps []uint32, err error) {
	entries, err := os.ReadDir(s.dir)
	for _, entry := range entries {
		if unfinishedName.MatchString(entry.Name()) {
			_ = os.Remove(filepath.Join(s.dir, entry.Name()))
		} else if match := stateName.FindStringSubmatch(entry.Name()); match != nil {
			stamp, _ := strconv.ParseUint(match[1], 16, 32)
			stamps = append(stamps, uint32(stamp))
		}
	}
	return stamps, err
}
