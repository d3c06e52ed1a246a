// Package osken runs an os-ken controller on loopback, for tests and benchmarks.
package osken

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
)

// Manager is the program that runs applications.
const Manager = "osken-manager"

// ErrMissing says that os-ken is not installed.
var ErrMissing = errors.New(Manager + " was not found; get it with: scripts/install-tools " + Manager)

// FreePort picks a port of loopback on which nothing listens.
func FreePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// Target is the address that a switch connects to.
func Target(port int) string { return fmt.Sprintf("tcp:127.0.0.1:%d", port) }

// Command is the command line that runs an application. Left to itself, os-ken listens on every address.
func Command(application string, port int) []string {
	return []string{"env", "PYTHONDONTWRITEBYTECODE=1", Manager, "--ofp-listen-host", "127.0.0.1", "--ofp-tcp-listen-port", strconv.Itoa(port), application}
}

// Run runs an application until ctx ends, with further NAME=VALUE settings in its environment.
// It is an error if the controller ends first.
func Run(ctx context.Context, application string, port int, environment ...string) error {
	if _, err := exec.LookPath(Manager); err != nil {
		return ErrMissing
	}
	var output bytes.Buffer
	line := Command(application, port)
	cmd := exec.CommandContext(ctx, line[0], line[1:]...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), environment...), &output, &output
	err := cmd.Run()
	if ctx.Err() != nil {
		return nil
	}
	return fmt.Errorf("%s ended: %w\n%s", Manager, cmp.Or(err, errors.New("no error")), &output)
}
