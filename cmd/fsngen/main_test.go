package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"fsngen/sim/verilator"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"fsngen": main}) }

// quickScripts build few simulators, or none.
var quickScripts = []string{"changes", "explore", "export", "fts", "lsp", "reading", "routes"}

// Each script in testdata runs the command as a user would, and says what it checks.
func TestScripts(t *testing.T) {
	examples, err := filepath.Abs("../../examples")
	require.NoError(t, err)
	cache := os.Getenv(verilator.CacheVariable)
	if base, err := os.UserCacheDir(); cache == "" && err == nil {
		cache = filepath.Join(base, "fsngen")
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			if name := strings.TrimPrefix(filepath.Base(env.WorkDir), "script-"); testing.Short() && !slices.Contains(quickScripts, name) {
				env.T().Skip("left to make test-all")
			}
			env.Setenv("EXAMPLES", examples)
			env.Setenv(verilator.CacheVariable, cache)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits runs a command and requires its exit status: exits STATUS COMMAND...
func exits(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, not %s", status, args[0])
	}
}
