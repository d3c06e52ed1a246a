package synth

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// ECP5 block RAM takes 5.8 ns from clock to output, and 1.0 ns through its own output register, which
// Yosys never uses. This pass moves the flip-flops that follow a RAM into that register. Where LUTs
// lie between, as when they choose among the blocks of a deep memory, their other inputs get a flip-flop.

const blockRAMCell, lutCell, flipFlopCell = "DP16KD", "LUT4", "TRELLIS_FF"

var lutInputs = []string{"A", "B", "C", "D"}

// readPath is some block RAMs and everything that their outputs reach within a clock.
type readPath struct {
	rams, luts, flipFlops []string
	nets                  map[bit]bool
	// open says that an output reaches something other than a LUT or a flip-flop's data.
	open bool
}

type retimer struct {
	*flatModule
	readers map[bit][]string
	drivers map[bit]string
	// fromRAM marks the nets that depend on a RAM's output within a clock.
	fromRAM map[bit]bool
	// chosen says which RAMs may be changed.
	chosen func(name string) bool
	// globalReset says that the design drives the chip's global set and reset.
	globalReset bool
}

// useOutputRegisters returns the flip-flops saved.
func (r *retimer) useOutputRegisters() int {
	before := len(r.Cells)
	renamed := map[bit]bit{}
	for _, path := range slices.DeleteFunc(r.readPaths(), func(path *readPath) bool { return !r.movable(path) }) {
		r.move(path, renamed)
	}
	r.eachBit(func(net *bit) { *net = cmp.Or(renamed[*net], *net) })
	return before - len(r.Cells)
}

func newRetimer(module *flatModule, chosen func(string) bool, globalReset bool) *retimer {
	r := &retimer{
		flatModule: module, chosen: chosen, globalReset: globalReset,
		readers: map[bit][]string{}, drivers: map[bit]string{}, fromRAM: map[bit]bool{},
	}
	for name, c := range r.Cells {
		for _, net := range c.inputs() {
			r.readers[net] = append(r.readers[net], name)
		}
		for _, net := range c.outputs() {
			r.drivers[net] = name
		}
	}
	for _, port := range r.Ports {
		for _, net := range port.Bits {
			r.readers[net] = append(r.readers[net], "")
		}
	}
	for _, c := range r.Cells {
		if c.Type == blockRAMCell {
			r.markOutputs(c)
		}
	}
	return r
}

// portIsRead says whether anything reads the outputs of a RAM's port, A or B.
func (r *retimer) portIsRead(ram *cell, port string) bool {
	for pin := range ram.Connections {
		if net := ram.pin(pin, low); strings.HasPrefix(pin, "DO"+port) && !net.constant() && len(r.readers[net]) > 0 {
			return true
		}
	}
	return false
}

func (r *retimer) markOutputs(c *cell) {
	for _, net := range c.outputs() {
		if r.fromRAM[net] {
			continue
		}
		r.fromRAM[net] = true
		for _, name := range r.readers[net] {
			if reader := r.Cells[name]; reader != nil && reader.Type == lutCell {
				r.markOutputs(reader)
			}
		}
	}
}

func (r *retimer) readPaths() (paths []*readPath) {
	seen := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(r.Cells)) {
		if r.Cells[name].Type == blockRAMCell && !seen[name] {
			path := &readPath{nets: map[bit]bool{}}
			r.extend(path, name, seen)
			slices.Sort(path.luts)
			slices.Sort(path.flipFlops)
			paths = append(paths, path)
		}
	}
	return paths
}

// extend adds a RAM or a LUT to the path, with all that it is joined to.
func (r *retimer) extend(path *readPath, name string, seen map[string]bool) {
	if seen[name] {
		return
	}
	seen[name] = true
	c := r.Cells[name]
	if c.Type == blockRAMCell {
		path.rams = append(path.rams, name)
	} else {
		path.luts = append(path.luts, name)
		for _, net := range c.inputs() {
			if r.fromRAM[net] {
				r.extend(path, r.drivers[net], seen)
			}
		}
	}
	for _, net := range c.outputs() {
		path.nets[net] = true
		for _, next := range r.readers[net] {
			switch reader := r.Cells[next]; {
			case reader != nil && reader.Type == lutCell:
				r.extend(path, next, seen)
			case reader != nil && reader.Type == flipFlopCell && reader.pin("DI", low) == net:
				path.flipFlops = append(path.flipFlops, next)
			default:
				path.open = true
			}
		}
	}
}

