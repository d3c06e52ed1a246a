package synth

// An ECP5 block RAM's write mode says only what a port's own outputs show after that port writes. Yosys leaves
// READBEFOREWRITE on narrow RAMs that have no use for it, and that mode allows a slower clock than NORMAL.

const normalMode, readBeforeWriteMode = "NORMAL", "READBEFOREWRITE"

var ramPorts = []string{"A", "B"}

// useNormalWrites sets NORMAL on each port where the mode cannot show: one that never writes, or whose outputs nothing reads.
func (r *retimer) useNormalWrites(ram *cell) {
	for _, port := range ramPorts {
		neverWrites := ram.pin("WE"+port, low) == low && ram.straight("WE"+port)
		// With a 36-bit read, port A's outputs carry half of what port B reads.
		lent := port == "A" && ram.number("DATA_WIDTH_B") == 36
		if ram.setting("WRITEMODE_"+port, normalMode) == readBeforeWriteMode && (neverWrites || lent || !r.portIsRead(ram, port)) {
			ram.Parameters["WRITEMODE_"+port] = normalMode
		}
	}
}

func (c *cell) readsBeforeWriting() bool {
	return c.setting("WRITEMODE_A", "") == readBeforeWriteMode || c.setting("WRITEMODE_B", "") == readBeforeWriteMode
}

func (c *cell) registered() bool {
	return c.setting("REGMODE_A", "") == "OUTREG" || c.setting("REGMODE_B", "") == "OUTREG"
}
