package rtl

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// proof names a module whose properties sit inside it, under `ifdef FORMAL.
type proof struct {
	module, parameters string
	// depth is the clocks of the base case, the induction and the search for covers.
	depth int
	// A fault, as a text and what replaces it, shows that the proof can fail.
	original, faulty string
}

var proofs = []proof{
	{"credit_link", "DEPTH 8 LEAD 3", 16, "RESERVE = LEAD + 2", "RESERVE = LEAD + 1"},
	{"group_selector", "BUCKETS 9 PORTS 8 PORT_W 4", 14, "controller_c1 | ingress_c1 |", "controller_c1 |"},
}

// Each module's assertions hold on every clock, by induction; its covers can be reached, so they
// are not vacuous; and a planted fault breaks them.
func TestInductiveProofs(t *testing.T) {
	tooltest.Require(t, toolchain.Yosys, toolchain.SMTBMC, toolchain.Z3)
	for _, p := range proofs {
		t.Run(p.module, func(t *testing.T) {
			t.Parallel()
			dir := p.model(t, "", "")
			for _, mode := range []string{"--presat", "-i", "-c"} {
				output, err := p.check(t, dir, mode)
				require.NoError(t, err, mode)
				require.Equal(t, mode == "-c", strings.Contains(output, "Reached cover"), output)
			}
			output, _ := p.check(t, p.model(t, p.original, p.faulty), "--presat")
			require.Contains(t, output, "Assert failed")
		})
	}
}

func (p proof) model(t *testing.T, original, faulty string) (dir string) {
	dir = t.TempDir()
	files := writeModules(t, dir, fault{p.module, original, faulty})
	script := "read_verilog -defer -formal " + strings.Join(files, " ") + "; " + hierarchy(Prefix+p.module, p.parameters)
	script += "; prep -flatten -auto-top; memory_map; async2sync; opt -keepdc -fast; dffunmap; write_smt2 model.smt2"
	_, err := toolchain.Yosys.Run(t.Context(), dir, "-q", "-p", script)
	require.NoError(t, err)
	return dir
}

func (p proof) check(t *testing.T, dir, mode string) (string, error) {
	output, err := toolchain.SMTBMC.Run(t.Context(), dir, "-s", "z3", "--unroll", "--noprogress", mode, "-t", fmt.Sprint(p.depth), "model.smt2")
	return string(output), err
}
