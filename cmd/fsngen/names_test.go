//go:build unix

package main

import (
	"encoding/xml"
	"fmt"
	"html"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// awkward has something of every syntax that a name passes near.
const awkward = "-a b'\"$(x)`y`%s*;#<&é\x1b[31m\\"

func runHere(t *testing.T, args ...string) (status int, said string) {
	var output strings.Builder
	status = run(t.Context(), args, strings.NewReader(""), &output, &output)
	assert.NotContains(t, output.String(), "\x1b", args)
	return status, output.String()
}

// Awkward paths work, reach no terminal as control codes, and are quoted in the commands that messages suggest.
func TestAwkwardPaths(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Yosys)
	dir := filepath.Join(t.TempDir(), awkward)
	require.NoError(t, os.Mkdir(dir, 0o777))
	t.Chdir(dir)
	t.Setenv("TMPDIR", dir)
	require.NoError(t, os.WriteFile(awkward+".routes", []byte("10.0.0.0/8 a\n10.1.0.0/16\n"), 0o666))
	status, said := runHere(t, "--routes", awkward+".routes", "-o", awkward)
	require.Zero(t, status, said)
	assert.Contains(t, said, "no next hop")

	_, said = runHere(t, "--routes", awkward+".absent")
	assert.Contains(t, said, `\x1b[31m\.absent`)
	_, said = runHere(t, "verify", "--", "-it's absent")
	assert.Contains(t, said, `fsngen -o './-it'\''s absent'`)
	_, said = runHere(t, "flash", "--dry-run", "--", awkward)
	assert.Contains(t, said, `fsngen synth './-a b'\''"$(x)`)

	// Yosys hands its temporary folder to ABC through a shell.
	require.NoError(t, os.WriteFile("and.v", []byte("module m(input a, b, output y); assign y = a & b; endmodule\n"), 0o666))
	_, err := toolchain.Yosys.Run(t.Context(), dir, "-q", "-p", "read_verilog and.v; techmap; abc -lut 4")
	assert.NoError(t, err)
}

// Whatever the nodes and their file are called, each node gets a file inside the folder and every picture is well formed.
func TestAwkwardNodeNames(t *testing.T) {
	t.Chdir(t.TempDir())
	ids := []string{"../up", "/root", "a b", "A b", "two\nlines", "</text>", "$(x)`y`", "-é", "a\u009b1m\uffff", `end\`}
	gml := "graph [\n"
	for i, id := range ids {
		gml += fmt.Sprintf("node [ id \"%s\" ]\nedge [ source \"%[1]s\" target \"%s\" ]\n", html.EscapeString(id), html.EscapeString(ids[(i+1)%len(ids)]))
	}
	require.NoError(t, os.WriteFile(awkward, []byte(gml+"]\n"), 0o666))

	for command, perNode := range map[string]string{"lsp": "ovs/*.flows", "fts": "selector/*.groups"} {
		// The second run accepts the folder only if every name in it is one that the command may write.
		for range 2 {
			status, said := runHere(t, command, "-o", command, "--", awkward)
			require.Zero(t, status, said)
		}
		files, _ := filepath.Glob(filepath.Join(command, perNode))
		assert.Len(t, files, len(ids))
		pictures, _ := filepath.Glob(filepath.Join(command, "*.svg"))
		require.NotEmpty(t, pictures)
		for _, picture := range pictures {
			text, err := os.ReadFile(picture)
			require.NoError(t, err)
			assert.NoError(t, xml.Unmarshal(text, new(struct{})), picture)
		}
	}
	entries, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, entries, 3)
	routes, err := os.ReadFile("lsp/routes.csv")
	require.NoError(t, err)
	assert.Contains(t, string(routes), `""a b"" ""A b""`)
}
