// Package tooltest lets a test declare the outside tools that it needs.
package tooltest

import (
	"os"
	"testing"

	"fsngen/internal/sys/toolchain"
)

// Require skips the test if a tool is missing. With CI=true it fails instead, so that a green run means that everything ran.
func Require(t testing.TB, tools ...toolchain.Tool) {
	t.Helper()
	for _, tool := range tools {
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
