//go:build unix

package toolchain

import (
	"os/exec"
	"syscall"
)

// killGroupOnCancel reaches the tool's children too: the compilers under make, ABC under Yosys.
func killGroupOnCancel(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
