package table

import (
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/test/corpus"
)

const groupDump = `me@box:~$ ovs-ofctl -O OpenFlow15 dump-groups br0
OFPST_GROUP_DESC reply (OF1.5) (xid=0x2):
 group_id=1,type=select,selection_method=hash,fields(ip_src,ip_dst),bucket=bucket_id:0,weight:0,actions=CONTROLLER:65535,bucket=bucket_id:1,actions=output:"b c"
 group_id=2,type=fast_failover,bucket=weight:0,watch_port:a,watch_group:4294967295,actions=resubmit(,2), output:1,output:3
add group_id=0x10 type=select bucket=2,weight=5 bucket=controller(max_len=9) # shares
group_id=4,type=select,selection_method=round_robin,bucket=actions=clone(output(port=2,max_len=99)),bucket=`

var groupRefusals = []refusal{
	{"missing", "group_id=1,type=all,bucket=group:2", 1, "group 1 names group 2, which is missing"},
	{"cycle", "group_id=1,type=all,bucket=group:2\ngroup_id=2,type=all,bucket=group:3\ngroup_id=3,type=all,bucket=group:2", 2, "cycle (2 -> 3 -> 2)"},
	{"watched group", "group_id=1,type=all\ngroup_id=2,type=ff,bucket=watch_group:1,output:1", 2, "group 2 watches a group"},
	{"repeat", "group_id=1,type=all\ngroup_id=1,type=all", 2, "on line 1 already"},
	{"indirect", "group_id=1,type=indirect", 1, "exactly one"},
	{"nothing watched", "group_id=1,type=ff,bucket=watch_port:ANY,output:1", 1, "add watch_port"},
	{"no type", "group_id=1,bucket=output:1", 1, "no type"},
	{"wrapped line", "group_id=1,type=all,\nbucket=output:1", 2, "no group_id"},
	{"joined lines", "group_id=1,type=all,bucket=1 group_id=2,type=all", 1, "out of place"},
	{"heavy", "group_id=1,type=select,bucket=weight:65536,output:1", 1, "weight cannot be"},
	{"quote in a name", `group_id=1,type=ff,bucket=watch_port:"a\"b",actions=output:"a\"b"`, 1, "no partner"},
	{"cut line", "group_id=1,type=all,bucket=resubmit(,", 1, "no partner"},
	{"flow", "priority=1,actions=drop", 1, "not a setting of a group"},
	{"command", "delete group_id=1", 1, "already has"},
	{"prose", "hello", 0, "unknown format"},
}

func requireGroupsReadBack(t *testing.T, file *GroupFile) {
	t.Helper()
	var text strings.Builder
	require.NoError(t, WriteGroups(&text, file))
	back, err := ParseGroups(strings.NewReader(text.String()), "back")
	require.NoError(t, err)
	require.Len(t, back.Groups, len(file.Groups))
	for i, group := range back.Groups {
		group.Line = file.Groups[i].Line
		require.Equal(t, file.Groups[i], group)
	}
	require.Equal(t, file.Ports, back.Ports)
}

// Every spelling gives the group that it means, and any part of a file keeps its port numbers when written.
func TestGroupSpellings(t *testing.T) {
	file, err := ParseGroups(strings.NewReader(groupDump), "dump")
	require.NoError(t, err)
	assert.Equal(t, []Group{
		{3, 1, GroupSelect, false, []Bucket{{0, 0, 0, true, "CONTROLLER:65535"}, {1, 0, 5, false, `output:"b c"`}}},
		{4, 2, GroupFastFailover, false, []Bucket{{1, 4, 3, false, "resubmit(,2), output:1,output:3"}}},
		{5, 16, GroupSelect, true, []Bucket{{5, 0, 2, false, "2"}, {1, 0, 0, true, "controller(max_len=9)"}}},
		{6, 4, GroupSelect, true, []Bucket{{1, 0, 2, false, "clone(output(port=2,max_len=99))"}, {Weight: 1}}},
	}, file.Groups)
	assert.Len(t, file.Warnings, 2)
	for i := range file.Groups {
		requireGroupsReadBack(t, &GroupFile{Groups: file.Groups[:i+1], Ports: file.Ports})
	}
}

