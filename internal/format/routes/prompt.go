package routes

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"fsngen/internal/format"
)

var (
	// promptLine matches a shell's or a router's prompt, alone or with its command: user@host:~$ ip route, r1# show ip route.
	// Its groups hold the machine's name, and last the command.
	promptLine = regexp.MustCompile(`^(?:[$%]|\[[^\]@]*@([\w.-]+)[^\]]*\][$#]|[\w.-]+@([\w.-]+)(?:\S*[$#>]| \S+ [$%])|` +
		`(?:RP/[\w/]+:)?([A-Za-z][\w.-]*)[\w.()/:-]*#+|([A-Za-z][\w.-]+)>|(?:PS )?[A-Z]:\\[^>]*>)` +
		`\s*($|(?:sudo|ip|ipv6|vtysh|do|sh|sho|show|exit|term|terminal|netstat|route|birdcl?6?|bgpdump)\b.*)`)
	// rootPrompt looks like a comment. A router's command may also be logged with no prompt at all.
	rootPrompt = regexp.MustCompile(`^(?:#\s*|\b)(sh(?:ow)? (?:ip|ipv6|route|cef|forwarding)\b.*|ip (?:-n(?:etns)? \S+ |-\S+ |netns exec \S+ ip )*(?:r|ro|route)(?: (?:s|sh|show|l|ls|list)\b.*)?)$`)
)

// prompt is what the prompts of a terminal say about the output below them.
type prompt struct{ machine, table string }

// take reports whether the line is a prompt.
func (p *prompt) take(l format.Line) bool {
	if !strings.ContainsAny(l.Content, "$#>%") && !strings.HasPrefix(l.Content, "sh") && !strings.HasPrefix(l.Content, "ip ") {
		return false
	}
	var machine, command string
	if m := rootPrompt.FindStringSubmatch(l.Content); m != nil {
		command = m[1]
	} else if m := promptLine.FindStringSubmatch(l.Content); m != nil {
		machine, command = cmp.Or(m[1:len(m)-1]...), m[len(m)-1]
	} else {
		return false
	}
	if command != "" {
		p.machine, p.table = cmp.Or(machine, p.machine), tableOfCommand(command)
	}
	return true
}

// tableOfCommand finds the table, VRF or namespace that a command lists.
func tableOfCommand(command string) string {
	command, _, _ = strings.Cut(command, "|")
	words := strings.Fields(strings.NewReplacer(`"`, "", "'", "", "netns exec", "netns", "vrf exec", "netns").Replace(command))
	keys := []string{"t", "ta", "tab", "tabl", "table", "vrf", "netns", "-netns"}
	if slices.Contains(words, "ip") {
		keys = append(keys, "-n")
	}
	var names []string
	for i := 1; i < len(words); i++ {
		if name := words[i]; slices.Contains(keys, words[i-1]) && !isMainTable(name) && !slices.Contains([]string{"all", "*", "0"}, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, "/")
}
