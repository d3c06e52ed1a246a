package netlab

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"fsngen/internal/test/tooltest"
)

// patience covers the build of a simulator on a busy machine.
const patience = 5 * time.Minute

var scratch string

// Main runs a package's tests. Call it from TestMain.
func Main(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "netlab-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	os.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	m.Run()
}

var build = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-o", filepath.Join(scratch, "fsngen"), "fsngen/cmd/fsngen").CombinedOutput()
})

// Program is the path of fsngen, built from this tree.
func Program(t *testing.T) string {
	output, err := build()
	require.NoError(t, err, "%s", output)
	return filepath.Join(scratch, "fsngen")
}

// Design generates a design into a folder of the test's own.
func Design(t *testing.T, flags ...string) string {
	dir := t.TempDir()
	Run(t, append([]string{Program(t), "-o", dir}, flags...)...)
	return dir
}

// lacking skips a test, but fails it in CI.
func lacking(t *testing.T, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

// Need leaves a test to make test-all, which installs its tools. It skips one whose tools are missing, but fails it in CI.
func Need(t *testing.T, tools ...string) {
	t.Helper()
	tooltest.Slow(t)
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			lacking(t, "%s is needed for tests and was not found; make test-all installs it", tool)
		}
	}
}

// SocketDir is shorter than t.TempDir, as a socket's path must be.
func SocketDir(t *testing.T) string {
	dir, err := os.MkdirTemp(scratch, "")
	require.NoError(t, err)
	return dir
}

// Try runs a command to its end.
func Try(line ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	output, err := exec.CommandContext(ctx, line[0], line[1:]...).CombinedOutput()
	return string(output), err
}

// Run requires that a command succeed.
func Run(t *testing.T, line ...string) string {
	t.Helper()
	output, err := Try(line...)
	require.NoError(t, err, "%s\n%s", strings.Join(line, " "), output)
	return output
}

// Process runs until it is ended, or its test is.
type Process struct {
	t     *testing.T
	cmd   *exec.Cmd
	log   string
	ended chan struct{}
}

// Start begins a command.
func Start(t *testing.T, line ...string) *Process {
	t.Helper()
	log, err := os.CreateTemp(scratch, "log-")
	require.NoError(t, err)
	defer log.Close()
	p := &Process{t, exec.Command(line[0], line[1:]...), log.Name(), make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr = log, log
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // a test that times out runs no cleanup
	require.NoError(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // end reports the status
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.End(syscall.SIGKILL); t.Failed() {
			t.Logf("%s\n%s", strings.Join(line, " "), p.Output())
		}
	})
	return p
}

// PID is its process ID.
func (p *Process) PID() string { return fmt.Sprint(p.cmd.Process.Pid) }

// Output is all that it has written.
func (p *Process) Output() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

// End signals the process, and returns its exit status.
func (p *Process) End(signal syscall.Signal) int {
	_ = p.cmd.Process.Signal(signal) // it may have ended already
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}

// Await waits for a pattern in the output, and returns its last group.
func (p *Process) Await(pattern string) string {
	p.t.Helper()
	wanted, deadline := regexp.MustCompile(pattern), time.After(patience)
	for ended := false; ; {
		if match := wanted.FindStringSubmatch(p.Output()); match != nil {
			return match[len(match)-1]
		}
		require.False(p.t, ended, "the process ended without saying %q", pattern)
		select {
		case <-p.ended:
			ended = true
		case <-deadline:
			p.t.Fatalf("the process did not say %q", pattern)
		case <-time.After(20 * time.Millisecond):
		}
	}
}
