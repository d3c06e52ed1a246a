package board

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// onLine frames a reply as the bridge does.
func onLine(r Reply) []byte {
	frame := append(slices.Clone(r.Data), r.Tag, r.NextWrite, byte(r.Status))
	frame = binary.LittleEndian.AppendUint32(frame, crc32.Update(replySeed, crc32.IEEETable, frame))
	for _, special := range []byte{escape, Flag} {
		frame = bytes.ReplaceAll(frame, []byte{special}, []byte{escape, special ^ escapedBit})
	}
	return append(frame, Flag)
}

func (d *Decoder) feedAll(line []byte) (replies []Reply) {
	for _, b := range line {
		if reply, intact := d.Feed(b); intact {
			replies = append(replies, reply)
		}
	}
	return replies
}

// After any noise and a flag, a reply arrives whole, and the echo of a request is not taken for one.
func FuzzDecoder(f *testing.F) {
	f.Add([]byte{escape}, []byte{Flag, escape, 0}, byte(Flag))
	f.Add(onLine(Reply{Status: Pong})[:5], []byte{}, byte(1))
	f.Fuzz(func(t *testing.T, noise, data []byte, tag byte) {
		var d Decoder
		d.feedAll(append(slices.Clone(noise), Flag))
		require.Empty(t, d.feedAll(AppendRequest(nil, data, ChannelRead, tag)))
		sent := Reply{Data: append([]byte{}, data...), Tag: tag, NextWrite: ^tag, Status: Refused}
		require.Equal(t, []Reply{sent}, d.feedAll(onLine(sent)))
	})
}
