package ovstest

import "testing"

// Tool returns the path of one of Open vSwitch's programs, for a test that needs no running switch. It skips or fails as Start does.
func Tool(t testing.TB, name string) string {
	t.Helper()
	return findTool(t, name)
}
