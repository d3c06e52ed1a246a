package routes

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func named(columns string) Options { return Options{Columns: strings.Split(columns, ",")} }

// The options settle what a file leaves open.
func TestOptions(t *testing.T) {
	for _, c := range []struct {
		options       Options
		input, routes string
	}{
		{named("prefix,length"), "10.41.0.0 16", "10.41.0.0/16 10.41.0.0/16"},
		{named("prefix,nexthop"), "10.41.0.0 16", "10.41.0.0/32 16"},
		{named("prefix,nexthop,mask,interface"), "10.41.0.0 192.0.2.1 255.255.0.0 a\n0.0.0.0 0.0.0.0 0.0.0.0 b", "10.41.0.0/16 192.0.2.1 0.0.0.0/0 b"},
		{named("-,nexthop,prefix,metric"), "x;y;z;k\n;a;10.0.0.0/8;1\nn;b;10.0.0.0/8;7", "10.0.0.0/8 a"},
		{named("prefix,wildcard,nexthop"), "10.0.0.1,0.0.0.0,a", "10.0.0.1/32 a"},
		{Options{VRF: "red"}, "vrf,prefix,hop\nred,10.0.0.0/8,a\n,11.0.0.0/8,b", "10.0.0.0/8 a"},
		{Options{VRF: "7"}, "10.0.0.0/8 dev a table 7\n11.0.0.0/8 dev b", "10.0.0.0/8 a"},
		{Options{VRF: "default"}, "10.0.0.0/8 dev a table 7\n11.0.0.0/8 dev b", "11.0.0.0/8 b"},
		{Options{VRF: "red"}, "r1#sh ip route vrf red\nS 10.0.0.0/8 [1/0] via 192.0.2.1", "10.0.0.0/8 192.0.2.1"},
	} {
		file, err := Read(strings.NewReader(c.input), "f", c.options)
		require.NoError(t, err, c.input)
		assert.Equal(t, routesOf(c.routes), file.Routes, c.input)
	}
}

// An option that does not fit the file is refused, never passed over.
func TestOptionsRefused(t *testing.T) {
	for _, c := range []struct {
		options      Options
		input, cause string
	}{
		{Options{VRF: "red"}, "10.0.0.0/8 a", "leave out --vrf"},
		{Options{VRF: "red"}, "10.0.0.0/8 dev a table 7\n11.0.0.0/8 dev b", `one of "7", "main"`},
		{named("prefix,colour"), "10.0.0.0/8 a", `"colour"`},
		{named("nexthop"), "10.0.0.0/8 a", "no prefix column"},
		{named("nexthop,prefix"), "10.0.0.0/8 a", "column 2 holds no prefixes"},
		{named("prefix"), "10.0.0.0/8 a", "2 cells"},
		{named("prefix,nexthop"), "10.O.0.0/8 192.0.2.1\n11.0.0.0/8 a", "f:1:"},
		{named("prefix"), peerIndex(""), "no columns to name"},
	} {
		_, err := Read(strings.NewReader(c.input), "f", c.options)
		assert.ErrorContains(t, err, c.cause)
	}
}

// The user is told which columns and which table were read.
func TestChoices(t *testing.T) {
	file, err := parse("Name,VRF,Net,Maske,Gateway\nlab,red,10.0.0.0,255.0.0.0,a")
	require.NoError(t, err)
	assert.Equal(t, []string{`table from "VRF", prefix from "Net", mask from "Maske", nexthop from "Gateway"`, `not used: "Name"`, `table or VRF "red"`}, file.Choices)
}
