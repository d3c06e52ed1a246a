package outfolder

import (
	"errors"
	"os"
	"path/filepath"
)

// writeAndRename stands in for renameio, which offers nothing on Windows.
func writeAndRename(path string, content []byte) error {
	fresh, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path))
	if err != nil {
		return err
	}
	_, err = fresh.Write(content)
	if err = errors.Join(err, fresh.Sync(), fresh.Close()); err == nil {
		err = os.Rename(fresh.Name(), path)
	}
	if err != nil {
		_ = os.Remove(fresh.Name())
	}
	return err
}

// syncFolder does nothing, as Windows cannot sync a folder.
func syncFolder(string) error { return nil }
