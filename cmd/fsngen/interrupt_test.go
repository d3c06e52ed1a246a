//go:build unix

package main

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
	"fsngen/sim/verilator"
)

// workspace is a working folder that holds a small design, and a temporary folder and a cache of its own.
type workspace struct {
	t                *testing.T
	dir, temp, cache string
	env              []string
}

func newWorkspace(t *testing.T) *workspace {
	root := t.TempDir()
	w := &workspace{t: t, dir: root + "/my work", temp: root + "/temp", cache: root + "/my cache"}
	for _, dir := range []string{w.dir, w.temp, w.cache} {
		require.NoError(t, os.Mkdir(dir, 0o777))
	}
	w.env = append(os.Environ(), "TMPDIR="+w.temp, verilator.CacheVariable+"="+w.cache)
	generate, said := w.start("--blocks tcam --board hx8k-breakout")
	require.NoError(t, generate.Wait(), said)
	return w
}

func (w *workspace) start(args string) (cmd *exec.Cmd, said *bytes.Buffer) {
	cmd, said = exec.CommandContext(w.t.Context(), "fsngen", strings.Fields(args)...), &bytes.Buffer{}
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = w.dir, w.env, said, said
	require.NoError(w.t, cmd.Start())
	return cmd, said
}

// interrupt stops a run, and requires that it changed nothing and left nothing behind.
func (w *workspace) interrupt(cmd *exec.Cmd, said *bytes.Buffer, signal os.Signal, before map[string]string) {
	require.NoError(w.t, cmd.Process.Signal(signal))
	require.Error(w.t, cmd.Wait())
	assert.Equal(w.t, exitInterrupted, cmd.ProcessState.ExitCode(), said)
	assert.Equal(w.t, before, w.contents())
}

func (w *workspace) contents() map[string]string {
	files := map[string]string{}
	for _, dir := range []string{w.dir, w.temp, w.cache} {
		require.NoError(w.t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			content, _ := os.ReadFile(path) // a folder has none
			files[path] = string(content)
			return err
		}))
	}
	return files
}

func newPipe(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	return path
}

// A command that waits for input, which never comes, still stops when it is told to.
func TestSignalEndsAWaitForInput(t *testing.T) {
	w := newWorkspace(t)
	before := w.contents()
	for _, args := range []string{"--routes", "--flows", "explore --routes", "lsp", "lsp grid:2x2 --demands", "fts", "forward build/design"} {
		path := newPipe(t)
		cmd, said := w.start(args + " " + path)
		var pipe *os.File
		require.Eventually(t, func() bool {
			pipe, _ = os.OpenFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0) // fails until the command is reading
			return pipe != nil
		}, time.Minute, 5*time.Millisecond, "%s: %s", args, said)
		w.interrupt(cmd, said, syscall.SIGTERM, before)
		require.NoError(t, pipe.Close())
	}
}

// stuckTool stands for one that has a temporary file and a child, which holds a pipe for as long as it lives.
const stuckTool = `#!/bin/sh
case $1 in --version | -V) echo 1.0; exit;; esac
touch "$TMPDIR/litter"
(sleep 60; echo survived) >"$PIPE" &
wait
`

// A signal ends the tool that is running and its children, and their temporary files go too.
func TestSignalEndsTools(t *testing.T) {
	tooltest.Slow(t)
	w, tools := newWorkspace(t), t.TempDir()
	for _, name := range []string{"verilator", "g++", "yosys", "nextpnr-ice40", "icepack", "cbc"} {
		require.NoError(t, os.WriteFile(filepath.Join(tools, name), []byte(stuckTool), 0o777))
	}
	before := w.contents()
	for args, signal := range map[string]os.Signal{
		"verify": os.Interrupt, "verify --netlist": syscall.SIGTERM, "synth --core": os.Interrupt, "lsp grid:3x3 --exact": syscall.SIGTERM,
	} {
		path := newPipe(t)
		w.env = append(w.env, "PIPE="+path, "PATH="+tools+":"+os.Getenv("PATH"))
		cmd, said := w.start(args)
		pipe, err := os.Open(path) // returns once the tool's child is running
		require.NoError(t, err)
		w.interrupt(cmd, said, signal, before)
		lastWords, err := io.ReadAll(pipe)
		require.NoError(t, err)
		assert.Empty(t, lastWords, args)
		require.NoError(t, pipe.Close())
	}
}

// Two runs that start together on an empty cache both pass, and leave it fit for a third.
func TestTwoRunsShareTheCache(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	const verify = "verify --headers 100 --updates 0"
	w := newWorkspace(t)
	first, firstSaid := w.start(verify)
	second, secondSaid := w.start(verify)
	assert.NoError(t, first.Wait(), firstSaid)
	assert.NoError(t, second.Wait(), secondSaid)

	before := w.contents()
	third, said := w.start(verify)
	require.NoError(t, third.Wait(), said)
	assert.NotContains(t, said.String(), "Building")
	assert.Equal(t, before, w.contents())
	litter, err := os.ReadDir(w.temp)
	require.NoError(t, err)
	assert.Empty(t, litter)
}
