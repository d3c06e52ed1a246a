package lsp

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/study/topology"
	"fsngen/table"
)

// savedDemands each ask for a to "New York" and c to a.
var savedDemands = []string{
	"a \"New York\" # east\nc,a\n",
	"\ufeffsep=;\ra;New York;\r;;\r\"c\";\"a\"\r",
	"Busy hour\nsource\tdestination\na\tNew York\nc\ta\n",
	"No,To,From,Mbit/s\n1,New York,a,10\n2,a,c,20\n",
}

func lineOfFour(t testing.TB) *network {
	graph, err := topology.Parse(strings.NewReader("a,b\nb,c\nc,New York\n"), "net")
	require.NoError(t, err)
	return newNetwork(graph)
}

// Demands are the same however they were saved, and a row that is in doubt is refused.
func TestSavedDemands(t *testing.T) {
	n := lineOfFour(t)
	for _, text := range savedDemands {
		routes, err := n.readDemands(demandsFile(t, text))
		require.NoError(t, err, text)
		assert.Equal(t, [][]int{{0, 3}, {2, 0}}, routes, text)
	}
	for text, want := range map[string]string{
		"x y\na b":               `f:1: net has no node "x"`,
		"a b\nsource target":     `f:2: net has no node "source"`,
		"from,to,rate\na,b,1,c":  "f:2: the row does not fit the titles on line 1",
		"from,via,to\na,,b\na,c": "f:3: the row does not fit",
	} {
		_, err := n.parseDemands(text, "f")
		assert.ErrorContains(t, err, want)
	}
}

// A network that would take hours is refused at once.
func TestTooManySwitches(t *testing.T) {
	graph, err := topology.Read("grid:257x256")
	require.NoError(t, err)
	_, err = NewPlan(t.Context(), graph, Defaults)
	assert.ErrorContains(t, err, "at most 65536 can be planned")
}

// Any text is refused with a place, or gives routes that the network can carry.
func FuzzParseDemands(f *testing.F) {
	for _, text := range append(savedDemands, "a b c b\n") {
		f.Add(text)
	}
	n := lineOfFour(f)
	f.Fuzz(func(t *testing.T, input string) {
		var routes [][]int
		text, err := topology.ReadText(strings.NewReader(input), "f", maxDemandBytes)
		if err == nil {
			routes, err = n.parseDemands(text, "f")
		}
		if err != nil {
			var fault *table.InputError
			require.ErrorAs(t, err, &fault)
			require.Equal(t, "f", fault.File)
			return
		}
		n.routePairs(routes)
		for _, route := range routes {
			require.NotEmpty(t, n.along(route))
		}
	})
}
