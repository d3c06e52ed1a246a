package toolchain

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// VenvVariable names the environment variable that points at a Python venv with YoWASP tools.
const VenvVariable = "FSNGEN_TOOLS"

// MissingError reports a tool that is not installed.
type MissingError struct{ Tool Tool }

func (e *MissingError) Error() string {
	return fmt.Sprintf("%s is needed for %s and was not found; get it with: %s", e.Tool.Name, e.Tool.Purpose, e.Tool.Install())
}

// Find returns the tool's absolute path. A native tool on PATH wins, then its
// slower YoWASP build on PATH, then the one in the local venv.
func (t Tool) Find() (string, error) {
	candidates := append([]string{t.Name}, t.alternatives...)
	if t.wheel != "" {
		yowasp := "yowasp-" + t.Name
		candidates = append(candidates, yowasp)
		for _, venv := range venvs() {
			candidates = append(candidates, filepath.Join(venv, "bin", yowasp))
		}
	}
	for _, candidate := range candidates {
		if path, err := exec.LookPath(candidate); err == nil {
			return filepath.Abs(path)
		}
	}
	return "", &MissingError{t}
}

// venvs lists where the local venv may be. The search upwards stops at a Go
// module's root and never starts outside one, so that a shared parent such as
// /tmp cannot supply programs.
func venvs() []string {
	if venv := os.Getenv(VenvVariable); venv != "" {
		return []string{venv}
	}
	var starts, found []string
	if dir, err := os.Getwd(); err == nil {
		starts = append(starts, dir)
	}
	if binary, err := os.Executable(); err == nil {
		starts = append(starts, filepath.Dir(binary))
	}
	for _, start := range starts {
		found = append(found, filepath.Join(start, ".tools", "venv"))
		if root, ok := moduleRoot(start); ok {
			found = append(found, filepath.Join(root, ".tools", "venv"))
		}
	}
	return found
}

func moduleRoot(dir string) (string, bool) {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, true
		}
	}
	return "", false
}
