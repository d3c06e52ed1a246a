//go:build !unix

package toolchain

import "os/exec"

// killGroupOnCancel keeps the default where there are no process groups: only the tool itself is ended.
func killGroupOnCancel(*exec.Cmd) {}
