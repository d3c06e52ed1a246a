package action

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"fsngen/table"
)

// Opcodes keep the numbers that released bitstreams decode, and every action has one.
func TestOpcodesStay(t *testing.T) {
	const released = `POP_VLAN POP_MPLS PUSH_MPLS PUSH_VLAN DEC_TTL DEC_MPLS_TTL SET_ETH_DST SET_ETH_SRC SET_VLAN_VID SET_VLAN_PCP
		SET_MPLS_LABEL SET_MPLS_TC SET_MPLS_TTL SET_IP_TTL GROUP OUTPUT PASS FINISH GOTO DROP CLEAR METADATA_LOW METADATA_HIGH NOTE`
	assert.Equal(t, strings.Fields(released), CodeNames[:note+1])
	for kind := range table.Output + 1 {
		assert.Contains(t, opcodeOf, kind)
	}
}
