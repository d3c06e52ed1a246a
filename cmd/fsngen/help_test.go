package main

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Every command's help shows an example of that command, with flags that it has.
func TestEveryCommandHasAnExample(t *testing.T) {
	root := new(app).rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		var shown []string
		for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
			for _, words := range simpleCommands(line) {
				if words[0] == "fsngen" {
					name, err := parseInvocation(words[1:])
					assert.NoError(t, err, line)
					shown = append(shown, name)
				}
			}
		}
		assert.Contains(t, shown, cmd.Name())
	}
}

// The help lists each flag of generation under its block, and leaves only the general ones over.
func TestFlagsAreGroupedByBlock(t *testing.T) {
	var help strings.Builder
	require.Zero(t, run(t.Context(), []string{"--help"}, nil, &help, &help))
	flagsUnder := map[string][]string{}
	for section := range strings.SplitSeq(help.String(), "\n\n") {
		heading, body, _ := strings.Cut(section, "\n")
		for _, match := range regexp.MustCompile(`(?m)^ +(?:-\w, )?--(\S+)`).FindAllStringSubmatch(body, -1) {
			flagsUnder[heading] = append(flagsUnder[heading], match[1])
		}
	}
	assert.Subset(t, flagsUnder["Route lookup flags:"], []string{"stages", "stride", "ipv6-routes"})
	assert.Subset(t, flagsUnder["Classifier and TCAM flags:"], []string{"eta", "tcam-style"})
	assert.ElementsMatch(t, []string{"config", "json", "help", "version"}, flagsUnder["Flags:"])
}
