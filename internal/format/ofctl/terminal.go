package ofctl

import "regexp"

// What a terminal shows around a dump of flows or groups.
var (
	RuledLine   = regexp.MustCompile(`^(\*\*\*|---|===)`)
	ShellPrompt = regexp.MustCompile(`^(\$|\[[^\]]*@[^\]]*\][$#>]|[\w.-]+@[\w.-]+\S*[$#>]|[\w.-]+>)`)
)
