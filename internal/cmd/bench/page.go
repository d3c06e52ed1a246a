package main

import (
	"errors"
	"io/fs"
	"os"
	"strings"
)

const (
	pagePath = "docs/figures.md"
	preface  = `# Figures

` + "`make bench`" + ` writes this page, and ` + "`make bench BENCH=name`" + ` one section of it. The tables named here are public files
that it finds through ` + "`FSNGEN_CORPUS`" + ` (see [testing](testing.md)). Clock rates are nextpnr's static timing after routing,
for ECP5 at speed grade 6, and never above [the part's own limits](synthesis.md#limits-of-the-parts). Of several seeds the median is given.
Where a section names nextpnr-ecp5 0.11, that is a native build of nextpnr's commit 7c0c1c40. It is faster than the 0.11.1 that the Makefile installs, and may place differently.
Areas include the [measuring wrapper](synthesis.md#the-measuring-wrapper) or the board top.
100 GbE at the smallest frame is 148.8 million packets a second. **Nothing here has run on a board.**
`
)

// rewritePage replaces one section's text and keeps the others'.
func rewritePage(changed section, text string) error {
	old, err := os.ReadFile(pagePath)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	bodies := sectionBodies(string(old))
	bodies[changed.title] = text
	page := preface
	for _, s := range sections {
		if bodies[s.title] != "" {
			page += "\n## " + s.title + "\n\n" + bodies[s.title]
		}
	}
	return os.WriteFile(pagePath, []byte(page), 0o666)
}

// sectionBodies returns the text of each section of the page, by title.
func sectionBodies(page string) map[string]string {
	bodies := map[string]string{}
	for _, part := range strings.Split(page, "\n## ")[1:] {
		title, body, _ := strings.Cut(part, "\n\n")
		bodies[title] = body
	}
	return bodies
}
