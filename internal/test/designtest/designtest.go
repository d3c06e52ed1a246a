// Package designtest makes design folders for tests.
package designtest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/hdlgen"
	"fsngen/internal/test/corpus"
	"fsngen/table"
)

// Routes reads a route table from text.
func Routes(t testing.TB, text string) *table.RouteFile {
	t.Helper()
	file, err := table.ParseRoutes(strings.NewReader(text), "test.routes")
	require.NoError(t, err)
	return file
}

// Generate writes a design to a temporary folder, and opens it as a user would. change, if not
// nil, alters the default configuration.
func Generate(t testing.TB, tables hdlgen.Tables, change func(*hdlgen.Config)) *hdlgen.Design {
	t.Helper()
	config, dir := hdlgen.DefaultConfig(), filepath.Join(t.TempDir(), "my design")
	if change != nil {
		change(&config)
	}
	_, err := hdlgen.Generate(t.Context(), config, tables, dir)
	require.NoError(t, err)
	design, err := hdlgen.Open(dir)
	require.NoError(t, err)
	return design
}

// Edit replaces the first occurrence of a text in one of a design's files.
func Edit(t testing.TB, design *hdlgen.Design, file, old, replacement string) {
	t.Helper()
	path := filepath.Join(design.Dir, file)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	require.Contains(t, string(text), old)
	require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(text), old, replacement, 1)), 0o666))
}

// Flows reads flow tables from text.
func Flows(t testing.TB, text string) *table.FlowFile {
	t.Helper()
	file, err := table.ParseFlows(strings.NewReader(text), "test.flows")
	require.NoError(t, err)
	return file
}

// CorpusFlows reads a file of real flows, and keeps table 0 unless told to keep all.
func CorpusFlows(t testing.TB, relative string, allTables bool) *table.FlowFile {
	t.Helper()
	file, err := table.ReadFlows(corpus.Path(t, relative))
	require.NoError(t, err)
	if allTables {
		return file
	}
	lines := strings.Split(string(file.Text), "\n")
	for _, flow := range file.Flows {
		if flow.Table != 0 {
			lines[flow.Line-1] = ""
		}
	}
	return Flows(t, strings.Join(lines, "\n"))
}
