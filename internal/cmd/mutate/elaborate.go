package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/sys/toolchain"
)

// elaborated is what is left of a file once its parameters have chosen among its generate blocks.
type elaborated struct {
	// signals are where one is named, and inputs where an instance's input port is.
	signals, inputs map[place]bool
}

var (
	xmlFile = regexp.MustCompile(`<file id="(\w+)" filename="([^"]*)"`)
	xmlUse  = regexp.MustCompile(`<(varx?ref|port) loc="(\w+),(\d+),(\d+),[^>]*>`)
)

// elaborate asks Verilator what a design uses of each of its files.
func elaborate(ctx context.Context, dir, top string) (map[string]elaborated, error) {
	if _, err := toolchain.Verilator.Run(ctx, dir, "--xml-only", "--xml-output", "elaborated.xml", "-Wno-fatal", "--top-module", top, "-f", "files.f"); err != nil {
		return nil, err
	}
	xml, err := os.ReadFile(filepath.Join(dir, "elaborated.xml"))
	if err != nil {
		return nil, err
	}
	byID, byName := map[string]elaborated{}, map[string]elaborated{}
	for _, file := range xmlFile.FindAllStringSubmatch(string(xml), -1) {
		used := elaborated{map[place]bool{}, map[place]bool{}}
		byID[file[1]], byName[file[2]] = used, used
	}
	for _, use := range xmlUse.FindAllStringSubmatch(string(xml), -1) {
		line, _ := strconv.Atoi(use[3]) // the pattern takes only digits
		column, _ := strconv.Atoi(use[4])
		if use[1] != "port" {
			byID[use[2]].signals[place{line, column}] = true
		} else if strings.Contains(use[0], `direction="in"`) {
			byID[use[2]].inputs[place{line, column}] = true
		}
	}
	return byName, nil
}

// readModules finds every fault that could be planted in a design.
func readModules(ctx context.Context, design *hdlgen.Design) ([]*module, error) {
	files, err := design.VerilogFiles()
	if err != nil {
		return nil, err
	}
	return parseModules(ctx, design.Dir, design.Top, files)
}

func parseModules(ctx context.Context, dir, top string, files []string) (modules []*module, err error) {
	used, err := elaborate(ctx, dir, top)
	if err != nil {
		return nil, fmt.Errorf("elaborating: %w", err)
	}
	for _, file := range files {
		source, err := os.ReadFile(filepath.Join(dir, file))
		if err != nil {
			return nil, err
		}
		m, err := parseModule(strings.TrimSuffix(file, ".v"), string(source), used[file])
		if err != nil {
			return nil, err
		}
		m.tellApart()
		modules = append(modules, m)
	}
	return modules, nil
}
