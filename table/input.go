package table

import (
	"errors"
	"io"

	"fsngen/internal/format"
)

// InputError is a fault in a user's file. Cause says what is wrong and then the way out.
type InputError struct {
	File  string
	Line  int // from 1; 0 for the file as a whole, and for binary files, where Cause names the record
	Cause string
}

func (e *InputError) Error() string { return (*format.Error)(e).Error() }

// asInputError gives a reader's error its public type.
func asInputError(err error) error {
	if fault, ok := errors.AsType[*format.Error](err); ok {
		return (*InputError)(fault)
	}
	return err
}

// parseFile runs parse on the file at path.
func parseFile[T any](path string, parse func(r io.Reader, name string) (*T, error)) (*T, error) {
	file, err := format.ParseFile(path, parse)
	return file, asInputError(err)
}

// convertAll turns a reader's records into a public type. Nil stays nil.
func convertAll[From, To any](records []From, convert func(From) To) []To {
	if records == nil {
		return nil
	}
	all := make([]To, len(records))
	for i, record := range records {
		all[i] = convert(record)
	}
	return all
}
