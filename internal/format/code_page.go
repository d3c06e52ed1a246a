package format

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Windows1252Warning is for the line that FromWindows1252 returns.
const Windows1252Warning = "this is not UTF-8, and is read as Windows-1252; if names come out wrong, save the file as UTF-8"

// FromWindows1252 reads the bytes that are not UTF-8 as Excel writes them in the West, and returns the first line
// that has one, or 0. What is valid UTF-8 stays, since files are joined and edited with different tools.
func FromWindows1252(s string) (text string, firstLine int) {
	if utf8.ValidString(s) {
		return s, 0
	}
	var decoded strings.Builder
	for at, c := range s {
		if c == utf8.RuneError && !strings.HasPrefix(s[at:], string(utf8.RuneError)) {
			if c = charmap.Windows1252.DecodeByte(s[at]); firstLine == 0 {
				firstLine = 1 + strings.Count(s[:at], "\n")
			}
		}
		decoded.WriteRune(c)
	}
	return normalised(decoded.String()), firstLine
}
