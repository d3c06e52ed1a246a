package synth

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func testCell(kind string, inputs, outputs map[string]bit) *cell {
	c := &cell{Type: kind, Parameters: map[string]any{}, Directions: map[string]string{}, Connections: map[string][]bit{}}
	for direction, pins := range map[string]map[string]bit{"input": inputs, "output": outputs} {
		for pin, net := range pins {
			c.Directions[pin], c.Connections[pin] = direction, []bit{net}
		}
	}
	return c
}

// twoRows is two RAMs, a LUT that chooses between them by net 5, and a register with enable 6.
func twoRows() *flatModule {
	type pins = map[string]bit
	module := &flatModule{
		Ports: map[string]*signal{"out": {Direction: "output", Bits: []bit{"13"}}},
		Nets:  map[string]*signal{},
		Cells: map[string]*cell{
			"upper":    testCell(blockRAMCell, pins{"CLKA": "2", "CLKB": "2"}, pins{"DOB0": "10"}),
			"lower":    testCell(blockRAMCell, pins{"CLKA": "2", "CLKB": "2"}, pins{"DOB0": "11"}),
			"choice":   testCell(lutCell, pins{"A": low, "B": "10", "C": "11", "D": "5"}, pins{"Z": "12"}),
			"register": testCell(flipFlopCell, pins{"CLK": "2", "CE": "6", "LSR": low, "DI": "12"}, pins{"Q": "13"}),
		},
	}
	module.Cells["register"].Parameters["CEMUX"] = "CE"
	module.Cells["choice"].Parameters["INIT"] = "1111000011001100"
	return module
}

// The register moves into both RAMs with its enable, and the choice between them is delayed to match.
func TestARegisterMovesAcrossTheChoiceOfRow(t *testing.T) {
	module := twoRows()
	assert.Zero(t, newRetimer(module, everyRAM, false).useOutputRegisters())
	assert.NotContains(t, module.Cells, "register")
	assert.Equal(t, []bit{"12"}, module.Ports["out"].Bits)
	for _, name := range []string{"upper", "lower"} {
		assert.Equal(t, "OUTREG", module.Cells[name].setting("REGMODE_B", ""))
		assert.Equal(t, bit("6"), module.Cells[name].pin("OCEB", low))
	}
	added := module.Cells["ram_select_14_ff"]
	require.NotNil(t, added)
	assert.Equal(t, map[string][]bit{"CLK": {"2"}, "CE": {"6"}, "LSR": {low}, "DI": {"5"}, "Q": {"14"}}, added.Connections)
	assert.Equal(t, bit("14"), module.Cells["choice"].pin("D", low))
}

// Whatever the RAM's register could not do leaves the netlist as it was.
func TestOtherRegistersStay(t *testing.T) {
	connect := func(name, pin string, net bit) func(*flatModule) {
		return func(m *flatModule) {
			m.Cells[name].Connections[pin], m.Cells[name].Directions[pin] = []bit{net}, "input"
		}
	}
	for name, change := range map[string]func(*flatModule){
		"a reset":                  connect("register", "LSR", "7"),
		"another clock":            connect("register", "CLK", "3"),
		"a write on another clock": connect("lower", "CLKA", "3"),
		"an enable from a RAM":     connect("register", "CE", "10"),
		"a RAM with a reset":       connect("lower", "RSTB", "7"),
		"a RAM that can pause":     connect("lower", "CEB", "7"),
		"a first output of 1":      func(m *flatModule) { m.Cells["choice"].Parameters["INIT"] = "0000111100110011" },
		"a register to keep":       func(m *flatModule) { m.Cells["register"].Attributes = map[string]any{"keep": "1"} },
		"a reader of unknown kind": func(m *flatModule) { m.Cells["box"] = &cell{Type: "box", Connections: map[string][]bit{"P": {"10"}}} },
		"an inverted enable":       func(m *flatModule) { m.Cells["register"].Parameters["CEMUX"] = "INV" },
		"a first value of 1":       func(m *flatModule) { m.Cells["register"].Parameters["REGSET"] = "SET" },
		"an output read early":     func(m *flatModule) { m.Ports["early"] = &signal{Direction: "output", Bits: []bit{"11"}} },
		"two enables": func(m *flatModule) {
			m.Cells["other"] = testCell(flipFlopCell, map[string]bit{"CLK": "2", "DI": "10"}, map[string]bit{"Q": "20"})
		},
	} {
		module, untouched := twoRows(), twoRows()
		change(module)
		change(untouched)
		newRetimer(module, everyRAM, false).useOutputRegisters()
		assert.Equal(t, untouched, module, name)
	}
}

// An enable pin that the flip-flop ignores is ignored by the RAM too, and a global reset keeps the flip-flop.
func TestWhatPinsDoNotShow(t *testing.T) {
	module := twoRows()
	module.Cells["register"].Parameters["CEMUX"] = "1 "
	newRetimer(module, everyRAM, true).useOutputRegisters()
	assert.Contains(t, module.Cells, "register")
	newRetimer(module, everyRAM, false).useOutputRegisters()
	assert.Equal(t, high, module.Cells["upper"].pin("OCEB", low))
}
