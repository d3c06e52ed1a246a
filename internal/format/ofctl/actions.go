package table

import (
	"iter"
	"slices"
	"strings"
)

const lastPhysicalPort = 0xffffff00

// cutName splits off the name of the first action or setting, in lower case unless it is quoted.
// What is left starts at the sign or parenthesis that opens its argument, if it has one.
func cutName(s string) (name, rest string) {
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
	if spaced := trimBlanks(rest); strings.HasPrefix(spaced, "=") {
		rest = spaced
	}
	return name, rest
}

// cutSign takes off the = or : that follows a name.
func cutSign(s string) (rest string, found bool) {
	if s == "" || s[0] != '=' && s[0] != ':' {
		return s, false
	}
	return trimBlanks(s[1:]), true
}

// cutArgument splits off what follows a name, without its sign or its outer parentheses.
func cutArgument(s string) (argument, rest string) {
	s, _ = cutSign(s)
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
		case depth == 0 && (c == ')' || isTermSeparator(c)):
			return i
		}
	}
	return len(s)
}

// eachTerm yields each action, with those inside write_actions and clone in their place.
func eachTerm(actions string) iter.Seq[actionTerm] {
	return func(yield func(actionTerm) bool) {
		for rest := actions; rest != ""; {
			name, after := cutName(rest)
			if name == "write_actions" || name == "clone" {
				rest = strings.TrimLeft(after, "=:(")
				continue
			}
			var term actionTerm
			if term, rest = cutAction(rest); !yield(term) {
				return
			}
		}
	}
}

// eachAction yields the name and argument of each term.
func eachAction(actions string) iter.Seq2[string, string] {
	return func(yield func(name, argument string) bool) {
		for term := range eachTerm(actions) {
			if !yield(term.name, term.argument) {
				return
			}
		}
	}
}

// outputsOf returns the ports, as written, that the actions output to.
func outputsOf(actions string) []string {
	var ports []string
	for term := range eachTerm(actions) {
		switch {
		case term.name == "output":
			ports = append(ports, outputPort(term.argument))
		case term.name == "enqueue":
			port, _, _ := strings.Cut(strings.ReplaceAll(term.argument, ",", ":"), ":")
			ports = append(ports, port)
		case term.name == "controller":
			ports = append(ports, term.name)
		case term.looksLikePort():
			ports = append(ports, term.text)
		}
	}
	return ports
}

// outputPort takes the port from the argument of output:PORT or output(port=PORT,max_len=N).
func outputPort(argument string) string {
	for name, value := range eachAction(argument) {
		if name == "port" && value != "" {
			return value
		}
	}
	return argument
}

// groupsNamed returns the groups that the actions name, each once, in order.
func groupsNamed(actions string) []uint32 {
	var ids []uint32
	for name, argument := range eachAction(actions) {
		if name != "group" {
			continue
		}
		if id, err := parseGroupID(argument); err == nil && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
