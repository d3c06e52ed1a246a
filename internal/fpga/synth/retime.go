package synth

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"fsngen/constraints"
)

// Retiming says what became of a netlist's ECP5 block RAMs.
type Retiming struct {
	BlockRAMs int `json:"block_rams"`
	// Unregistered names the RAMs that still do not use their output register.
	Unregistered []string `json:"unregistered"`
	// ReadBeforeWrite names those that keep that slower write mode.
	ReadBeforeWrite []string `json:"read_before_write"`
	FlipFlopsSaved  int      `json:"flip_flops_saved"`
	// LimitMHz is the fastest clock for the slowest of the RAMs, at speed grade 6.
	LimitMHz float64 `json:"limit_mhz"`
}

// Retime gives the ECP5 block RAMs in a Yosys JSON netlist their output register and the NORMAL write mode, wherever
// that changes no behaviour. If within is not empty, it touches only the RAMs under that instance.
// The result is nil if there is an error.
func Retime(text []byte, within string) ([]byte, Retiming, error) {
	done := Retiming{Unregistered: []string{}, ReadBeforeWrite: []string{}}
	n, err := parseNetlist(text)
	if err != nil {
		return nil, done, fmt.Errorf("not a Yosys JSON netlist (%w); write one with synth_ecp5 -json FILE", err)
	}
	chosen := func(name string) bool { return within == "" || strings.HasPrefix(name, within+".") }
	globalReset, mapped, found := false, false, false
	for _, module := range n.modules {
		for name, c := range module.Cells {
			globalReset = globalReset || c.Type == "GSR" || c.Type == "SGSR"
			mapped = mapped || c.Type == flipFlopCell || c.Type == lutCell || c.Type == blockRAMCell
			found = found || c.Type == blockRAMCell && chosen(name)
		}
	}
	switch {
	case !mapped:
		return nil, done, errors.New("the netlist has no ECP5 cells; give the one that synth_ecp5 -json writes, before nextpnr")
	case !found && within != "":
		return nil, done, fmt.Errorf("the netlist has no block RAM under an instance named %q; give its path from the top module, such as router.core, or leave out --within", within)
	}
	for _, name := range slices.Sorted(maps.Keys(n.modules)) {
		done.add(n.modules[name], chosen, globalReset)
	}
	// Every size of ECP5 has the same limits.
	target, _ := constraints.Find(constraints.DefaultBoard)
	done.LimitMHz = Options{Board: target, Core: true}.ceiling(done.use()).mhz
	text, err = n.encode()
	return text, done, err
}

// add retimes the chosen RAMs of one module, and counts all of its RAMs.
func (done *Retiming) add(module *flatModule, chosen func(name string) bool, globalReset bool) {
	var rams []string
	for name, c := range module.Cells {
		if c.Type == blockRAMCell {
			rams = append(rams, name)
		}
	}
	if len(rams) == 0 {
		return
	}
	slices.Sort(rams)
	r := newRetimer(module, chosen, globalReset)
	for _, name := range rams {
		if chosen(name) {
			r.useNormalWrites(r.Cells[name])
		}
	}
	done.FlipFlopsSaved += r.useOutputRegisters()
	done.BlockRAMs += len(rams)
	for _, name := range rams {
		if !r.Cells[name].registered() {
			done.Unregistered = append(done.Unregistered, name)
		}
		if r.Cells[name].readsBeforeWriting() {
			done.ReadBeforeWrite = append(done.ReadBeforeWrite, name)
		}
	}
}

func (done *Retiming) use() ramUse { return ramUse{done.BlockRAMs > 0, len(done.ReadBeforeWrite) > 0} }

func everyRAM(string) bool { return true }
