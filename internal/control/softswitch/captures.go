package softswitch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"fsngen/internal/control/capture"
)

// captures plays one file into a port, and records what leaves it in another. Either may be absent.
type captures struct {
	in, out *os.File
	after   time.Duration
	reader  *capture.Reader
	writer  *pcapgo.Writer
	// started says that out is worth keeping.
	started bool
}

func openCaptures(settings string) (_ Link, err error) {
	c := &captures{}
	defer func() {
		if err != nil {
			c.Close()
		}
	}()
	for setting := range strings.SplitSeq(settings, ",") {
		switch key, value, _ := strings.Cut(setting, "="); {
		case key == "in" && c.in == nil:
			if c.in, err = os.Open(value); err == nil {
				c.reader, err = capture.NewReader(c.in, value)
			}
		case key == "out" && c.out == nil:
			err = c.create(value)
		case key == "after":
			c.after, err = time.ParseDuration(value)
		default:
			err = fmt.Errorf("%q is unknown or comes twice; write pcap:in=FILE,out=FILE,after=2s, or part of that", setting)
		}
		if err != nil {
			return nil, err
		}
	}
	return c, nil
}

func (c *captures) create(path string) (err error) {
	c.out, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists; remove it, or name another file", path)
	} else if err != nil {
		return err
	}
	// Unbuffered, so that the file can be read while the switch runs.
	c.writer = pcapgo.NewWriterNanos(c.out)
	return c.writer.WriteFileHeader(longestFrame, layers.LinkTypeEthernet)
}

func (*captures) startsUp() bool { return true }

func (c *captures) Close() (err error) {
	if c.in != nil {
		c.in.Close()
	}
	if c.out != nil {
		if err = c.out.Close(); !c.started {
			err = os.Remove(c.out.Name()) // or it would be in the way of the next try
		}
	}
	return err
}

func (c *captures) carry(ctx context.Context, p *port) error {
	c.started = true
	ctx, cancel := context.WithCancel(ctx)
	var playing sync.WaitGroup
	defer playing.Wait()
	defer cancel()
	if c.in != nil {
		context.AfterFunc(ctx, func() { c.in.Close() }) // it may be a pipe, and wait for ever
		playing.Go(func() { c.play(ctx, p) })
	}
	err := p.drain(ctx, c.record)
	for err == nil && len(p.output) > 0 {
		err = p.deliver(<-p.output, c.record)
	}
	return err
}

func (c *captures) play(ctx context.Context, p *port) {
	sleep(ctx, c.after)
	for {
		record, err := c.reader.Next()
		switch {
		case ctx.Err() != nil:
			return
		case errors.Is(err, io.EOF):
			p.owner.log("port %d has played all of %s", p.number, c.in.Name())
			return
		case err != nil:
			p.owner.log("port %d has stopped playing: %v", p.number, err)
			return
		}
		p.receive(record.Data)
	}
}

func (c *captures) record(frame []byte) error {
	if c.writer == nil {
		return nil
	}
	return c.writer.WritePacket(gopacket.CaptureInfo{Timestamp: time.Now(), CaptureLength: len(frame), Length: len(frame)}, frame)
}
