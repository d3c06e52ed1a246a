// Package outfolder replaces a command's output folder whole, and only when it is that command's own.
package outfolder

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
)

// Kind describes the folder that one command writes.
type Kind struct {
	// Marker is a file that every such folder has.
	Command, Marker string
	// Own matches the relative path of everything that the command may write.
	Own *regexp.Regexp
}

// Check refuses a folder unless it is absent, empty, or holds only what the command writes.
func (k Kind) Check(dir string) error {
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) && dir != "" {
		return nil
	}
	if here, _ := os.Stat("."); err != nil || !info.IsDir() || os.SameFile(info, here) {
		return fmt.Errorf("%q cannot be the output folder; name a new folder with -o", dir)
	}
	_, unmarked := os.Stat(filepath.Join(dir, k.Marker))
	return fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && path != "." && (unmarked != nil || !k.Own.MatchString(path)) {
			return fmt.Errorf("%s holds %s, which fsngen %s did not write; move it, or name another folder with -o", dir, path, k.Command)
		}
		return err
	})
}

// Replace has fill build the folder beside dir and then swaps it in, so that dir is never half written.
func (k Kind) Replace(dir string, fill func(fresh string) error) error {
	if err := k.Check(dir); err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	dir = filepath.Clean(dir)
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(dir), "."+k.Command+"-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	fresh, old := filepath.Join(scratch, "new"), filepath.Join(scratch, "old")
	if err := fill(fresh); err != nil {
		return err
	}
	if err := os.Rename(dir, old); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err = os.Rename(fresh, dir); err != nil {
		_ = os.Rename(old, dir)
	}
	return err
}

// WriteFiles writes files under dir, making folders as it needs them.
func WriteFiles(ctx context.Context, dir string, files map[string][]byte) error {
	for name, content := range files {
		file := filepath.Join(dir, name)
		if err := errors.Join(ctx.Err(), os.MkdirAll(filepath.Dir(file), 0o777), os.WriteFile(file, content, 0o666)); err != nil {
			return err
		}
	}
	return nil
}
