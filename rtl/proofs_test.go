package rtl

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
	"fsngen/internal/test/tooltest"
)

// ABC finds the invariants of a module with state by itself. A pipeline with no feedback is quicker compared as logic.
const stateful, feedForward = "scorr; pdr -nc", "dprove"

// fault is a text in a module, and what replaces it.
type fault struct{ module, original, faulty string }

// portProof names a harness in proofs/, which sees a module only through its ports.
type portProof struct {
	harness, engine string
	// Each variant is a list of parameters and their values. The fault is planted in the first.
	variants []string
	fault    fault
}

var portProofs = []portProof{
	{"fifo", stateful, []string{"DEPTH 4", "DEPTH 2", "DEPTH 8 STYLE 1"}, fault{"fifo_reader", " && !fetched_last", ""}},
	{"skid", stateful, []string{""}, fault{"skid", "if (s_ready) spare", "spare"}},
	{"gray_pointer", stateful, []string{""}, fault{"gray_pointer", "next ^ next >> 1", "next"}},
	{"lookup_port", stateful, []string{"SHARED_QUEUE 0", "SHARED_QUEUE 1"}, fault{"lookup_port", "{1'b1}} - 1'b1}", "{1'b1}}}"}},
	{"axil_slave", feedForward, []string{"BUFFERED 0", "BUFFERED 1"}, fault{"axil_slave", "{done[2], rd_done,", "{done[1], rd_done,"}},
	{"expander", stateful, []string{""}, fault{"expander", "!three_left, rest", "!two_left, rest"}},
	{"axis_width", stateful, []string{"BYTES 2"}, fault{"axis_width", "m_ready && final_part", "m_ready"}},
	{"ram", stateful, []string{"CLOCKS 2", "CLOCKS 3"}, fault{"ram", "collided ? wr_data : word", "word"}},
	{"popcount", feedForward, []string{"WIDTH 5", "WIDTH 1", "WIDTH 16"}, fault{"popcount", "~&four & ", ""}},
	{"priority", feedForward, []string{"WIDTH 100", "WIDTH 1", "WIDTH 5"}, fault{"priority_block", "a1 | ~a2 & a3", "a1 | a3"}},
}

// Each harness's assertions hold on every clock; its covers can be reached, so they are not
// vacuous; and a planted fault breaks them.
func TestProofsAtThePorts(t *testing.T) {
	tooltest.Require(t, toolchain.Yosys, toolchain.ABC, toolchain.SMTBMC, toolchain.Z3)
	for _, p := range portProofs {
		t.Run(p.harness, func(t *testing.T) {
			t.Parallel()
			for _, variant := range p.variants {
				dir := p.model(t, variant, fault{})
				require.Regexp(t, "Property proved|Networks are equivalent", runABC(t, dir, p.engine), variant)
				covers, err := toolchain.SMTBMC.Run(t.Context(), dir, "-s", "z3", "--unroll", "--noprogress", "-c", "-t", "16", "model.smt2")
				require.NoError(t, err, variant)
				require.Contains(t, string(covers), "Reached cover", variant)
			}
			require.Contains(t, runABC(t, p.model(t, p.variants[0], p.fault), "bmc3 -F 20"), "was asserted in frame")
		})
	}
}

func runABC(t *testing.T, dir, engine string) string {
	output, err := toolchain.ABC.Run(t.Context(), dir, "-c", "read model.aig; fold; strash; "+engine)
	require.NoError(t, err)
	return string(output)
}

func (p portProof) model(t *testing.T, parameters string, planted fault) (dir string) {
	dir = t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS("proofs")))
	harnesses, err := fs.Glob(os.DirFS(dir), "*.v")
	require.NoError(t, err)
	// Without SYNTHESIS a RAM returns x from the address being written, and the solver may choose each x.
	script := []string{
		"read_verilog -defer -nosynthesis " + strings.Join(writeModules(t, dir, planted), " "),
		"read_verilog -defer -formal " + strings.Join(harnesses, " "),
		hierarchy("proof_"+p.harness, parameters),
		"proc; flatten; memory_collect; memory_map; setundef -undriven -anyseq; opt -keepdc -fast; dffunmap; write_smt2 model.smt2",
		"chformal -cover -remove; techmap; opt -keepdc -fast; dffunmap; setundef -anyseq; aigmap; opt_clean; write_aiger -zinit model.aig",
	}
	_, err = toolchain.Yosys.Run(t.Context(), dir, "-q", "-p", strings.Join(script, "; "))
	require.NoError(t, err)
	return dir
}

// writeModules copies the fixed modules to dir, and returns their files.
func writeModules(t *testing.T, dir string, planted fault) []string {
	names, err := fs.Glob(Modules, "*.v")
	require.NoError(t, err)
	for _, name := range names {
		source, _ := fs.ReadFile(Modules, name)
		text := string(source)
		if name == Prefix+planted.module+".v" {
			require.Contains(t, text, planted.original)
			text = strings.Replace(text, planted.original, planted.faulty, 1)
		}
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return names
}

func hierarchy(top, parameters string) string {
	command := "hierarchy -top " + top
	for words := strings.Fields(parameters); len(words) > 0; words = words[2:] {
		command += fmt.Sprintf(" -chparam %s %s", words[0], words[1])
	}
	return command
}
