package device

import (
	"bytes"
	"encoding/gob"
	"fmt"
	"hash/crc32"
	"os"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
)

// history is the saved state of earlier releases: how the tables came to be as they are. Such files
// are read, and never written or removed.
type history struct {
	// Base is the tables that were last loaded whole, or nil for the boot tables.
	Base  *snapshot
	Steps []step
}

func historySum(encoded []byte) string {
	return fmt.Sprintf("\ncrc32 %08x", crc32.ChecksumIEEE(encoded))
}

// openHistory returns the contents, or else errOtherPlacement and the tables.
func openHistory(design *hdlgen.Design, path string, stamp uint32) (*contents, *snapshot, error) {
	encoded, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	// The first releases wrote no checksum. One that is wrong stays on, and is found left over.
	end := max(len(encoded)-len(historySum(nil)), 0)
	summed := string(encoded[end:]) == historySum(encoded[:end])
	if summed {
		encoded = encoded[:end]
	}
	var h history
	if rest := bytes.NewReader(encoded); gob.NewDecoder(rest).Decode(&h) != nil || rest.Len() > 0 {
		return nil, nil, errDamaged
	}
	var c *contents
	var replayed uint32
	err = withoutPanic(func() (err error) {
		c, replayed, err = h.replay(design)
		return err
	})
	switch {
	case err != nil:
		return nil, nil, err
	case replayed == stamp:
		return c, nil, nil
	case summed:
		return nil, new(c.snapshot()), errOtherPlacement
	}
	return nil, nil, errDamaged
}

// replay also works out the history's stamp, which sums its bus writes.
func (h history) replay(design *hdlgen.Design) (c *contents, stamp uint32, err error) {
	base := h.Base
	if base == nil {
		base = &snapshot{}
		if err := base.readBoot(design); err != nil {
			return nil, 0, err
		}
	}
	if c, err = newContents(design, base); err != nil {
		return nil, 0, err
	}
	sum := design.Bus.Identity
	if h.Base != nil {
		var writes []hdlgen.BusWrite
		c.load(func(w memory.Write) { writes = design.Bus.AppendWrite(writes, w) })
		sum = addWrites(sum, []byte{0}, writes)
	}
	for _, s := range h.Steps {
		writes, err := c.plan(s)
		if err != nil {
			return nil, 0, err
		}
		if s.Lines != nil {
			sum++
		}
		sum = addWrites(sum, []byte{0}, writes)
	}
	return c, max(sum, exportMark+1), nil
}
