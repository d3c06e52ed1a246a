package table

import (
	"io"

	"fsngen/internal/format"
)

// ReadText takes off a file's compression and encoding as every reader here does, and returns UTF-8 with LF line ends.
// Bytes of another code page stay as they are. It refuses more than limit bytes. Every error is an *InputError.
//
// Deprecated: ParseRoutes and the other readers decode their input themselves.
func ReadText(r io.Reader, name string, limit int) (string, error) {
	text, err := format.ReadText(r, name, limit)
	return text, asInputError(err)
}

// StreamText gives r as UTF-8 with LF line ends. It never waits for more than it passes on, so r may be a terminal.
//
// Deprecated: ParseRoutes and the other readers decode their input themselves.
func StreamText(r io.Reader) io.Reader { return format.StreamText(r) }

// TidyLine undoes what a terminal or a spreadsheet did to one line of terms, such as a header: its cells come back
// unquoted, with commas between them. It returns "" for a comment, and for a line that IsPadding.
//
// Deprecated: It serves fsngen's own commands, and is kept only for programs that already call it.
func TidyLine(s string) string { return format.TidyLine(s) }

// IsPadding recognises what spreadsheets and Markdown put around a table: empty rows, rules, fences, and the line that
// names the separator. The line must have no white space around it.
//
// Deprecated: ParseRoutes and the other readers pass over such lines themselves.
func IsPadding(s string) bool { return format.IsPadding(s) }
