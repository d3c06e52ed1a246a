package ofctl

import (
	"strings"

	"fsngen/internal/format"
)

// IsTermSeparator says whether c stands between terms.
func IsTermSeparator(c byte) bool { return c == ',' || c == ' ' || c == '\t' }

// CutKey splits off the name of the first term. What is left starts at its = or :, if it has a value.
func CutKey(s string) (key, rest string) {
	for s != "" && IsTermSeparator(s[0]) {
		s = s[1:]
	}
	end := 0
	for end < len(s) && s[end] != '=' && s[end] != ':' && !IsTermSeparator(s[end]) {
		end++
	}
	key, rest = s[:end], s[end:]
	if spaced := format.TrimBlanks(rest); spaced != "" && spaced[0] == '=' {
		rest = spaced
	}
	return key, rest
}

// CutValue splits off the value, if any, that follows a key. Quotes and parentheses hold it together, and stay on it.
func CutValue(s string) (value, rest string) {
	if s == "" || IsTermSeparator(s[0]) {
		return "", s
	}
	s = format.TrimBlanks(s[1:])
	end := 0
	switch {
	case strings.HasPrefix(s, `"`):
		end = 1 + strings.IndexByte(s[1:], '"')
	case strings.HasPrefix(s, "("):
		end = 1 + strings.IndexByte(s, ')')
	}
	for end < len(s) && !IsTermSeparator(s[end]) {
		end++
	}
	return s[:end], s[end:]
}

// CutTerm splits off the first of a list of key, key=value and key:value terms.
func CutTerm(s string) (key, value, rest string) {
	key, rest = CutKey(s)
	value, rest = CutValue(rest)
	if key == "" && value == "" && rest != "" {
		return "=", "", rest // a stray sign must not pass for the end of the list
	}
	return key, value, rest
}

// IsBalanced says whether every quote and parenthesis has its partner.
func IsBalanced(s string) bool {
	depth, quoted := 0, false
	for i := 0; i < len(s) && depth >= 0; i++ {
		switch {
		// An escaped quote inside a name would be taken for its end, and the terms after it for a name.
		case quoted && strings.HasPrefix(s[i:], `\"`) && i+2 < len(s) && !IsTermSeparator(s[i+2]) && s[i+2] != ')':
			return false
		case s[i] == '"':
			quoted = !quoted
		case s[i] == '(' && !quoted:
			depth++
		case s[i] == ')' && !quoted:
			depth--
		}
	}
	return depth == 0 && !quoted
}
