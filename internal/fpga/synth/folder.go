package synth

import (
	"os"
	"path/filepath"
)

// The files of a build, other than those that depend on the family.
const (
	scriptFile     = "synth.ys"
	yosysLogFile   = "yosys.log"
	cellsFile      = "cells.json"
	netlistFile    = "netlist.json"
	nextpnrLogFile = "nextpnr.log"
	timingFile     = "timing.json"
	reportFile     = "report.json"
)

// folder is a build's output. It is written under a hidden name and appears whole.
type folder struct{ staging, final string }

func newFolder(designDir, board string) (folder, error) {
	parent := filepath.Join(designDir, "synth")
	final := filepath.Join(parent, board)
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return folder{}, err
	}
	staging, err := os.MkdirTemp(parent, "."+board+"-")
	return folder{staging, final}, err
}

func (f folder) publish() error {
	if err := os.Chmod(f.staging, 0o755); err != nil {
		return err
	}
	if err := f.withdraw(); err != nil {
		return err
	}
	return os.Rename(f.staging, f.final)
}

// withdraw removes the last build, so that a failure cannot leave its bitstream looking current.
func (f folder) withdraw() error { return os.RemoveAll(f.final) }

// discard drops whatever was not published.
func (f folder) discard() {
	_ = os.RemoveAll(f.staging)
	_ = os.Remove(filepath.Dir(f.final)) // succeeds only if no build is left in it
}

func writeFile(dir, name string, contents []byte) error {
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, contents, 0o644)
}

func removeFiles(dir string, names ...string) {
	for _, name := range names {
		_ = os.Remove(filepath.Join(dir, name))
	}
}
