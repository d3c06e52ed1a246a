package ofctl

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"

	"fsngen/internal/format"
)

var (
	addCommand = regexp.MustCompile(`\badd-(flow|group)\s.*(actions?=|group_id|\$|\\$)`)
	// compound is what takes the shell parser, which recurses, a level deeper, apart from brackets.
	compound = regexp.MustCompile(`\b(if|elif|while|until|for|case|time|coproc|function)\s|[|&!?` + "`]")
)

const maxScriptBytes, maxNesting, maxVariableBytes = 16 << 20, 10_000, 4096

func isScript(t *format.Text) bool {
	if !strings.Contains(t.Body, "ovs-ofctl") {
		return false
	}
	for l := range t.Lines() {
		// A dump may show commands after a prompt.
		prompted := ShellPrompt.MatchString(l.Content) && (l.Content[0] != '$' || strings.HasPrefix(l.Content, "$ "))
		if strings.Contains(l.Content, "add-") && !l.IsComment() && !prompted && addCommand.MatchString(l.Content) {
			return true
		}
	}
	return false
}

// script gathers the flows, or the groups, that a shell script adds.
type script struct {
	kind, bridge string
	variables    map[string]string
	// lines has each at the number of its command's line.
	lines  []string
	added  bool
	others int
}

// Unscript returns the text as it is, unless it is a shell script of ovs-ofctl commands. Then each of the kind that it adds, "flow"
// or "group", stands alone on its line. Nothing is run, and what only running could settle is refused.
func Unscript(t *format.Text, kind string, warn *format.Warnings) (*format.Text, error) {
	if !isScript(t) {
		return t, nil
	} else if len(t.Body) > maxScriptBytes || nesting(t.Body) > maxNesting {
		return nil, t.Fault(0, "the script is over 16 MiB, or nested too deeply; put its flows in an add-flows file")
	}
	parsed, err := syntax.NewParser().Parse(strings.NewReader(t.Body), "")
	if bad, is := errors.AsType[syntax.ParseError](err); is {
		return nil, t.Fault(int(bad.Pos.Line()), "the shell could not read this either: "+bad.Text)
	} else if err != nil {
		return nil, t.Locate(0, err)
	}
	s := &script{kind: kind, variables: map[string]string{}, lines: make([]string, 1+strings.Count(t.Body, "\n"))}
	for l := range t.Lines() {
		if portPin.MatchString(l.Content) {
			s.lines[l.Number-1] = l.Content
		}
	}
	for _, statement := range parsed.Stmts {
		if err := s.read(statement); err != nil {
			return nil, t.Locate(int(statement.Pos().Line()), err)
		}
	}
	if other := map[string]string{"flow": "group", "group": "flow"}[kind]; s.others > 0 {
		warn.Summarise("also adds %s; give the same file with --%ss", format.Counted(s.others, other), other)
	}
	return &format.Text{Name: t.Name, Body: strings.Join(s.lines, "\n")}, nil
}

// nesting is no less than how deeply the text nests.
func nesting(text string) (deepest int) {
	depth := 0
	for _, c := range []byte(text) {
		switch c {
		case '(', '{':
			depth++
		case ')', '}':
			depth = max(depth-1, 0)
		}
		deepest = max(deepest, depth)
	}
	return deepest + len(compound.FindAllStringIndex(text, maxNesting+1))
}

var errMustRun = errors.New("only running the script could tell what this does; run it against Open vSwitch, and give the output of dump-flows or dump-groups")

func (s *script) read(statement *syntax.Stmt) error {
	call, isCall := statement.Cmd.(*syntax.CallExpr)
	// Braces can stand for any number of words.
	if !isCall || slices.ContainsFunc(call.Args, syntax.SplitBraces) {
		return errMustRun
	}
	// Without a handler, a command substitution is an error.
	config := &expand.Config{NoUnset: true, Env: expand.FuncEnviron(func(name string) string { return s.variables[name] })}
	words, err := expand.Fields(config, call.Args...)
	for _, assigned := range call.Assigns {
		if assigned.Value != nil && !assigned.Append && err == nil {
			s.variables[assigned.Name.Value], err = expand.Literal(config, assigned.Value)
		} else {
			delete(s.variables, assigned.Name.Value)
		}
		if len(s.variables[assigned.Name.Value]) > maxVariableBytes {
			return fmt.Errorf("a variable is over %d bytes long; write the flows out", maxVariableBytes)
		}
	}
	if err != nil {
		return fmt.Errorf("%w (%v)", errMustRun, err.Error())
	}
	at := slices.IndexFunc(words, func(word string) bool { return path.Base(word) == "ovs-ofctl" })
	harmless := []string{"echo", "printf", "sleep", "set", "ip", "ifconfig", "ovs-vsctl", "ovs-appctl"}
	switch program := slices.IndexFunc(words, func(word string) bool { return word != "sudo" && word != "sh" }); {
	case program < 0 || slices.Contains(harmless, words[program]):
		return nil
	case at != program:
		return fmt.Errorf("%s is not a command that is known to leave flows alone; take the line out, or put # before it", format.Quote(words[program]))
	}
	return s.readCommand(operands(words[at+1:]), int(statement.Pos().Line()))
}

// operands leaves out the options of ovs-ofctl.
func operands(words []string) (left []string) {
	for i := 0; i < len(words); i++ {
		if slices.Contains([]string{"-O", "-F", "-P", "-t", "--protocols", "--flow-format", "--timeout"}, words[i]) {
			i++
		} else if !strings.HasPrefix(words[i], "-") {
			left = append(left, words[i])
		}
	}
	return left
}

func (s *script) readCommand(words []string, line int) error {
	if len(words) < 2 {
		return errors.New("ovs-ofctl needs a command and a switch")
	}
	command, bridge := words[0], words[1]
	if command == "add-meter" { // meters stand among the flows
		command = "add-flow"
	}
	switch {
	case command == "show" || strings.HasPrefix(command, "dump-"):
		return nil
	case s.bridge != "" && bridge != s.bridge:
		return fmt.Errorf("the script sets up several switches (%s and %s), and a design is one switch; give a script for one", format.Quote(s.bridge), format.Quote(bridge))
	case strings.HasPrefix(command, "del-") && !s.added:
	case command != "add-flow" && command != "add-group":
		return fmt.Errorf("%s: %w", command, errMustRun)
	case len(words) != 3:
		return fmt.Errorf("%s takes a switch and one %s; put that in quotes", command, strings.TrimPrefix(command, "add-"))
	case command != "add-"+s.kind:
		s.added, s.others = true, s.others+1
	case s.lines[line-1] != "":
		return fmt.Errorf("a %s is known by its line, and this one has two; put each command on a line of its own", s.kind)
	default:
		s.added, s.lines[line-1] = true, strings.Join(strings.Fields(words[2]), " ")
	}
	s.bridge = bridge
	return nil
}
