package toolchain

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

const (
	tailLines = 20
	// pipeGrace bounds the wait for output from a child that outlives its tool.
	pipeGrace = 5 * time.Second
)

// ExitError reports a tool that ran and failed.
type ExitError struct {
	Tool string
	// Code is the exit status, or -1 if a signal ended the tool.
	Code int
	// Tail is the last lines of the tool's output.
	Tail string
}

func (e *ExitError) Error() string {
	if e.Code < 0 {
		return fmt.Sprintf("%s was ended by a signal:\n%s", e.Tool, e.Tail)
	}
	return fmt.Sprintf("%s failed with exit status %d:\n%s", e.Tool, e.Code, e.Tail)
}

// Run runs the tool in dir and returns its stdout and stderr together, on failure too.
// Cancelling ctx ends the tool and everything that it started, and leaves none of its temporary files.
//
// YoWASP tools have a private /tmp, so name files relative to dir.
func (t Tool) Run(ctx context.Context, dir string, args ...string) (output []byte, err error) {
	path, err := t.Find()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, path, args...)
	cmd.Dir = dir
	// A tool that is killed cannot remove its temporary files.
	if temp, err := os.MkdirTemp(TempDir(), "fsngen-tool-"); err == nil {
		defer os.RemoveAll(temp)
		cmd.Env = append(cmd.Environ(), "TMPDIR="+temp, "TMP="+temp)
	}
	cmd.WaitDelay = pipeGrace
	killGroupOnCancel(cmd)
	output, err = cmd.CombinedOutput()
	var exit *exec.ExitError
	switch {
	case err == nil:
		return output, nil
	case ctx.Err() != nil:
		return output, ctx.Err()
	case errors.As(err, &exit):
		return output, &ExitError{Tool: t.Name, Code: exit.ExitCode(), Tail: tail(output)}
	}
	return output, fmt.Errorf("running %s: %w", t.Name, err)
}

func tail(output []byte) string {
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}
