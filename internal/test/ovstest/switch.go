// Package ovstest runs a private Open vSwitch, as a second opinion for tests. It needs no kernel module, network or service.
package ovstest

import (
	"encoding/json"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Bridge is the bridge that Start makes, and that Load and Trace use.
const Bridge = "br0"

const patience = time.Minute

// Switch is a running Open vSwitch. Its methods fail the test on any error.
type Switch struct {
	// Dir is the scratch folder that holds the sockets, and in which the tools run.
	Dir string

	t       testing.TB
	control net.Conn
	replies *json.Decoder
}

// Start runs a switch with one empty bridge until the test ends. It skips the test if Open vSwitch
// is not installed, but fails it with CI=true.
func Start(t testing.TB) *Switch {
	t.Helper()
	for _, tool := range []string{"ovsdb-tool", "ovsdb-server", "ovs-vswitchd", "ovs-vsctl", "ovs-ofctl"} {
		findTool(t, tool)
	}
	dir, err := os.MkdirTemp("", "ovs") // t.TempDir can be too long for a socket's path
	require.NoError(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	s := &Switch{Dir: dir, t: t}

	s.run("ovsdb-tool", "create", s.path("conf.db"))
	_ = s.serve("ovsdb-server", "db.sock", s.path("conf.db"), "--remote=punix:"+s.path("db.sock")).Close()
	s.Vsctl("--no-wait", "init")
	s.control = s.serve("ovs-vswitchd", "ovs-vswitchd.ctl", "unix:"+s.path("db.sock"),
		"--enable-dummy", "--disable-system", "--disable-system-route")
	t.Cleanup(func() { _ = s.control.Close() })
	s.replies = json.NewDecoder(s.control)
	s.AddBridge(Bridge)
	return s
}

// AddBridge adds a bridge that has no flows, and drops what no flow matches.
func (s *Switch) AddBridge(name string) {
	s.t.Helper()
	s.Vsctl("add-br", name, "--", "set", "bridge", name, "datapath_type=dummy", "fail_mode=secure")
}

// AddPort adds a dummy port and returns its name. Settings are the interface's, such as options:tx_pcap=FILE.
func (s *Switch) AddPort(bridge string, number int, settings ...string) string {
	s.t.Helper()
	name := fmt.Sprintf("%sp%d", bridge, number)
	add := []string{"add-port", bridge, name, "--", "set", "interface", name, "type=dummy", fmt.Sprintf("ofport_request=%d", number)}
	s.Vsctl(append(add, settings...)...)
	return name
}

// Vsctl runs ovs-vsctl and returns its output.
func (s *Switch) Vsctl(args ...string) string {
	s.t.Helper()
	return s.run("ovs-vsctl", append([]string{"--db=unix:" + s.path("db.sock")}, args...)...)
}

// Ofctl runs ovs-ofctl and returns its output.
func (s *Switch) Ofctl(args ...string) string {
	s.t.Helper()
	return s.run("ovs-ofctl", args...)
}

// Appctl does what ovs-appctl does, over one kept connection: a process for each of thousands of calls is too slow.
func (s *Switch) Appctl(command string, args ...string) string {
	s.t.Helper()
	require.NoError(s.t, s.control.SetDeadline(time.Now().Add(patience)))
	request := map[string]any{"id": 0, "method": command, "params": append([]string{}, args...)}
	require.NoError(s.t, json.NewEncoder(s.control).Encode(request))
	var reply struct{ Result, Error string }
	require.NoError(s.t, s.replies.Decode(&reply))
	require.Empty(s.t, reply.Error, "%s %v", command, args)
	return reply.Result
}

func (s *Switch) path(name string) string { return filepath.Join(s.Dir, name) }
