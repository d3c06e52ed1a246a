package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

const repository = "../.."

// shownCommand is a command in a page. In a console block it follows "$ ", and its output follows it.
type shownCommand struct {
	line, output string
	inConsole    bool
}

func commandsIn(t *testing.T, page string) (commands []shownCommand) {
	text, err := os.ReadFile(filepath.Join(repository, page))
	require.NoError(t, err)
	for _, block := range regexp.MustCompile("(?ms)^```(sh|console)\n(.*?)^```").FindAllStringSubmatch(string(text), -1) {
		inConsole := block[1] == "console"
		for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", "")) {
			if command, prompted := strings.CutPrefix(line, "$ "); prompted || !inConsole {
				commands = append(commands, shownCommand{line: strings.TrimSpace(command), inConsole: inConsole})
			} else {
				commands[len(commands)-1].output += line
			}
		}
	}
	require.NotEmpty(t, commands, page)
	return commands
}

// pattern matches the output that is shown. A line of "..." stands for any lines, and "..." within a line for any text.
func (c shownCommand) pattern() string {
	pattern := regexp.QuoteMeta("\n" + c.output)
	pattern = strings.ReplaceAll(pattern, "\n\\.\\.\\.\n", "\n(?:.*\n)*")
	return "^" + strings.ReplaceAll(pattern, `\.\.\.`, ".*")[1:] + "$"
}

// simpleCommands gives the words of each command in a line of shell, without its comment or redirection.
func simpleCommands(line string) (commands [][]string) {
	line = regexp.MustCompile(`(^| )[#>] .*`).ReplaceAllString(line, "")
	for _, command := range regexp.MustCompile(`\||&&`).Split(line, -1) {
		if words := strings.Fields(command); len(words) > 0 {
			commands = append(commands, words)
		}
	}
	return commands
}

// parseInvocation reads fsngen's arguments as a run would, and returns the name of the command.
func parseInvocation(args []string) (string, error) {
	cmd, rest, err := new(app).rootCommand().Find(args)
	if err != nil {
		return "", err
	}
	cmd.InitDefaultHelpFlag()
	if err := cmd.ParseFlags(rest); err != nil {
		return "", err
	}
	return cmd.Name(), cmd.ValidateArgs(cmd.Flags().Args())
}

// checkCommand refuses a command that names a file, a make target, or a command or flag of fsngen that a fresh clone lacks.
func checkCommand(words []string) error {
	for _, word := range words[1:] {
		isPath := regexp.MustCompile(`^(\./|[a-z]+/|[\w-]+\.[a-z]+$)`).MatchString(word)
		if _, err := os.Stat(filepath.Join(repository, word)); isPath && err != nil && !strings.HasPrefix(word, "build/") {
			return err
		}
	}
	switch words[0] {
	case "fsngen":
		_, err := parseInvocation(words[1:])
		return err
	case "make":
		makefile, err := os.ReadFile(filepath.Join(repository, "Makefile"))
		if err == nil && !bytes.Contains(makefile, []byte("\n"+words[1]+":")) {
			err = fmt.Errorf("the Makefile has no target %s", words[1])
		}
		return err
	}
	if !slices.Contains([]string{"cat", "echo", "export", "go", "ls", "printf"}, words[0]) {
		return fmt.Errorf("a reader may not have %s", words[0])
	}
	return nil
}

// The pages that a newcomer reads first name only files, commands and flags that there are.
func TestFirstPagesNameRealThings(t *testing.T) {
	for _, page := range []string{"README.md", "docs/tutorial.md", "examples/two-port-firewall/README.md"} {
		for _, command := range commandsIn(t, page) {
			for _, words := range simpleCommands(command.line) {
				assert.NoError(t, checkCommand(words), "%s: %s", page, command.line)
			}
		}
	}
	for _, wrong := range []string{"fsngen load --routes new.routes", "cat examples/none", "fsngen verfy", "fsngen verify --stride 4", "make verfy", "fsgen"} {
		assert.Error(t, checkCommand(strings.Fields(wrong)), wrong)
	}
}

// The tutorial's commands, run in order as they stand, print what it shows.
func TestTutorial(t *testing.T) {
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	commands, dir := commandsIn(t, "docs/tutorial.md"), t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(repository, "examples"))))
	t.Chdir(dir)
	ports := strings.NewReplacer()
	for _, command := range commands {
		if !command.inConsole {
			continue
		}
		// The reader leaves the board running in a second terminal, and types its port in place of the one shown.
		if args, isBoard := strings.CutPrefix(command.line, "fsngen board "); isBoard {
			ports = strings.NewReplacer(strings.TrimSpace(command.output), serveBoard(t, strings.Fields(args)...))
			continue
		}
		var stderr bytes.Buffer
		shell := exec.CommandContext(t.Context(), "sh", "-c", ports.Replace(command.line))
		shell.Stderr = &stderr
		stdout, err := shell.Output()
		require.NoError(t, err, "%s\n%s%s", command.line, stdout, &stderr)
		assert.Regexp(t, command.pattern(), string(stdout), command.line)
	}
}
