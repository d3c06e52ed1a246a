//go:build unix

package toolchain

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var fake = Tool{Name: "fake-tool", Purpose: "tests", versionFlag: "-V", debian: "fake-deb", wheel: "yowasp-fake"}

func writeScript(t *testing.T, path, body string) string {
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o755))
	return path
}

func installFake(t *testing.T, body string) {
	dir := t.TempDir()
	writeScript(t, filepath.Join(dir, fake.Name), body)
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// A native tool wins over YoWASP on PATH, which wins over the venv; with none, the error says what to install.
func TestFindOrder(t *testing.T) {
	bin, venv := t.TempDir(), t.TempDir()
	t.Setenv("PATH", bin)
	t.Setenv(VenvVariable, venv)
	_, err := fake.Find()
	require.ErrorAs(t, err, new(*MissingError))
	assert.ErrorContains(t, err, "apt-get install fake-deb, or pip install yowasp-fake")

	for _, better := range []string{venv + "/bin/yowasp-fake-tool", bin + "/yowasp-fake-tool", bin + "/fake-tool"} {
		writeScript(t, better, "")
		found, err := fake.Find()
		require.NoError(t, err)
		assert.Equal(t, better, found)
	}
}

// A venv above the working directory counts only at the root of a Go module.
func TestFindVenvAtModuleRoot(t *testing.T) {
	root := t.TempDir()
	want := writeScript(t, root+"/.tools/venv/bin/yowasp-fake-tool", "")
	require.NoError(t, os.MkdirAll(root+"/a/b", 0o755))
	t.Chdir(root + "/a/b")
	t.Setenv(VenvVariable, "")
	_, err := fake.Find()
	require.Error(t, err)

	require.NoError(t, os.WriteFile(root+"/go.mod", nil, 0o644))
	found, err := fake.Find()
	require.NoError(t, err)
	assert.Equal(t, want, found)
}

// Arguments reach the tool as given, with no shell between.
func TestRunPassesArgumentsVerbatim(t *testing.T) {
	installFake(t, `printf '%s|' "$@"`)
	output, err := fake.Run(t.Context(), t.TempDir(), "a b", "$HOME", "*")
	require.NoError(t, err)
	assert.Equal(t, "a b|$HOME|*|", string(output))
}

// A failure carries the exit status and the end of the output, where tools put the cause.
func TestRunReportsFailure(t *testing.T) {
	installFake(t, "seq 100; echo cause >&2; exit 3")
	output, err := fake.Run(t.Context(), "")
	var exit *ExitError
	require.ErrorAs(t, err, &exit)
	assert.Equal(t, 3, exit.Code)
	assert.True(t, strings.HasSuffix(exit.Tail, "100\ncause"))
	assert.Len(t, strings.Split(exit.Tail, "\n"), tailLines)
	assert.True(t, strings.HasPrefix(string(output), "1\n2\n"))
}

// Cancelling ends the tool's children too.
func TestCancelEndsChildren(t *testing.T) {
	installFake(t, "(sleep 60; echo survived) >pipe & wait")
	dir := t.TempDir()
	require.NoError(t, syscall.Mkfifo(dir+"/pipe", 0o600))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error)
	go func() {
		_, err := fake.Run(ctx, dir)
		result <- err
	}()
	pipe, err := os.Open(dir + "/pipe") // returns once the child is running
	require.NoError(t, err)
	defer pipe.Close()
	cancel()
	lastWords, err := io.ReadAll(pipe)
	require.NoError(t, err)
	assert.Empty(t, string(lastWords))
	assert.ErrorIs(t, <-result, context.Canceled)
}

// Each tool's banner yields its bare version number.
func TestParseVersion(t *testing.T) {
	for banner, want := range map[string]string{
		"Verilator 5.006 2023-01-22 rev (Debian 5.006-3)":                       "5.006",
		"g++ (Debian 12.2.0-14+deb12u1) 12.2.0":                                 "12.2.0",
		"Yosys 0.36+42 (git sha1 70d35314d)":                                    "0.36+42",
		"nextpnr-ice40 -- Next Generation Place and Route (Version 0.4-1+b1)":   "0.4",
		"Preparing to run yowasp-ecppack.\nProject Trellis ecppack Version 1.4": "1.4",
		"no number here": UnknownVersion,
	} {
		assert.Equal(t, want, parseVersion(banner))
	}
}

// A tool that is there but does not run is reported as such, with a way out.
func TestStatusOfABrokenTool(t *testing.T) {
	installFake(t, "echo missing library; exit 127")
	status := fake.status(t.Context())
	assert.True(t, status.Found)
	assert.Contains(t, status.Problem, "missing library")
	assert.Equal(t, fake.Install(), status.Install)
}
