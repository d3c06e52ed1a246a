// Package cache keeps what is slow to build, in a folder that any number of runs can share.
package cache

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Variable names the environment variable that moves the cache.
const Variable = "FSNGEN_CACHE"

const keepUnusedFor = 30 * 24 * time.Hour

// The kinds of entry. The folder is the user's choice, so nothing else in it is ever removed.
const (
	Simulator = "sim"
	Library   = "lib"
	Netlist   = "netlist"
)

// Cache is a folder of files named by the hash of what made them. Each arrives by one rename.
type Cache string

// Open creates the folder if need be.
func Open() (Cache, error) {
	dir := os.Getenv(Variable)
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("no folder for the build cache: %w; set %s", err, Variable)
		}
		dir = filepath.Join(base, "fsngen")
	}
	dir, err := filepath.Abs(dir)
	if err = errors.Join(err, os.MkdirAll(dir, 0o777)); err != nil {
		return "", fmt.Errorf("cannot use the build cache: %w; set %s to another folder", err, Variable)
	}
	return Cache(dir), nil
}

// Name names an entry after everything that goes into it.
func Name(kind string, parts ...any) string {
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(parts) // strings, bytes and maps of them always encode
	return fmt.Sprintf("%s-%x", kind, sum.Sum(nil)[:16])
}

// Path is where an entry is, if it exists.
func (c Cache) Path(name string) string { return filepath.Join(string(c), name) }

// Has says whether an entry exists, and marks it as used.
func (c Cache) Has(name string) bool {
	now := time.Now()
	_ = os.Chtimes(c.Path(name), now, now) // a read-only cache still works
	_, err := os.Stat(c.Path(name))
	return err == nil
}

// Fetch copies an entry out, if there is one.
func (c Cache) Fetch(name, to string) {
	if content, err := os.ReadFile(c.Path(name)); err == nil && os.WriteFile(to, content, 0o666) != nil {
		_ = os.Remove(to)
	}
}

// Store copies a file in.
func (c Cache) Store(from, name string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	return c.Write(name, content)
}

// Write adds an entry.
func (c Cache) Write(name string, content []byte) error {
	// Under the entry's own name, so that Prune finds what a killed run leaves.
	file, err := os.CreateTemp(string(c), name+".new-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(content)
	if err = errors.Join(err, file.Chmod(0o755), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), c.Path(name))
}

// Prune removes the entries that no run has used for a long time.
func (c Cache) Prune() {
	entries, _ := os.ReadDir(string(c))
	for _, entry := range entries {
		kind, _, _ := strings.Cut(entry.Name(), "-")
		info, err := entry.Info()
		if slices.Contains([]string{Simulator, Library, Netlist}, kind) && err == nil && time.Since(info.ModTime()) > keepUnusedFor {
			_ = os.Remove(c.Path(entry.Name()))
		}
	}
}
