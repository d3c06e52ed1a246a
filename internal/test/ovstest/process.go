package ovstest

import (
	"context"
	"net"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fsngen/internal/test/tooltest"
)

func findTool(t testing.TB, tool string) string {
	t.Helper()
	tooltest.Slow(t)
	// The daemons are in sbin, which an ordinary user's PATH lacks.
	for _, folder := range []string{"", "/usr/sbin/", "/usr/local/sbin/"} {
		if path, err := exec.LookPath(folder + tool); err == nil {
			return path
		}
	}
	stop := t.Skipf
	if os.Getenv("CI") == "true" {
		stop = t.Fatalf
	}
	stop("%s is needed for tests and was not found; get it with: scripts/install-tools ovs-vswitchd", tool)
	return ""
}

// command prepares a tool that sees this switch, and none that the system runs.
func (s *Switch) command(ctx context.Context, tool string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, findTool(s.t, tool), args...)
	cmd.Dir = s.Dir
	cmd.Env = append(os.Environ(), "OVS_RUNDIR="+s.Dir, "OVS_DBDIR="+s.Dir, "OVS_LOGDIR="+s.Dir, "OVS_SYSCONFDIR="+s.Dir)
	return cmd
}

func (s *Switch) run(tool string, args ...string) string {
	s.t.Helper()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var complaints strings.Builder
	cmd := s.command(ctx, tool, args...)
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	require.NoError(s.t, err, "%s %v: %s", tool, args, complaints.String())
	return string(output)
}

// serve runs a daemon until the test ends, and connects to one of its sockets.
func (s *Switch) serve(daemon, socket string, args ...string) net.Conn {
	s.t.Helper()
	log := s.path(daemon + ".log")
	ctx, stop := context.WithCancel(context.Background())
	s.t.Cleanup(stop)
	cmd := s.command(ctx, daemon, append(args, "--unixctl="+s.path(daemon+".ctl"), "-vsyslog:off", "-vconsole:off", "--log-file="+log)...)
	dieWithParent(cmd)
	require.NoError(s.t, cmd.Start())
	s.t.Cleanup(func() {
		stop()
		if _ = cmd.Wait(); s.t.Failed() {
			said, _ := os.ReadFile(log)
			s.t.Logf("%s ended with %v, and last said:\n%s", daemon, cmd.ProcessState, said[max(len(said)-1000, 0):])
		}
	})
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		conn, err := net.Dial("unix", s.path(socket))
		if err == nil {
			return conn
		}
		if time.Now().After(deadline) {
			said, _ := os.ReadFile(log)
			s.t.Fatalf("%s did not start: %v\n%s", daemon, err, said)
		}
	}
}
