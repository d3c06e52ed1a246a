// Package tooltest lets a test declare the outside tools that it needs, and that it is slow.
package tooltest

import (
	"os"
	"slices"
	"testing"

	"fsngen/internal/sys/toolchain"
)

// quickTools are those that make test installs.
var quickTools = []string{"verilator", "make", "g++", "iverilog", "vvp", "yosys"}

// Slow leaves a test to make test-all.
func Slow(t testing.TB) {
	t.Helper()
	if testing.Short() {
		t.Skip("left to make test-all")
	}
}

// Require skips the test if a tool is missing. With CI=true it fails instead, so that a green run means that
// everything ran. A test that needs a tool which make test does not install is Slow.
func Require(t testing.TB, tools ...toolchain.Tool) {
	t.Helper()
	for _, tool := range tools {
		if !slices.Contains(quickTools, tool.Name) {
			Slow(t)
		}
		_, err := tool.Find()
		if err == nil {
			continue
		}
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skip(err)
	}
}
