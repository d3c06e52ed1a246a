package hdlgen

import (
	"strings"

	"fsngen/table"
)

const floodFlows = `# Each frame leaves by every other port. A controller's own table-miss flow replaces this one.
priority=0 actions=FLOOD
`

// floodAtBoot gives a general switch with real ports one flow, so that it forwards with no host.
func (b *build) floodAtBoot() (err error) {
	if b.hasEthernet() {
		b.tables.Flows, err = table.ParseFlows(strings.NewReader(floodFlows), flowsFile)
	}
	return err
}
