package device

import (
	"encoding/binary"
	"hash/crc32"

	"fsngen/hdlgen"
	"fsngen/internal/compile/frozen"
	"fsngen/internal/compile/memory"
)

// freezer turns a design's contents into bytes and back.
type freezer struct{ codec *frozen.Codec[contents] }

func newFreezer(design *hdlgen.Design) freezer {
	shared := []any{design}
	for _, m := range design.Memories() {
		shared = append(shared, m.Spec)
	}
	for _, kind := range kindsIn(design) {
		shared = append(shared, kind.layouts(design)...)
	}
	return freezer{frozen.New[contents](shared...)}
}

func (f freezer) freeze(c *contents) []byte { return f.codec.Freeze(c) }

func (f freezer) thaw(bytes []byte) (*contents, error) {
	c, err := f.codec.Thaw(bytes)
	if err == nil && c.actions.Table != nil {
		c.actions.UseGroups(c.groupSlot)
	}
	return c, err
}

// wordSum is a checksum of every word that the copy says the hardware holds.
func (c *contents) wordSum() (sum uint32) {
	var writes []hdlgen.BusWrite
	c.load(func(w memory.Write) {
		if writes = c.design.Bus.AppendWrite(writes, w); len(writes) >= 1024 {
			sum, writes = addWrites(sum, nil, writes), writes[:0]
		}
	})
	return addWrites(sum, nil, writes)
}

// addWrites adds some bytes and then writes to a checksum.
func addWrites(sum uint32, bytes []byte, writes []hdlgen.BusWrite) uint32 {
	for _, w := range writes {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(w.Address)<<32|uint64(w.Data))
	}
	return crc32.Update(sum, crc32.IEEETable, bytes)
}
