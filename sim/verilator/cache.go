package verilator

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// CacheVariable names the environment variable that moves the build cache.
const CacheVariable = "FSNGEN_CACHE"

const keepUnusedFor = 30 * 24 * time.Hour

// cache is a folder of files named by the hash of what made them. Each arrives by one rename, so
// any number of runs can share it.
type cache string

func openCache() (cache, error) {
	dir := os.Getenv(CacheVariable)
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return "", fmt.Errorf("no folder for the build cache: %w; set %s", err, CacheVariable)
		}
		dir = filepath.Join(base, "fsngen")
	}
	dir, err := filepath.Abs(dir)
	if err = errors.Join(err, os.MkdirAll(dir, 0o777)); err != nil {
		return "", fmt.Errorf("cannot use the build cache: %w; set %s to another folder", err, CacheVariable)
	}
	return cache(dir), nil
}

func hash(parts ...any) string {
	sum := sha256.New()
	_ = json.NewEncoder(sum).Encode(parts) // strings, bytes and maps of them always encode
	return fmt.Sprintf("%x", sum.Sum(nil)[:16])
}

func (c cache) path(name string) string { return filepath.Join(string(c), name) }

func (c cache) has(name string) bool {
	now := time.Now()
	_ = os.Chtimes(c.path(name), now, now) // marks it as used; a read-only cache still works
	_, err := os.Stat(c.path(name))
	return err == nil
}

// fetch copies an entry out, if there is one.
func (c cache) fetch(name, to string) {
	if content, err := os.ReadFile(c.path(name)); err == nil && os.WriteFile(to, content, 0o666) != nil {
		_ = os.Remove(to)
	}
}

func (c cache) store(from, name string) error {
	content, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	file, err := os.CreateTemp(string(c), "new-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(content)
	if err = errors.Join(err, file.Chmod(0o755), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), c.path(name))
}

// prune removes the entries that no run has used for a long time.
func (c cache) prune() {
	entries, _ := os.ReadDir(string(c))
	for _, entry := range entries {
		kind, _, _ := strings.Cut(entry.Name(), "-")
		info, err := entry.Info()
		if (kind == "sim" || kind == "lib") && err == nil && time.Since(info.ModTime()) > keepUnusedFor {
			_ = os.Remove(c.path(entry.Name()))
		}
	}
}
