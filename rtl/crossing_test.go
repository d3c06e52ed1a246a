package rtl

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// The assertions of proof_crossing hold for every interleaving of two clocks; its cover can be reached, so they
// are not vacuous; and a fault in the FIFO or in the order of its resets breaks them.
func TestClockCrossing(t *testing.T) {
	tooltest.Slow(t)
	tooltest.Require(t, toolchain.Yosys, toolchain.ABC)
	const search, found = "bmc3 -F 60", "was asserted in frame"
	source, err := os.ReadFile("proofs/proof_crossing.v")
	require.NoError(t, err)
	harness := string(source)
	// The cover is too deep for the SMT solver, so ABC looks for it as a failing assertion.
	covering := strings.NewReplacer("assert (", "assert (1 || ", "cover (", "assert (1'b1 != (", "&& picked);", "&& picked));").Replace(harness)
	for _, direction := range []string{"OUTWARD 1", "OUTWARD 0"} {
		require.Contains(t, runABC(t, crossingModel(t, harness, direction, fault{}), stateful), "Property proved", direction)
		require.Contains(t, runABC(t, crossingModel(t, covering, direction, fault{}), search), found, direction)
	}
	for _, planted := range []fault{
		{"gray_pointer", "{2{LEADS != 0}}", "LEADS != 0, 1'b0"},
		{"crossing_reset", "!request && !running", "!request"},
	} {
		require.Contains(t, runABC(t, crossingModel(t, harness, "OUTWARD 1", planted), search), found, planted)
	}
}

var clockEdge = regexp.MustCompile(`@\(posedge (\w+)\)`)

// crossingModel turns each clock into an input that says whether it has an edge at this step.
func crossingModel(t *testing.T, harness, parameters string, planted fault) (dir string) {
	dir = t.TempDir()
	writeModules(t, dir, planted)
	for _, module := range []string{"async_fifo", "crossing_reset", "gray_pointer", "synchroniser"} {
		source, err := os.ReadFile(filepath.Join(dir, Prefix+module+".v"))
		require.NoError(t, err)
		harness += string(source)
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "model.v"), []byte(clockEdge.ReplaceAllString(harness, "@($$global_clock) if ($1)")), 0o666))
	script := []string{
		"read_verilog -defer -formal -mem2reg model.v",
		hierarchy("proof_crossing", parameters),
		"proc; flatten; chformal -cover -remove; opt -keepdc -fast; techmap; opt -keepdc -fast",
		"setundef -undriven -anyseq; aigmap; opt_clean; write_aiger -zinit model.aig",
	}
	_, err := toolchain.Yosys.Run(t.Context(), dir, "-q", "-p", strings.Join(script, "; "))
	require.NoError(t, err)
	return dir
}
