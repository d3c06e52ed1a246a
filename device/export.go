package device

import (
	"bytes"
	"fmt"
)

// Text lists the recorded writes, an address and its data a line, in hexadecimal.
func (r *Recorder) Text() []byte {
	var text bytes.Buffer
	for _, w := range r.Writes {
		fmt.Fprintf(&text, "0x%08x 0x%08x\n", w.Address, w.Data)
	}
	return text.Bytes()
}

// C gives the recorded writes as an array that NAME_replay, in the design's header, can make.
func (r *Recorder) C() []byte {
	var text bytes.Buffer
	fmt.Fprintf(&text, "/* Bus writes for design 0x%08x: {byte offset, data}. */\n#include <stdint.h>\n\n", r.Design.Bus.Identity)
	fmt.Fprintf(&text, "static const uint32_t %s_write_count = %d;\nstatic const uint32_t %[1]s_writes[][2] = {\n", r.Design.Name, len(r.Writes))
	for _, w := range r.Writes {
		fmt.Fprintf(&text, "    {0x%08xu, 0x%08xu},\n", w.Address, w.Data)
	}
	text.WriteString("    {0, 0} /* not a write; C has no empty arrays */\n};\n")
	return text.Bytes()
}
