package stimulus

import (
	"slices"

	"fsngen/table"
)

// AimAtLabels makes half of the frames labelled, mostly with these labels and with TTLs around the threshold.
func (f *Frames) AimAtLabels(labels []uint32, threshold int) {
	f.labels, f.threshold = labels, threshold
}

func (f *Frames) labelled(h *table.Header, payload int) []byte {
	h[table.EthType] = table.Number(oneOf[uint64](f.random, typeMPLS, typeMPLS+1))
	w := frameWriter{f.random, h}
	body := w.mpls(w.junk(payload))
	for entry := range slices.Chunk(body, 4) {
		label, ttl := oneOf(f.random, f.labels...), f.threshold+oneOf(f.random, -1, 0, 0, 0, 1, 1, 2, 60)
		if !w.oneIn(8) {
			entry[0], entry[1], entry[2], entry[3] = byte(label>>12), byte(label>>4), byte(label<<4)|entry[2]&0xf, byte(ttl)
		}
		if entry[2]&1 != 0 {
			break
		}
	}
	tag := oneOf(f.random, nil, nil, bigEndian(typeVLAN<<16|h[table.VLANVID].Lo&0xfff, 4))
	return slices.Concat(w.fields(table.EthDst, table.EthSrc), tag, w.fields(table.EthType), body)
}
