//go:build !linux

package ovstest

import "os/exec"

// dieWithParent does nothing: only Linux signals a process when its parent ends.
func dieWithParent(*exec.Cmd) {}
