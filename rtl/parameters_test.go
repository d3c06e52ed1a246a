package rtl

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/internal/sys/toolchain"
)

// A bad parameter stops each tool with the rule that it breaks, also when the module only hands it on.
func TestBadParametersStopElaboration(t *testing.T) {
	dir := t.TempDir()
	files := writeModules(t, dir, fault{})
	for _, c := range []struct{ module, parameter, value, rule string }{
		{"fifo", "DEPTH", "48", "DEPTH_must_be_a_power_of_two"},
		{"lookup_port", "STYLE", "2", "STYLE_must_be_0_or_1"},
		{"turns", "CLOCKS", "1", "CLOCKS_must_be_2_or_more"},
		{"credit_link", "DEPTH", "4", "DEPTH_must_be_more_than_LEAD"},
		{"axis_width", "M_BYTES", "6", "M_BYTES_must_be_a_power_of_two"},
		{"counters", "COUNT_W", "40", "COUNT_W_must_be_a_multiple_of_16"},
		{"priority", "INDEX_W", "6", "INDEX_W_must_hold"},
		{"bridge", "CLOCKS_PER_BIT", "3", "CLOCKS_PER_BIT_must_be_4_or_more"},
	} {
		top := Prefix + c.module
		_, err := toolchain.Verilator.Run(t.Context(), dir, "--lint-only", "-G"+c.parameter+"="+c.value, top+".v")
		assert.ErrorContains(t, err, c.rule)
		_, err = toolchain.Icarus.Run(t.Context(), dir, append([]string{"-g2005", "-s", top, "-P" + top + "." + c.parameter + "=" + c.value}, files...)...)
		assert.ErrorContains(t, err, c.rule)
		script := "read_verilog -defer " + strings.Join(files, " ") + "; " + hierarchy(top, c.parameter+" "+c.value) + " -check"
		_, err = toolchain.Yosys.Run(t.Context(), dir, "-q", "-p", script)
		assert.ErrorContains(t, err, c.rule)
	}
}

// The serial line's first two registers are marked as a synchroniser for Vivado and Quartus.
func TestSynchroniserIsMarked(t *testing.T) {
	source, err := fs.ReadFile(Modules, Prefix+"uart_rx.v")
	require.NoError(t, err)
	assert.Regexp(t, `ASYNC_REG = "TRUE".*SYNCHRONIZER_IDENTIFICATION.*\n +reg unsettled, line;`, string(source))
}
