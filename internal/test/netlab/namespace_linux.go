package netlab

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/vishvananda/netns"
)

// Namespace is a network namespace that lives as long as one idle process, and so leaves nothing behind.
type Namespace struct{ *Process }

// NewNamespace has only a loopback interface, which is up.
func NewNamespace(t *testing.T) Namespace {
	Need(t, "ip", "unshare", "nsenter")
	if output, err := Try("unshare", "--net", "ip", "tuntap", "add", "probe", "mode", "tap"); err != nil {
		lacking(t, "this test must be allowed to make network namespaces and TAP devices, as root is: %s", output)
	}
	n := Namespace{Start(t, "unshare", "--net", "sh", "-c", "echo ready; exec sleep infinity")}
	n.Await("ready")
	Run(t, n.In("ip", "link", "set", "lo", "up")...)
	return n
}

// In is the command line that runs another in the namespace.
func (n Namespace) In(line ...string) []string {
	return append([]string{"nsenter", "--net", "--target", n.PID()}, line...)
}

// Shell requires that every command of a script succeed in the namespace.
func (n Namespace) Shell(script string) string {
	n.t.Helper()
	return Run(n.t, n.In("sh", "-ec", script)...)
}

// Do calls a function in the namespace. The sockets and devices that it opens stay there.
func (n Namespace) Do(work func() error) {
	n.t.Helper()
	// The thread must come back and live on, since the processes that it started would die with it.
	runtime.LockOSThread()
	home, err := netns.Get()
	require.NoError(n.t, err)
	defer home.Close()
	away, err := netns.GetFromPid(n.cmd.Process.Pid)
	require.NoError(n.t, err)
	defer away.Close()
	require.NoError(n.t, netns.Set(away))
	err = work()
	require.NoError(n.t, netns.Set(home))
	runtime.UnlockOSThread()
	require.NoError(n.t, err)
}