// A bad group file is refused with its line and the cause.
func TestGroupRefusals(t *testing.T) {
	for _, c := range groupRefusals {
		_, err := ParseGroups(strings.NewReader(c.input), "f")
		var fault *InputError
		require.ErrorAs(t, err, &fault, c.name)
		assert.Equal(t, c.line, fault.Line, c.name)
		assert.Contains(t, fault.Cause, c.cause, c.name)
	}
}

// Public dumps are read, or refused if they repeat a group.
func TestCorpusGroups(t *testing.T) {
	for name, ports := range map[string][]uint32{"fast-failover": {3, 4}, "freertr-mldp": {1, 2, 3}} {
		file, err := ReadGroups(corpus.Path(t, "flows/"+name+".groups"))
		require.NoError(t, err)
		require.Len(t, file.Groups, 2)
		assert.True(t, slices.EqualFunc(file.Groups[1].Buckets, ports, func(b Bucket, port uint32) bool { return b.Port == port }), name)
		requireGroupsReadBack(t, file)
	}
	_, err := ReadGroups(corpus.Path(t, "flows/odl-ecmp.groups"))
	assert.ErrorContains(t, err, ":5: group 150003 is on line 4 already")
}

// A route or a flow that names a missing group is reported.
func TestGroupUses(t *testing.T) {
	groups := []Group{{ID: 1}, {ID: 2}}
	flow := Flow{Line: 7, Actions: "group:1,write_actions(set_queue:1,group:3),group=1"}
	assert.Equal(t, []uint32{1, 3}, flow.Groups())
	assert.NoError(t, CheckGroupUses(groups, []Route{{netip.MustParsePrefix("10.0.0.0/8"), "group:2"}, {netip.MustParsePrefix("11.0.0.0/8"), "group:x"}}, nil))
	assert.ErrorContains(t, CheckGroupUses(groups, []Route{{netip.MustParsePrefix("10.0.0.0/8"), "group:4"}}, nil), "10.0.0.0/8 names group 4")
	assert.ErrorContains(t, CheckGroupUses(groups, nil, []Flow{flow}), "line 7 names group 3")
}

// Routes with the same weighted paths, in any order, share a group, whose outputs never read back as ports.
func TestMultipathGroups(t *testing.T) {
	for _, input := range []string{
		"10.0.0.0/8 nexthop via 10.0.0.1 weight 3 nexthop dev b\n11.0.0.0/8 nexthop dev b nexthop via 10.0.0.1 weight 2 nexthop via 10.0.0.1",
		`[{"dst":"10.0.0.0/8","nexthops":[{"gateway":"10.0.0.1","weight":3},{"dev":"b"}]},{"dst":"11.0.0.0/8","nexthops":[{"dev":"b"},{"gateway":"10.0.0.1","weight":3}]}]`,
		"B>* 10.0.0.0/8 [20/0] via 10.0.0.1, a, weight 3, 01:00:00\n * is directly connected, b\nB>* 11.0.0.0/8 [20/0] is directly connected, b\n * via 10.0.0.1, a, weight 3",
	} {
		file, err := ParseRoutes(strings.NewReader(input), "f")
		require.NoError(t, err)
		assert.Equal(t, []Route{{netip.MustParsePrefix("10.0.0.0/8"), "group:1000001"}, {netip.MustParsePrefix("11.0.0.0/8"), "group:1000001"}}, file.Routes)
		buckets := []Bucket{{Weight: 3, Actions: "output:10.0.0.1"}, {Weight: 1, Actions: "output:b"}}
		assert.Equal(t, []Group{{Line: 1, ID: 1000001, Type: GroupSelect, Buckets: buckets}}, file.Groups)
		requireGroupsReadBack(t, &GroupFile{Groups: file.Groups, Ports: map[string]uint32{}})
	}
}

// Any input is refused with an InputError, or gives groups that are written faithfully or not at all.
func FuzzParseGroups(f *testing.F) {
	f.Add(groupDump)
	for _, c := range groupRefusals {
		f.Add(c.input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		file, err := ParseGroups(strings.NewReader(input), "f")
		if err != nil {
			requirePlaced(t, err)
		} else if WriteGroups(&strings.Builder{}, file) == nil {
			requireGroupsReadBack(t, file)
		}
	})
}
