package format

import (
	"fmt"
	"strconv"
	"strings"
)

// Error is a fault in a user's file. Cause says what is wrong and then the way out.
// It converts to table.InputError, which is how commands and other programs recognise bad input.
type Error struct {
	File  string
	Line  int // from 1; 0 for the file as a whole, and for binary files, where Cause names the record
	Cause string
}

func (e *Error) Error() string {
	return located(e.File, e.Line, e.Cause)
}

func located(file string, line int, message string) string {
	switch {
	case file == "" && line == 0:
		return message
	case file == "":
		return fmt.Sprintf("line %d: %s", line, message)
	case line == 0:
		return file + ": " + message
	}
	return fmt.Sprintf("%s:%d: %s", file, line, message)
}

// Quote makes a piece of the file fit to show in a message: short, and free of control characters.
func Quote(s string) string {
	const longest = 60
	if len(s) > longest {
		s = strings.ToValidUTF8(s[:longest], "") + "..."
	}
	return strconv.Quote(s)
}
