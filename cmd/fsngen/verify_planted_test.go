//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// plantedTool is fsngen, built with the faults of testdata/planted/faults.txt.
type plantedTool string

func buildPlanted(t *testing.T) plantedTool {
	archive, err := txtar.ParseFile("testdata/planted/faults.txt")
	require.NoError(t, err)
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	dir, replaced := t.TempDir(), map[string]string{}
	replace := func(path string, text []byte) {
		replaced[path] = writeTemp(t, dir, fmt.Sprint(len(replaced), ".go"), string(text))
	}
	for _, file := range archive.Files {
		var wrapped []string
		for _, call := range regexp.MustCompile(`sound(\w+)\(`).FindAllSubmatch(file.Data, -1) {
			wrapped = append(wrapped, string(call[1]))
		}
		declaration := regexp.MustCompile(`(?m)^(func (?:\(\w+ \*Device\) )?)(` + strings.Join(wrapped, "|") + `)\(`)
		sources, err := filepath.Glob(filepath.Join(root, filepath.Dir(file.Name), "*.go"))
		require.NoError(t, err)
		for _, path := range sources {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			if declaration.Match(text) {
				replace(path, declaration.ReplaceAll(text, []byte("${1}sound${2}(")))
			}
		}
		replace(filepath.Join(root, file.Name), file.Data)
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replaced})
	require.NoError(t, err)
	tool := filepath.Join(dir, "fsngen")
	output, err := exec.CommandContext(t.Context(), "go", "build", "-overlay", writeTemp(t, dir, "overlay.json", string(overlay)), "-o", tool, ".").CombinedOutput()
	require.NoError(t, err, "%s", output)
	return plantedTool(tool)
}

func writeTemp(t *testing.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// run asks for an exit status, and returns all that was printed.
func (p plantedTool) run(t *testing.T, fault string, status int, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), string(p), args...)
	command.Env = append(os.Environ(), "PLANTED="+fault)
	output, _ := command.CombinedOutput()
	assert.Equal(t, status, command.ProcessState.ExitCode(), "with the fault %q, %s printed: %s", fault, args[0], output)
	return string(output)
}

func lines(count int, line func(n int) string) string {
	var text strings.Builder
	for n := range count {
		text.WriteString(line(n) + "\n")
	}
	return text.String()
}

// plantedTables writes tables whose last entries the faults lose, and returns the flag for each.
func plantedTables(t *testing.T) (routes, flows, groups, labels string) {
	dir := t.TempDir()
	routes = writeTemp(t, dir, "routes", lines(7000, func(n int) string { return fmt.Sprintf("10.%d.%d.0/24 %d", n/256, n%256, 1+n%3) }))
	flows = writeTemp(t, dir, "flows", "priority=1,ip actions=normal\n"+lines(39, func(n int) string {
		return fmt.Sprintf("priority=2,tcp,tp_dst=%d actions=output:%d", 1000+n, 1+n%3)
	}))
	groups = writeTemp(t, dir, "groups", lines(20, func(n int) string { return fmt.Sprintf("group_id=%d,type=all,bucket=output:1,bucket=output:2", n) }))
	labels = writeTemp(t, dir, "labels", lines(100, func(n int) string { return fmt.Sprintf("swap %d %d %d", 100+n, 900+n, 1+n%3) })+
		lines(20, func(n int) string { return fmt.Sprintf("push %d %d:9", n, 100+n) }))
	return "--routes=" + routes, "--flows=" + flows, "--groups=" + groups, "--labels=" + labels
}

// What a compiler or the driver gets wrong, in generation and in verification alike, fails verification.
func TestPlantedFaultsFailVerification(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	t.Parallel()
	tool := buildPlanted(t)
	routes, flows, groups, labels := plantedTables(t)
	const wrong = "cause:  wrong"
	for name, c := range map[string]struct {
		flags  []string
		causes map[string]string
	}{
		"routes": {[]string{routes, "--stages=1"}, map[string]string{
			"routes": wrong, "one route": wrong, "refuses all": "took none", "refuses too late": wrong,
			"shared number": "both have the number 1", "lists too few": "the driver lacks the route",
		}},
		"lookups": {[]string{flows, groups, labels}, map[string]string{
			"flows": wrong, "groups": "lacks the group", "swaps": wrong, "stacks": wrong, "ignores labels": wrong,
			"refuses all": "needs no room", "refuses additions": "the driver refused",
		}},
		"switch": {[]string{routes, flows, groups, labels, "--blocks=switch", "--stages=1"}, map[string]string{
			"one route": wrong, "flows": wrong, "groups": "lacks the group", "swaps": wrong, "actions": wrong, "buckets": wrong,
		}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			design := filepath.Join(t.TempDir(), "design")
			tool.run(t, "", 0, append(c.flags, "-o", design)...)
			assert.NotContains(t, tool.run(t, "", 0, "verify", design, "--updates=10"), "note:")
			for fault, cause := range c.causes {
				tool.run(t, fault, 0, append(c.flags, "-o", design)...)
				assert.Contains(t, tool.run(t, fault, 1, "verify", design, "--no-shrink"), cause, fault)
			}
		})
	}

	t.Run("device", func(t *testing.T) {
		t.Parallel()
		design, dir := filepath.Join(t.TempDir(), "design"), t.TempDir()
		tool.run(t, "", 0, "--routes=../../examples/campus.routes", "--board=hx8k-breakout", "-o", design)
		few := "--routes=" + writeTemp(t, dir, "few", "10.1.0.0/16 annex\n")
		more := "--routes=" + writeTemp(t, dir, "more", "10.1.0.0/16 annex\n203.0.113.0/24 lab\n")
		device := "--device=" + serveBoard(t, design)
		verify := []string{"verify", design, device, "--headers=100", "--updates=2"}

		tool.run(t, "", 0, "load", design, device, more)
		assert.NotContains(t, tool.run(t, "", 0, verify...), "on trust")
		assert.Contains(t, tool.run(t, "", 1, append(verify, few)...), "not asked for")
		require.NoError(t, os.RemoveAll(filepath.Join(design, "state", "asked")))
		assert.Contains(t, tool.run(t, "", 0, verify...), "routes were taken on trust")

		tool.run(t, "keeps one route", 0, "load", design, device, more, "--reload")
		tool.run(t, "keeps one route", 1, verify...)
	})
}
