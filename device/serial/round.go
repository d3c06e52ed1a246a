package serial

import (
	"fmt"
	"time"

	"fsngen/internal/fpga/board"
)

const (
	// maxBatch keeps the tags of a round distinct.
	maxBatch = 255
	// maxRoundBytes fits a terminal's buffer, so that no reply is lost while requests are written.
	maxRoundBytes = 3500
	// escapeSlack is room for a reply to grow by escapes.
	escapeSlack = 3
	// maxFruitlessRounds in a row mean that the line is too noisy to use.
	maxFruitlessRounds = 200

	pollInterval = 10 * time.Millisecond
	// firstPatience is how long a ping may take, beyond its time on the line, before another follows.
	firstPatience = 25 * time.Millisecond
	maxPatience   = 200 * time.Millisecond
	// silenceLimit without one intact reply means that no bridge is listening.
	silenceLimit = 5 * time.Second
)

// request is one access to a channel of the bridge.
type request struct {
	channel int
	payload []byte
	// answerBytes and clocks say how long the bridge will be busy with it.
	answerBytes, clocks int
	// deafBytes pass unheard after it.
	deafBytes int
}

// busyBytes is how many bytes must pass on the line before the bridge can take another request.
func (r request) busyBytes() int {
	const clocksPerByte = board.MinClocksPerBit * board.BitsPerByte
	return r.deafBytes + r.clocks/clocksPerByte + r.answerBytes + board.ReplyOverhead + escapeSlack
}

func (r request) lineBytes() int { return board.RequestBytes(len(r.payload)) }

// roundBytes is its share of a round, with padding.
func (r request) roundBytes() int { return max(r.lineBytes()+r.deafBytes, r.busyBytes()) }

// fitting returns how many of count requests go into the next round.
func (p *Port) fitting(count int, at func(int) request) int {
	count, bytes := min(count, p.batch), 0
	for i := range count {
		r := at(i)
		if bytes += r.roundBytes(); bytes > maxRoundBytes {
			return max(i, 1)
		}
	}
	return count
}

// padded is bytes for the line, padded so that no request finds the bridge busy.
type padded struct {
	bytes      []byte
	busy, deaf int
}

func (b *padded) add(r request, tag byte) {
	// The first request opens with a flag too, which ends any stray bytes before it.
	for range max(b.busy-r.lineBytes(), b.deaf, 1-len(b.bytes)) {
		b.bytes = append(b.bytes, board.Flag)
	}
	b.bytes, b.busy, b.deaf = board.AppendRequest(b.bytes, r.payload, byte(r.channel), tag), r.busyBytes(), r.deafBytes
}

// round sends requests back to back, tagged from firstTag, and returns the replies that arrive.
// A ping ends it. The line keeps order, so once that is answered nothing earlier is under way.
func (p *Port) round(requests []request, firstTag byte) ([]board.Reply, error) {
	if p.broken != nil {
		return nil, p.broken
	}
	var out padded
	for i, r := range requests {
		out.add(r, firstTag+byte(i))
	}
	p.pingTag++
	var replies []board.Reply
	replies, p.broken = p.sendUntilPong(out)
	return replies, p.broken
}

func (p *Port) sendUntilPong(out padded) ([]board.Reply, error) {
	var replies []board.Reply
	deadline := time.Now().Add(p.lineTime(len(out.bytes)) + silenceLimit)
	for patience := firstPatience; time.Now().Before(deadline); patience = min(2*patience, maxPatience) {
		out.add(request{channel: board.ChannelPing}, p.pingTag)
		if p.batch < maxBatch || patience > firstPatience {
			// On a line that loses frames, a spare ping is cheaper than a wait.
			out.add(request{channel: board.ChannelPing}, p.pingTag)
		}
		p.sent += len(out.bytes)
		if _, err := p.line.Write(out.bytes); err != nil {
			return nil, p.lost(err)
		}
		heard, ended, err := p.listen(p.lineTime(len(out.bytes)+out.busy) + patience)
		if replies = append(replies, heard...); ended || err != nil {
			return replies, err
		}
		if len(heard) > 0 {
			deadline = time.Now().Add(silenceLimit)
		}
		out = padded{}
	}
	return nil, fmt.Errorf("nothing answers on %s at %d baud; check the port, that the board has been flashed, and that --baud is the bitstream's", p.path, p.baud)
}

// listen gathers replies until this round's ping is answered, or none has come for a while.
func (p *Port) listen(patience time.Duration) (replies []board.Reply, ended bool, err error) {
	buffer := make([]byte, 4096)
	for last := time.Now(); !ended && time.Since(last) < patience; {
		if err := p.ctx.Err(); err != nil {
			return nil, false, err
		}
		n, err := p.line.Read(buffer)
		if err != nil {
			return nil, false, p.lost(err)
		}
		for _, b := range buffer[:n] {
			switch reply, intact := p.decoder.Feed(b); {
			case !intact:
			case reply.Status != board.Pong:
				replies, last = append(replies, reply), time.Now()
			case reply.Tag == p.pingTag:
				p.nextWrite, ended = reply.NextWrite, true
			}
		}
	}
	return replies, ended, nil
}

func (p *Port) lineTime(bytes int) time.Duration {
	return time.Duration(bytes*board.BitsPerByte) * time.Second / time.Duration(p.baud)
}

// account notes how a round went, and fails once too many in a row have achieved nothing.
func (p *Port) account(sent, done int, fruitless *int) error {
	p.retries += sent - done
	if done == sent {
		p.batch = min(2*p.batch, maxBatch)
	} else {
		p.batch = min(max(done+done/2, 4), maxBatch-1)
	}
	if *fruitless++; done > 0 {
		*fruitless = 0
	}
	if *fruitless >= maxFruitlessRounds {
		return fmt.Errorf("%s lost the same request %d times; check the cable, or build for a lower --baud", p.path, *fruitless)
	}
	return nil
}

func (p *Port) lost(err error) error {
	return fmt.Errorf("lost the connection to %s: %w", p.path, err)
}
