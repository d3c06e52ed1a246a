// Package embedded presents embedded files under other paths than they have in the source tree.
package embedded

import (
	"cmp"
	"embed"
	"io/fs"
	"path"
	"slices"
	"strings"
	"unsafe"
)

// entry is how embed.FS keeps a file or, with a name that ends in a slash, a folder. The compiler fixes this layout.
type entry struct {
	name, data string
	_          [16]byte
}

// Flatten returns the files with the last folder taken out of each path that has more than depth folders.
//
// The Verilog is kept in a folder for each block, but released programs expect an embed.FS with no such
// folders, and package embed has no way to make one but this.
func Flatten(files embed.FS, depth int) embed.FS {
	var entries []entry
	_ = fs.WalkDir(files, ".", func(name string, d fs.DirEntry, _ error) error {
		folders := strings.Count(name, "/")
		if d.IsDir() && name != "." && folders < depth {
			entries = append(entries, entry{name: name + "/"})
		} else if data, err := files.ReadFile(name); err == nil {
			if folders > depth {
				name = path.Join(path.Dir(path.Dir(name)), d.Name())
			}
			entries = append(entries, entry{name: name, data: string(data)})
		}
		return nil
	})
	// embed.FS searches by folder, and then by name.
	slices.SortFunc(entries, func(a, b entry) int {
		aName, bName := strings.TrimSuffix(a.name, "/"), strings.TrimSuffix(b.name, "/")
		return cmp.Or(cmp.Compare(path.Dir(aName), path.Dir(bName)), cmp.Compare(aName, bName))
	})
	list := &entries
	return *(*embed.FS)(unsafe.Pointer(&list))
}
