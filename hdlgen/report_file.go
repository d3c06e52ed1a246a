package hdlgen

import (
	"io"
	"os"
)

const (
	// ReportFile is the page within a design that fsngen report writes.
	ReportFile = "report.html"

	// ReportHead begins every such page, and tells it from a user's file of the same name.
	//
	// Deprecated: It serves fsngen's own packages.
	ReportHead = "<!DOCTYPE html>\n<!-- Written by fsngen report. -->\n"
)

// IsReport says whether a file is a page that fsngen report wrote.
//
// Deprecated: It serves fsngen's own packages.
func IsReport(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	head := make([]byte, len(ReportHead))
	_, err = io.ReadFull(file, head)
	return err == nil && string(head) == ReportHead
}
