package hdlgen_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/designtest"
	"fsngen/table"
)

// The example connects and explains every port, and the core lists all the Verilog and every image.
func TestExampleAndCoreAreComplete(t *testing.T) {
	for _, configure := range []func(*hdlgen.Config){
		func(c *hdlgen.Config) { c.Blocks = []string{"routes", "flows", "groups", "labels", "tcam"} },
		func(c *hdlgen.Config) { c.Blocks, c.Nodes = []string{"routes"}, 2 },
		func(c *hdlgen.Config) { c.Blocks, c.Name = []string{"switch"}, "fsngen_edge" },
	} {
		design := designtest.Generate(t, hdlgen.Tables{}, configure)
		files := snapshot(t, design.Dir)
		example, core := files[design.Name+"_example.v"], files[design.Name+".core"]
		assert.Contains(t, example, " "+design.Top+" #(")
		for _, port := range design.Ports {
			assert.Regexp(t, `\.`+port.Name+`\(`+port.Name+`\),? +// \w`, example)
		}

		want, err := design.VerilogFiles()
		require.NoError(t, err)
		assert.NotContains(t, want, design.Name+"_example.v")
		for _, image := range design.Images() {
			want = append(want, image+": {copyto: "+image+"}")
		}
		assert.Equal(t, want, listItems(core))
	}
}

func listItems(yaml string) (items []string) {
	for _, match := range regexp.MustCompile(`(?m)^ +- (.*)$`).FindAllStringSubmatch(yaml, -1) {
		items = append(items, match[1])
	}
	return items
}

// A user's own core and example outlive every generation, and the generated ones return once they are gone.
func TestUsersCoreAndExampleAreKept(t *testing.T) {
	names := []string{"fsngen.core", "fsngen_example.v"}
	dir := designtest.Generate(t, campus(t), func(c *hdlgen.Config) { c.Name = "old" }).Dir
	for _, name := range names {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
	}
	for range 2 {
		design, err := hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), campus(t), dir)
		require.NoError(t, err)
		assert.Equal(t, names, design.Withheld)
		for _, name := range names {
			assert.Equal(t, "mine", snapshot(t, dir)[name])
		}
	}

	for _, name := range names {
		require.NoError(t, os.Remove(filepath.Join(dir, name)))
	}
	_, err := hdlgen.Generate(t.Context(), hdlgen.DefaultConfig(), campus(t), dir)
	require.NoError(t, err)
	assert.Equal(t, snapshot(t, designtest.Generate(t, campus(t), nil).Dir), snapshot(t, dir))
}

// Names from a user's files reach only the copies of the tables, and read back from there unchanged.
func TestUsersTextStaysInTheTables(t *testing.T) {
	const mark = "zq"
	for _, tail := range []string{`'`, `*/`, `\`, `$(id)`, `%s`, `/../up`, "`id`", `→é`, `,b`, `;b`, `#b`, `{{.}}`, `|<b>`} {
		name := mark + tail
		quoted := `"` + name + `"`
		routes, err := table.ParseRoutes(strings.NewReader("10.0.0.0/8 "+name+"\n"), name)
		require.NoError(t, err)
		flows, err := table.ParseFlows(strings.NewReader("table="+quoted+",in_port="+quoted+",actions=drop\n"), name)
		require.NoError(t, err)
		groups, err := table.ParseGroups(strings.NewReader("group_id=1,type=all,bucket=actions=output:"+quoted+"\n"), name)
		require.NoError(t, err)
		design := designtest.Generate(t, hdlgen.Tables{Routes: routes, Flows: flows, Groups: groups}, nil)

		var holders []string
		for file, content := range snapshot(t, design.Dir) {
			if strings.Contains(content, mark) {
				holders = append(holders, file)
			}
		}
		assert.ElementsMatch(t, []string{"boot.routes", "boot.flows", "boot.groups", "next-hops.txt", "port-names.txt"}, holders, name)
		boot, err := design.BootRoutes()
		require.NoError(t, err)
		assert.Equal(t, name, boot[0].NextHop)
		hops, err := design.NextHops()
		require.NoError(t, err)
		assert.Contains(t, hops, name)
	}
}