// movable says whether the path ends in one plain register that its RAMs can take over.
func (r *retimer) movable(path *readPath) bool {
	if path.open || len(path.flipFlops) == 0 {
		return false
	}
	first := r.Cells[path.flipFlops[0]]
	clock, enable := first.pin("CLK", low), first.enable()
	for _, name := range path.flipFlops {
		c := r.Cells[name]
		if !r.plainFlipFlop(c) || c.pin("CLK", low) != clock || c.enable() != enable || r.startsHigh(path, c.pin("DI", low), map[bit]bool{}) {
			return false
		}
	}
	for _, name := range path.rams {
		if !r.chosen(name) || !r.canRegister(r.Cells[name], first) {
			return false
		}
	}
	return !path.nets[enable]
}

// enable returns a flip-flop's clock enable. The pin counts only if a parameter selects it.
func (c *cell) enable() bit {
	if c.setting("CEMUX", "1") == "1" {
		return high
	}
	return c.pin("CE", high)
}

// plainFlipFlop says that a flip-flop starts at 0, has no reset or inverted input, and is not pinned by the user.
func (r *retimer) plainFlipFlop(c *cell) bool {
	return c.straight("CLK") && c.straight("LSR") && c.pin("LSR", low) == low &&
		c.setting("REGSET", "RESET") == "RESET" && c.setting("LSRMODE", "LSR") == "LSR" &&
		slices.Contains([]string{"1", "CE"}, c.setting("CEMUX", "1")) &&
		!r.resetGlobally(c) && c.Attributes["keep"] == nil && c.Attributes["BEL"] == nil
}

func (r *retimer) resetGlobally(c *cell) bool {
	return r.globalReset && c.setting("GSR", "ENABLED") != "DISABLED"
}

// canRegister says that a RAM uses neither reset nor register, and runs on the register's clock.
func (r *retimer) canRegister(ram, register *cell) bool {
	for _, port := range ramPorts {
		own := ram.pin("CLK"+port, low)
		if own != register.pin("CLK", low) && !own.constant() || ram.pin("RST"+port, low) != low ||
			!ram.straight("CLK"+port) || !ram.straight("RST"+port) || !ram.straight("OCE"+port) {
			return false
		}
		// Whether the output register loads while its port is disabled is not documented, so nothing may depend on it.
		governing := port
		if ram.number("DATA_WIDTH_B") == 36 {
			governing = "B"
		}
		inStep := ram.straight("CE"+governing) && loadsOnlyWhile(register, ram.pin("CE"+governing, high))
		if r.portIsRead(ram, port) && !inStep {
			return false
		}
	}
	return !ram.registered() && !r.resetGlobally(ram)
}

// loadsOnlyWhile says that a flip-flop is enabled only when a RAM's port is. The netlist cannot show that
// for the queues in a core, whose advance implies their refill, so they are known by their source file.
func loadsOnlyWhile(register *cell, portEnable bit) bool {
	source, _ := register.Attributes["src"].(string)
	return portEnable == high || portEnable == register.enable() || strings.Contains(source, "_fifo_store.v:")
}

// startsHigh says whether a net would be 1 at power-up after the move, when all registers before it are 0.
// The flip-flop that it replaces starts at 0.
func (r *retimer) startsHigh(path *readPath, net bit, known map[bit]bool) bool {
	driver := r.Cells[r.drivers[net]]
	if !path.nets[net] || driver.Type != lutCell {
		return net == high
	}
	if _, seen := known[net]; !seen {
		known[net] = true // a loop of LUTs has no value to rely on
		row := 0
		for i, port := range lutInputs {
			if r.startsHigh(path, driver.pin(port, low), known) {
				row |= 1 << i
			}
		}
		known[net] = driver.number("INIT")>>row&1 == 1
	}
	return known[net]
}

func (r *retimer) move(path *readPath, renamed map[bit]bit) {
	pattern := r.Cells[path.flipFlops[0]]
	for _, name := range path.rams {
		// A 36-bit read uses the outputs of both ports.
		for _, port := range ramPorts {
			c := r.Cells[name]
			c.Parameters["REGMODE_"+port] = "OUTREG"
			c.Connections["OCE"+port], c.Directions["OCE"+port] = []bit{pattern.enable()}, "input"
		}
	}
	delayed := map[bit]bit{}
	for _, name := range path.luts {
		for _, port := range lutInputs {
			c := r.Cells[name]
			if net := c.pin(port, low); !net.constant() && !path.nets[net] {
				if delayed[net] == "" {
					delayed[net] = r.copyFlipFlop(pattern, net, "ram_select")
				}
				c.Connections[port] = []bit{delayed[net]}
			}
		}
	}
	for _, name := range path.flipFlops {
		renamed[r.Cells[name].pin("Q", low)] = r.Cells[name].pin("DI", low)
		delete(r.Cells, name)
	}
}
