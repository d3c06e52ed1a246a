package table

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var namedThings = &FlowFile{Ports: map[string]uint32{"uplink": 7, "Eth 1": 8}, TableNames: map[string]int{"acl": 5}}

var actionSpellings = map[string]string{
	"":                                       "drop",
	"DROP":                                   "drop",
	"output:1, 2 output=3,output(4)":         "output:1,output:2,output:3,output:4",
	`uplink,output:uplink,"Eth 1"`:           "output:7,output:7,output:8",
	"in_port,all,Flood,output:NORMAL,65528":  "IN_PORT,ALL,FLOOD,NORMAL,IN_PORT",
	"controller,CONTROLLER:128":              "CONTROLLER:65535,CONTROLLER:65535",
	"controller(reason=no_match,max_len=64)": "CONTROLLER:65535",
	"output:0xfff8,group:0x10":               "output:0xfff8,group:16",

	"push_vlan:0x88a8,strip_vlan,pop_vlan":                           "push_vlan:0x88a8,pop_vlan,pop_vlan",
	"set_field:4299->vlan_vid,set_field:0x00fa->vlan_vid":            "mod_vlan_vid:203,mod_vlan_vid:250",
	"load:5->NXM_OF_VLAN_TCI[0..11],load:3->NXM_OF_VLAN_TCI[13..15]": "mod_vlan_vid:5,mod_vlan_pcp:3",
	"set_field:0x7005->vlan_tci":                                     "mod_vlan_vid:5,mod_vlan_pcp:3",
	"load:0xa->NXM_OF_ETH_DST[],load:0xb->OXM_OF_ETH_SRC[0..47]":     "mod_dl_dst:00:00:00:00:00:0a,mod_dl_src:00:00:00:00:00:0b",
	"set_field:02:00:00:00:00:AA->dl_src":                            "mod_dl_src:02:00:00:00:00:aa",
	"push_mpls:0x8847,set_field:9->mpls_label,set_mpls_tc:2":         "push_mpls:0x8847,set_mpls_label(9),set_mpls_tc(2)",
	"set_mpls_ttl(127),dec_mpls_ttl,pop_mpls:0x800":                  "set_mpls_ttl(127),dec_mpls_ttl,pop_mpls:0x0800",
	"dec_ttl,dec_ttl(1,2),set_field:9->nw_ttl":                       "dec_ttl,dec_ttl,mod_nw_ttl:9",

	"1,clear_actions,write_actions(pop_vlan,2),write_metadata:0x1f/0xf,goto_table:acl": "output:1,clear_actions," +
		"write_actions(pop_vlan,output:2),write_metadata:0xf/0xf,goto_table:5",
	"set_field:0x12/0xff->metadata,write_metadata:0x100/0x10f": "write_metadata:0x110/0x1ff",
	"write_metadata:1,resubmit(,3)":                            "write_metadata:0x1/0xffffffffffffffff,goto_table:3",
}

// Each spelling reads as the instructions that it stands for.
func TestInstructionSpellings(t *testing.T) {
	for text, want := range actionSpellings {
		in, err := namedThings.Instructions(Flow{Table: 2, Actions: text})
		require.NoError(t, err, text)
		assert.Equal(t, want, in.String(), text)
	}
}

// What the switch cannot do is refused by its name and line.
func TestInstructionRefusals(t *testing.T) {
	for _, text := range []string{
		"ct(commit)", "exit", "dorp", "set_queue:256", "clone(output:1)", "mod_nw_src:10.0.0.0/8", "mod_nw_tos:3", "output:0", "output:TABLE",
		"output:NXM_NX_REG0[]", "output(port=1,max_len=64)", "controller(pause)", "pop_vlan:1", "push_vlan:0x0800", "push_mpls",
		"mod_vlan_vid:4096", "mod_dl_dst:1:2", "set_field:1/1->mpls_label", "set_field:0->vlan_tci", "set_field:1", "write_metadata:x",
		"goto_table:2", "goto_table:0", "resubmit(,1)", "resubmit:3", "resubmit(1,3)", "resubmit(,3,ct)",
	} {
		_, err := namedThings.Instructions(Flow{Line: 12, Table: 2, Actions: text})
		assert.ErrorContains(t, err, "line 12: ", text)
		assert.ErrorContains(t, err, text)
	}
	for text, want := range map[string]string{
		"meter:0":                     `"0" is not a meter`,
		"resubmit(,3),output:1":       `"output:1" cannot follow "resubmit(,3)"`,
		"goto_table:3,goto_table:4":   "cannot follow",
		"write_actions(goto_table:3)": "cannot be in a bucket or in write_actions",
		"drop,output:1":               "drop cannot stand with other actions",
		"set_field:1->sctp_dst":       `set_field of "sctp_dst" is not supported`,
		"output:1,meter:1":            `"meter:1" cannot follow`,
		"load:1->NXM_OF_ETH_DST[0]":   `load of "eth_dst[0]" is not supported`,
		"output:eth9":                 `no port is named "eth9"`,
		"goto_table:nat":              `names no table "nat"`,
		"write_actions(output:1":      "has no partner",
	} {
		_, err := namedThings.Instructions(Flow{Table: 2, Actions: text})
		assert.ErrorContains(t, err, want, text)
	}
}

// Ports that only actions name get the lowest free numbers, and a misspelt action gets none.
func TestPortsNamedOnlyInActions(t *testing.T) {
	file, err := ParseFlows(strings.NewReader(`in_port=2 actions=Eth1,dorp,1,write_actions(output:"a, b")`+"\nactions=output:wan"), "f")
	require.NoError(t, err)
	assert.Equal(t, map[string]uint32{"Eth1": 3, "a, b": 4, "wan": 5}, file.Ports)
}

// Whatever reads as instructions is printed so that it reads back the same.
func FuzzInstructions(f *testing.F) {
	for text := range actionSpellings {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, err := namedThings.Instructions(Flow{Actions: text})
		if err != nil {
			return
		}
		again, err := new(FlowFile).Instructions(Flow{Actions: in.String()})
		require.NoError(t, err)
		require.Equal(t, in, again)
	})
}
