package report

import (
	"fmt"
	"os"
	"path/filepath"

	"fsngen/hdlgen"
	"fsngen/internal/sys/outfolder"
)

// Destination returns where a design's page goes: to the file named, or with "", into its folder.
// It refuses a place that should not be written, before any time is spent on simulation.
func Destination(design *hdlgen.Design, file string) (string, error) {
	if file == "" {
		file = filepath.Join(design.Dir, hdlgen.ReportFile)
		if _, err := os.Lstat(file); err == nil && !hdlgen.IsReport(file) {
			return "", fmt.Errorf("%s was not written by fsngen report, so it was left alone; move it, or name a file with -o", file)
		}
	}
	if info, err := os.Stat(file); err == nil && info.IsDir() {
		return "", fmt.Errorf("%s is a folder; name a file with -o, such as report.html", file)
	} else if err == nil && isPartOf(design, info) {
		return "", fmt.Errorf("%s is part of the design; name another file with -o", file)
	}
	return file, nil
}

func isPartOf(design *hdlgen.Design, file os.FileInfo) bool {
	is := func(name string) bool {
		own, err := os.Stat(filepath.Join(design.Dir, name))
		return err == nil && os.SameFile(own, file)
	}
	for name := range design.Files {
		if is(name) {
			return true
		}
	}
	return is("design.json")
}

// WriteFile writes the page whole, or leaves the file as it was.
func (r *Report) WriteFile(file string) error {
	text, err := r.HTML()
	if err != nil {
		return err
	}
	return outfolder.ReplaceFile(file, text)
}
