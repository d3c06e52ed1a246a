package fts

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

const resultFile = "fts.json"

var ownPath = regexp.MustCompile(`^(\.|fts\.json|study\.txt|ports\.csv|fts-(extra-hops|stretch|extra-entries)\.svg|(selector|per-port)(/s-[a-z0-9_-]+\.(groups|flows))?)$`)

// CheckFolder refuses a folder unless it is absent, empty, or holds only what WriteFolder writes.
func CheckFolder(dir string) error {
	info, err := os.Stat(dir)
	if errors.Is(err, fs.ErrNotExist) && dir != "" {
		return nil
	}
	if here, _ := os.Stat("."); err != nil || !info.IsDir() || os.SameFile(info, here) {
		return fmt.Errorf("%q cannot be the output folder; name a new folder with -o", dir)
	}
	_, unmarked := os.Stat(filepath.Join(dir, resultFile))
	return fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && path != "." && (unmarked != nil || !ownPath.MatchString(path)) {
			return fmt.Errorf("%s holds %s, which fsngen fts did not write; move it, or name another folder with -o", dir, path)
		}
		return err
	})
}

// WriteFolder builds the folder beside dir and then swaps it in, so that dir is never half written.
func (r *Result) WriteFolder(ctx context.Context, dir string) error {
	if err := CheckFolder(dir); err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(dir); err == nil {
		dir = target
	}
	dir = filepath.Clean(dir)
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(dir), ".fts-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	fresh, old := filepath.Join(scratch, "new"), filepath.Join(scratch, "old")
	if err := r.fill(ctx, fresh); err != nil {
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

func (r *Result) fill(ctx context.Context, dir string) error {
	for _, folder := range []string{"selector", "per-port"} {
		if err := os.MkdirAll(filepath.Join(dir, folder), 0o777); err != nil {
			return err
		}
	}
	summary, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	var text bytes.Buffer
	r.WriteText(&text)
	names := r.graph.FileNames()
	files := map[string][]byte{resultFile: append(summary, '\n'), "study.txt": text.Bytes(), "ports.csv": r.portTable(names)}
	for node, name := range names {
		files["selector/"+name+".groups"], files["selector/"+name+".flows"] = selectorFiles(r.weights[node])
		files["per-port/"+name+".groups"], files["per-port/"+name+".flows"] = perPortFiles(r.weights[node])
	}
	for name, content := range files {
		if err := errors.Join(ctx.Err(), os.WriteFile(filepath.Join(dir, name), content, 0o666)); err != nil {
			return err
		}
	}
	return r.SavePlots(dir)
}

// portTable is the wiring that the port numbers stand for.
func (r *Result) portTable(names []string) []byte {
	rows := [][]string{{"switch", "label", "file", "port", "peer", "peer_port", "weight"}}
	for node, ports := range r.graph.Ports {
		for i, port := range ports {
			rows = append(rows, []string{r.graph.Nodes[node].ID, r.graph.Nodes[node].Label, names[node], strconv.Itoa(i + 1),
				r.graph.Nodes[port.Peer].ID, strconv.Itoa(port.PeerPort), strconv.Itoa(r.weights[node][i])})
		}
	}
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer takes everything
	return text.Bytes()
}
