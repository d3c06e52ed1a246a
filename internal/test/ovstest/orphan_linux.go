package ovstest

import (
	"os/exec"
	"syscall"
)

// dieWithParent stops a daemon when a test is killed or times out, and so runs no cleanup.
func dieWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
}
