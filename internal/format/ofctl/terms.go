package table

import "strings"

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isTermSeparator(c byte) bool { return c == ',' || c == ' ' || c == '\t' }

// cutKey splits off the name of the first term. What is left starts at its = or :, if it has a value.
func cutKey(s string) (key, rest string) {
	for s != "" && isTermSeparator(s[0]) {
		s = s[1:]
	}
	end := 0
	for end < len(s) && s[end] != '=' && s[end] != ':' && !isTermSeparator(s[end]) {
		end++
	}
	key, rest = s[:end], s[end:]
	if spaced := trimBlanks(rest); spaced != "" && spaced[0] == '=' {
		rest = spaced
	}
	return key, rest
}

// cutValue splits off the value, if any, that follows a key. Quotes and parentheses hold it together, and stay on it.
func cutValue(s string) (value, rest string) {
	if s == "" || isTermSeparator(s[0]) {
		return "", s
	}
	s = trimBlanks(s[1:])
	end := 0
	switch {
	case strings.HasPrefix(s, `"`):
		end = 1 + strings.IndexByte(s[1:], '"')
	case strings.HasPrefix(s, "("):
		end = 1 + strings.IndexByte(s, ')')
	}
	for end < len(s) && !isTermSeparator(s[end]) {
		end++
	}
	return s[:end], s[end:]
}

// cutTerm splits off the first of a list of key, key=value and key:value terms.
func cutTerm(s string) (key, value, rest string) {
	key, rest = cutKey(s)
	value, rest = cutValue(rest)
	if key == "" && value == "" && rest != "" {
		return "=", "", rest // a stray sign must not pass for the end of the list
	}
	return key, value, rest
}

func trimBlanks(s string) string {
	for s != "" && (s[0] == ' ' || s[0] == '\t') {
		s = s[1:]
	}
	return s
}

// cutFlowComment takes off a comment, which starts at a # outside quotes.
func cutFlowComment(s string) string {
	if !strings.Contains(s, "#") {
		return s
	}
	quoted := false
	for i := range len(s) {
		if s[i] == '#' && !quoted {
			return strings.TrimSpace(s[:i])
		}
		quoted = quoted != (s[i] == '"')
	}
	return s
}
