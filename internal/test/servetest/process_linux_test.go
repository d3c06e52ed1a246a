package servetest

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
)

const (
	example = "../../../examples/learning-switch/"
	// patience covers the build of a simulator on a busy machine.
	patience = 5 * time.Minute
)

var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "servetest-"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	os.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	m.Run()
}

var build = sync.OnceValues(func() ([]byte, error) {
	program := filepath.Join(scratch, "fsngen")
	if output, err := exec.Command("go", "build", "-o", program, "../../../cmd/fsngen").CombinedOutput(); err != nil {
		return output, err
	}
	return exec.Command(program, "--blocks", "switch", "--ports", "4", "--entries", "64", "--fields", "in_port,eth_src,eth_dst",
		"--flows", example+"boot.flows", "-o", filepath.Join(scratch, "design")).CombinedOutput()
})

// fsngen is the command line that runs a subcommand on the example's design.
func fsngen(t *testing.T, subcommand string, args ...string) []string {
	output, err := build()
	require.NoError(t, err, "%s", output)
	return append([]string{filepath.Join(scratch, "fsngen"), subcommand, filepath.Join(scratch, "design")}, args...)
}

// lacking skips a test, but fails it in CI.
func lacking(t *testing.T, format string, args ...any) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf(format, args...)
	}
	t.Skipf(format, args...)
}

func need(t *testing.T, tools ...string) {
	t.Helper()
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil {
			lacking(t, "%s is needed for tests and was not found; make test installs it", tool)
		}
	}
}

// socketDir is shorter than t.TempDir, as a socket's path must be.
func socketDir(t *testing.T) string {
	dir, err := os.MkdirTemp(scratch, "")
	require.NoError(t, err)
	return dir
}

func try(line ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	output, err := exec.CommandContext(ctx, line[0], line[1:]...).CombinedOutput()
	return string(output), err
}

func run(t *testing.T, line ...string) string {
	t.Helper()
	output, err := try(line...)
	require.NoError(t, err, "%s\n%s", strings.Join(line, " "), output)
	return output
}

func ofctl(args ...string) []string {
	return append([]string{"ovs-ofctl", "-O", "OpenFlow13"}, args...)
}

// process runs until it is ended, or its test is.
type process struct {
	t     *testing.T
	cmd   *exec.Cmd
	log   string
	ended chan struct{}
}

func start(t *testing.T, line ...string) *process {
	t.Helper()
	log, err := os.CreateTemp(scratch, "log-")
	require.NoError(t, err)
	defer log.Close()
	p := &process{t, exec.Command(line[0], line[1:]...), log.Name(), make(chan struct{})}
	p.cmd.Stdout, p.cmd.Stderr = log, log
	p.cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // a test that times out runs no cleanup
	require.NoError(t, p.cmd.Start())
	go func() {
		_ = p.cmd.Wait() // end reports the status
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.end(syscall.SIGKILL); t.Failed() {
			t.Logf("%s\n%s", strings.Join(line, " "), p.output())
		}
	})
	return p
}

func (p *process) pid() string { return fmt.Sprint(p.cmd.Process.Pid) }

func (p *process) output() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

// end signals the process, and returns its exit status.
func (p *process) end(signal syscall.Signal) int {
	_ = p.cmd.Process.Signal(signal) // it may have ended already
	<-p.ended
	return p.cmd.ProcessState.ExitCode()
}

// await waits for a pattern in the output, and returns its last group.
func (p *process) await(pattern string) string {
	p.t.Helper()
	wanted, deadline := regexp.MustCompile(pattern), time.After(patience)
	for ended := false; ; {
		if match := wanted.FindStringSubmatch(p.output()); match != nil {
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
