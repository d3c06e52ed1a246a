package table

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const setUpScript = `#!/bin/sh
set -e
BR=lab OFCTL="sudo ovs-ofctl -O OpenFlow13"
$OFCTL del-flows $BR
echo "adding flows; then ovs-ofctl dump-flows"
$OFCTL add-group $BR 'group_id=5,type=select,bucket=output:2'
sudo ovs-ofctl -O OpenFlow13 add-flow lab "in_port=1,actions=output:2" # a comment
/usr/bin/ovs-ofctl --protocols=OpenFlow13 add-flow "${BR}" \
    priority=7,ip,actions=group:5
ovs-ofctl dump-flows lab
`

func TestAScriptGivesItsFlowsAndGroups(t *testing.T) {
	flows, err := ParseFlows(strings.NewReader(setUpScript), "set-up.sh")
	require.NoError(t, err)
	require.Len(t, flows.Flows, 2)
	assert.Equal(t, []any{7, "output:2", 8, 7, "group:5"},
		[]any{flows.Flows[0].Line, flows.Flows[0].Actions, flows.Flows[1].Line, flows.Flows[1].Priority, flows.Flows[1].Actions})
	assert.Contains(t, strings.Join(flows.Warnings, ""), "also adds 1 group")

	groups, err := ParseGroups(strings.NewReader(setUpScript), "set-up.sh")
	require.NoError(t, err)
	require.Len(t, groups.Groups, 1)
	assert.EqualValues(t, 2, groups.Groups[0].Buckets[0].Port)
}

func TestAScriptThatMustBeRunIsRefused(t *testing.T) {
	for line, cause := range map[string]string{
		"for i in 1 2; do ovs-ofctl add-flow lab in_port=$i,actions=drop; done": "only running",
		"ovs-ofctl add-flow lab in_port=$1,actions=drop":                        "only running",
		"ovs-ofctl add-flow lab in_port=$(cat port),actions=drop":               "only running",
		"ovs-ofctl del-flows lab ip":                                            "only running",
		"ovs-ofctl add-flows lab more.flows":                                    "only running",
		"echo {1..999999999}":                                                   "only running",
		". ./more.sh":                                                           "not a command that is known",
		"ovs-ofctl add-flow other actions=drop":                                 "several switches",
		"ovs-ofctl add-flow lab ip actions=drop":                                "put that in quotes",
		"ovs-ofctl add-flow lab ip,actions=1; ovs-ofctl add-flow lab actions=2": "a line of its own",
		"ovs-ofctl add-flow lab 'actions=drop":                                  "the shell could not read",
		"ovs-ofctl add-flow lab colour=red,actions=drop":                        "colour",
	} {
		_, err := ParseFlows(strings.NewReader("ovs-ofctl add-flow lab arp,actions=drop\n"+line+"\n"), "set-up.sh")
		assert.ErrorContains(t, err, cause, line)
		assert.ErrorContains(t, err, "set-up.sh:2", line)
	}
}

func TestACommentGivesANamedPortItsNumber(t *testing.T) {
	flows, err := ParseFlows(strings.NewReader("# fsngen: port 3 is \"sw-eth3\"\nin_port=\"sw-eth1\" actions=output:\"sw-eth3\"\n"), "named.flows")
	require.NoError(t, err)
	assert.Equal(t, map[string]uint32{"sw-eth1": 1, "sw-eth3": 3}, flows.Ports)
}
