package device

import (
	"errors"
	"fmt"

	"fsngen/internal/compile/action"
	"fsngen/internal/compile/fico"
	"fsngen/internal/compile/memory"
)

var (
	// ErrUnknown says that the driver cannot tell what the tables hold. Reload mends that.
	ErrUnknown = errors.New("what the device's tables hold is not known, since a load was cut short or made from elsewhere; " +
		"fsngen load puts that right")
	// ErrRestarted says that the device lost its tables under an open driver, as it does in a power
	// cycle. Restore mends that. It is also an ErrUnknown.
	ErrRestarted = unknown("the device has restarted and lost its tables")
	// ErrNoRoom is in the error for every change that is refused because it does not fit.
	ErrNoRoom = errors.New("does not fit")

	errChangedElsewhere = unknown("another program has changed the device's tables")
)

// unknownError is an ErrUnknown with a cause of its own.
type unknownError struct{ cause error }

func unknown(format string, args ...any) error { return &unknownError{fmt.Errorf(format, args...)} }

func (e *unknownError) Error() string   { return e.cause.Error() + "; fsngen load puts that right" }
func (e *unknownError) Unwrap() []error { return []error{e.cause, ErrUnknown} }

// noRoom adds ErrNoRoom to an error without adding to its text.
type noRoom struct{ error }

func (e noRoom) Unwrap() []error { return []error{e.error, ErrNoRoom} }

func refusal(what string, err error) error {
	if errors.As(err, new(*memory.FullError)) || errors.As(err, new(*fico.FieldError)) || errors.Is(err, fico.ErrWouldHold) ||
		errors.As(err, new(*action.UnsupportedError)) || errors.As(err, new(*action.ChainError)) {
		err = noRoom{err}
	}
	return fmt.Errorf("%s was refused, and nothing has changed: %w", what, err)
}

// changeError says which of a batch's changes was refused.
type changeError struct {
	error
	index int
}

func (e changeError) Unwrap() error { return e.error }
