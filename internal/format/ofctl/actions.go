package ofctl

import (
	"iter"
	"slices"
	"strings"

	"fsngen/internal/format"
)

// CutName splits off the name of the first action or setting, in lower case unless it is quoted.
// What is left starts at the sign or parenthesis that opens its argument, if it has one.
func CutName(s string) (name, rest string) {
	s = strings.TrimLeft(s, ", \t)")
	if strings.HasPrefix(s, `"`) {
		end := argumentEnd(s)
		return s[:end], s[end:]
	}
	end := strings.IndexAny(s, "=:(), \t")
	if end < 0 {
		end = len(s)
	}
	name, rest = strings.ToLower(s[:end]), s[end:]
	if spaced := format.TrimBlanks(rest); strings.HasPrefix(spaced, "=") {
		rest = spaced
	}
	return name, rest
}

// CutSign takes off the = or : that follows a name.
func CutSign(s string) (rest string, found bool) {
	if s == "" || s[0] != '=' && s[0] != ':' {
		return s, false
	}
	return format.TrimBlanks(s[1:]), true
}

// CutArgument splits off what follows a name, without its sign or its outer parentheses.
func CutArgument(s string) (argument, rest string) {
	s, _ = CutSign(s)
	end := argumentEnd(s)
	argument, rest = s[:end], s[end:]
	if strings.HasPrefix(argument, "(") {
		argument = strings.TrimSuffix(argument[1:], ")")
	}
	return argument, rest
}

// argumentEnd finds the first separator, or closing parenthesis, outside quotes and parentheses.
func argumentEnd(s string) int {
	depth, quoted := 0, false
	for i := range len(s) {
		switch c := s[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case depth == 0 && (c == ')' || IsTermSeparator(c)):
			return i
		}
	}
	return len(s)
}

// EachTerm yields each action, with those inside write_actions and clone in their place.
func EachTerm(actions string) iter.Seq[ActionTerm] {
	return func(yield func(ActionTerm) bool) {
		for rest := actions; rest != ""; {
			name, after := CutName(rest)
			if name == "write_actions" || name == "clone" {
				rest = strings.TrimLeft(after, "=:(")
				continue
			}
			var term ActionTerm
			if term, rest = cutAction(rest); !yield(term) {
				return
			}
		}
	}
}

// EachAction yields the name and argument of each term.
func EachAction(actions string) iter.Seq2[string, string] {
	return func(yield func(name, argument string) bool) {
		for term := range EachTerm(actions) {
			if !yield(term.Name, term.Argument) {
				return
			}
		}
	}
}

// OutputsOf returns the ports, as written, that the actions output to.
func OutputsOf(actions string) []string {
	var ports []string
	for term := range EachTerm(actions) {
		switch {
		case term.Name == "output":
			ports = append(ports, outputPort(term.Argument))
		case term.Name == "enqueue":
			port, _, _ := strings.Cut(strings.ReplaceAll(term.Argument, ",", ":"), ":")
			ports = append(ports, port)
		case term.Name == "controller":
			ports = append(ports, term.Name)
		case term.LooksLikePort():
			ports = append(ports, term.Text)
		}
	}
	return ports
}

// outputPort takes the port from the argument of output:PORT or output(port=PORT,max_len=N).
func outputPort(argument string) string {
	for name, value := range EachAction(argument) {
		if name == "port" && value != "" {
			return value
		}
	}
	return argument
}

// GroupsNamed returns the groups that the actions name, each once, in order.
func GroupsNamed(actions string) []uint32 {
	var ids []uint32
	for name, argument := range EachAction(actions) {
		if name != "group" {
			continue
		}
		if id, err := ParseGroupID(argument); err == nil && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
