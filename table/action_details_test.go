package table

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// Every spelling of an output to the controller gives its length, in the order of the actions.
func TestControllerLengths(t *testing.T) {
	actions := "CONTROLLER:96,output:1,controller,output:CONTROLLER,write_actions(controller(reason=no_match,max_len=7))"
	assert.Equal(t, []uint16{96, 65535, 65535, 7}, ControllerLengths(actions))
}

// Only vlan_vid itself can lack the tag bit.
func TestBareVIDs(t *testing.T) {
	actions := "set_field:0x00fa->vlan_vid,mod_vlan_vid:5,pop_vlan,set_field:4101->vlan_vid,write_actions(set_field:5->vlan_vid)"
	assert.Equal(t, []bool{true, false, false, true}, BareVIDs(actions))
}
