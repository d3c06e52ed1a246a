package device

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
)

// A state file is this line, a stateFile as a gob, and the SHA-256 of both.
const stateHeading = "fsngen state 1\n"

// stateFile is what a stamp names.
type stateFile struct {
	Identity, Stamp uint32
	// Compiled is the frozen contents, and WordSum their wordSum. They serve releases whose compilers keep the same data.
	Compiled []byte
	WordSum  uint32
	// Tables is a snapshot as a gob. It serves every release.
	Tables []byte
}

var errDamaged = errors.New("it is damaged")

func newStateFile(c *contents, compiled []byte) (*stateFile, error) {
	var tables bytes.Buffer
	err := gob.NewEncoder(&tables).Encode(c.snapshot())
	// Compiled holds every name, action and cookie, so the stamp covers all that gives an answer its meaning.
	sum, identity := sha256.Sum256(compiled), c.design.Bus.Identity
	stamp := firstSavedStamp + (binary.BigEndian.Uint32(sum[:])^identity)%(1<<32-firstSavedStamp)
	return &stateFile{Identity: identity, Stamp: stamp, Compiled: compiled, WordSum: c.wordSum(), Tables: tables.Bytes()}, err
}

func (f *stateFile) encode() ([]byte, error) {
	encoded := bytes.NewBufferString(stateHeading)
	err := gob.NewEncoder(encoded).Encode(f)
	sum := sha256.Sum256(encoded.Bytes())
	return append(encoded.Bytes(), sum[:]...), err
}

func readStateFile(path string) (*stateFile, error) {
	encoded, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	end := len(encoded) - sha256.Size
	if end < 0 || sha256.Sum256(encoded[:end]) != [sha256.Size]byte(encoded[end:]) {
		return nil, errDamaged
	}
	body, readable := bytes.CutPrefix(encoded[:end], []byte(stateHeading))
	if !readable {
		return nil, errors.New("its format is newer than this fsngen")
	}
	f := &stateFile{}
	if gob.NewDecoder(bytes.NewReader(body)).Decode(f) != nil {
		return nil, errDamaged
	}
	return f, nil
}

// errOtherPlacement says that a saved state gives the tables, but not where they lie in the hardware.
var errOtherPlacement = errors.New("it comes from a release that placed tables otherwise, so they must be written whole once")

// open returns the contents, or else errOtherPlacement and the tables.
func (f *stateFile) open(fr freezer) (*contents, *snapshot, error) {
	var c *contents
	err := withoutPanic(func() (err error) {
		if c, err = fr.thaw(f.Compiled); err == nil && c.wordSum() != f.WordSum {
			return errOtherPlacement
		}
		return err
	})
	if err == nil {
		return c, nil, nil
	}
	tables := &snapshot{}
	if gob.NewDecoder(bytes.NewReader(f.Tables)).Decode(tables) != nil {
		return nil, nil, errDamaged
	}
	return nil, tables, errOtherPlacement
}

// withoutPanic runs the compilers on data from a file, which they have no checks against.
func withoutPanic(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w (%v)", errDamaged, cause)
		}
	}()
	return work()
}
