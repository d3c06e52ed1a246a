//go:build !unix

package boardsim

import (
	"errors"
	"io"
)

// terminal cannot be had where there are no pseudo-terminals.
type terminal struct{ io.ReadWriteCloser }

func openTerminal() (*terminal, error) { return nil, errors.ErrUnsupported }

func (*terminal) path() string { return "" }
