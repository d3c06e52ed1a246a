package board

import (
	"encoding/binary"
	"hash/crc32"
)

// DefaultBaud is a rate that every USB serial bridge offers.
const DefaultBaud = 115200

// MinClocksPerBit is the fastest line that the bridge can follow, and then only in simulation.
const MinClocksPerBit = 4

// BitsPerByte counts the start and stop bits.
const BitsPerByte = 10

// Flag ends a frame. Further flags are ignored, so they also serve as padding.
const Flag = 0x7e

const (
	escape     = 0x7d
	escapedBit = 0x20
	checkBytes = 4
	// Each direction starts its CRC differently, so that an echo is never taken for a frame.
	requestSeed = 0x46534e51
	replySeed   = 0x46534e52
	// trailerBytes follow a reply's data: tag, next write, status.
	trailerBytes = 3
)

// ReplyOverhead is the length on the line of a reply with no data and no escapes.
const ReplyOverhead = trailerBytes + checkBytes + 1

// The channels that every bridge has. The design's streams follow them.
const (
	ChannelPing = iota
	ChannelWrite
	ChannelRead
	firstStreamChannel
)

// ChannelBurst takes many writes at once, on a bridge that answers HelloChannel.
const ChannelBurst = 255

// Status says what became of a request.
type Status byte

// The statuses, as fsngen_bridge.v sends them.
const (
	Done       Status = 0
	Refused    Status = 1
	Unanswered Status = 2
	OutOfOrder Status = 4
	Pong       Status = 8
)

// AppendRequest appends a request as it goes on the line.
func AppendRequest(line, payload []byte, channel, tag byte) []byte {
	frame := append(append([]byte(nil), payload...), channel, tag)
	for _, b := range binary.LittleEndian.AppendUint32(frame, crc32.Update(requestSeed, crc32.IEEETable, frame)) {
		if b == Flag || b == escape {
			line, b = append(line, escape), b^escapedBit
		}
		line = append(line, b)
	}
	return append(line, Flag)
}

// RequestBytes is the length on the line of a request with no escapes.
func RequestBytes(payloadBytes int) int { return payloadBytes + 2 + checkBytes + 1 }

// Reply is the bridge's answer to one request.
type Reply struct {
	Data []byte
	// Tag is the request's; NextWrite is the tag that a write must carry to be carried out.
	Tag, NextWrite byte
	Status         Status
}

// Decoder finds the intact replies in the bytes from a bridge.
type Decoder struct {
	frame   []byte
	escaped bool
}

// Feed takes the next byte, and returns the reply that it completes, if any.
func (d *Decoder) Feed(b byte) (Reply, bool) {
	frame, escaped := d.frame, d.escaped
	d.escaped = b == escape
	switch {
	case b == Flag:
		d.frame = nil
		return parseReply(frame)
	case b == escape:
	case escaped:
		d.frame = append(frame, b^escapedBit)
	default:
		d.frame = append(frame, b)
	}
	return Reply{}, false
}

func parseReply(frame []byte) (Reply, bool) {
	end := len(frame) - checkBytes
	if end < trailerBytes || crc32.Update(replySeed, crc32.IEEETable, frame[:end]) != binary.LittleEndian.Uint32(frame[end:]) {
		return Reply{}, false
	}
	trailer := frame[end-trailerBytes:]
	return Reply{Data: frame[:end-trailerBytes], Tag: trailer[0], NextWrite: trailer[1], Status: Status(trailer[2])}, true
}
