package toolchain

import (
	"os"
	"path/filepath"
	"regexp"
)

var plainPath = regexp.MustCompile(`^[\pL\pN_./+-]+$`)

// TempDir is os.TempDir, unless a tool would misread that: Verilator's makefiles refuse a space,
// and Yosys pastes the path into a shell command.
func TempDir() string {
	const usual = "/tmp"
	dir, err := filepath.Abs(os.TempDir())
	if err == nil && plainPath.MatchString(dir) {
		return dir
	}
	if _, err := os.Stat(usual); err != nil {
		return os.TempDir()
	}
	return usual
}
