//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// succeed runs the command, which TestMain has put on PATH, and returns its stdout.
func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "fsngen", args...)
	command.Stdin, command.Stderr = strings.NewReader(stdin), &stderr
	stdout, err := command.Output()
	require.NoError(t, err, "%s%s", stdout, &stderr)
	return string(stdout)
}

// serveBoard runs fsngen board until the test ends, and returns its port.
func serveBoard(t *testing.T, args ...string) string {
	command := exec.Command("fsngen", append([]string{"board"}, args...)...)
	stdout, err := command.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, command.Start())
	t.Cleanup(func() {
		assert.NoError(t, command.Process.Signal(os.Interrupt))
		assert.NoError(t, command.Wait())
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	return strings.TrimSpace(line)
}

// killMidway runs a command through a relay, and kills it once so many of its bytes have reached the board.
func killMidway(t *testing.T, port string, count int64, args ...string) {
	relay, relayPort, err := pty.Open()
	require.NoError(t, err)
	defer relay.Close()
	board, err := os.OpenFile(port, os.O_RDWR|syscall.O_NOCTTY, 0)
	require.NoError(t, err)
	defer board.Close()
	go func() { _, _ = io.Copy(relay, board) }()

	command := exec.Command("fsngen", append(args, "--device", relayPort.Name())...)
	require.NoError(t, command.Start())
	ended := make(chan error)
	go func() {
		err := command.Wait()
		_ = relayPort.Close() // ends the copy below, should the command finish early
		ended <- err
	}()
	_, err = io.CopyN(board, relay, count)
	require.NoError(t, err)
	require.NoError(t, command.Process.Kill())
	require.ErrorContains(t, <-ended, "killed")
}

// The real commands load, query and verify a simulated board, on a clean line and a faulty one,
// and a load that was killed midway is put right by the next.
func TestCommandsAgainstASimulatedBoard(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Verilator, toolchain.CXX, toolchain.Make)
	dir := t.TempDir()
	design, routes := filepath.Join(dir, "design"), filepath.Join(dir, "new.routes")
	require.NoError(t, os.WriteFile(routes, []byte("10.1.0.0/16 annex\n203.0.113.0/24 lab\n"), 0o666))
	succeed(t, "", "--routes", "../../examples/campus.routes", "--board", "hx8k-breakout", "-o", design)
	const addresses, loaded = "10.1.2.3\n203.0.113.9\n8.8.8.8\n", "10.1.2.3 annex\n203.0.113.9 lab\n8.8.8.8 -\n"

	for name, faults := range map[string][]string{"clean": nil, "faulty": {"--drop", "0.002", "--corrupt", "0.002"}} {
		t.Run(name, func(t *testing.T) {
			port := serveBoard(t, append(faults, design)...)
			lookup := func() string { return succeed(t, addresses, "lookup", design, "--device", port) }
			assert.Equal(t, "10.1.2.3 library\n203.0.113.9 uplink\n8.8.8.8 uplink\n", lookup())
			assert.Contains(t, succeed(t, "", "load", design, "--device", port, "--routes", routes), "1 added, 1 replaced")
			assert.Equal(t, loaded, lookup())

			killMidway(t, port, 703, "load", design, "--reload", "--routes", "../../examples/campus.routes")
			assert.Contains(t, succeed(t, "", "load", design, "--device", port, "--routes", routes), "whole")
			assert.Equal(t, loaded, lookup())
			assert.Contains(t, succeed(t, "", "verify", design, "--device", port, "--headers", "500", "--updates", "20"), "PASS")
		})
	}
}
