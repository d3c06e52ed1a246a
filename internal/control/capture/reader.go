// Package capture runs packet captures through a simulated switch, to a capture for each port.
package capture

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

const (
	gzipMagic   = "\x1f\x8b"
	pcapngMagic = "\x0a\x0d\x0d\x0a"
	// longestRecord is libpcap's limit. It stands in for a file's own, which many writers exceed.
	longestRecord = 262144
	// longestStretch bounds a pcapng frame with the blocks before it, since pcapgo believes any length.
	longestStretch = 64 << 20
)

// Record is one frame of a capture.
type Record struct {
	Time time.Time
	Data []byte
	// Cut says that the capture holds only the start of the frame.
	Cut bool
}

// Reader reads Ethernet frames, one at a time.
type Reader struct {
	name   string
	source gopacket.PacketDataSource
	// link is the whole file's, unless each record names its own.
	link  layers.LinkType
	count int
	// stretch is what a pcapng file may still give before the next frame ends.
	stretch io.LimitedReader
}

// NewReader tells pcap from pcapng by content; either may be packed with gzip. Messages call it name.
func NewReader(from io.Reader, name string) (*Reader, error) {
	r := &Reader{name: name}
	if err := guarded(func() error { return r.open(bufio.NewReader(from)) }); err != nil {
		return nil, fmt.Errorf("%s is not a pcap or pcapng capture (%w); name one that tcpdump or Wireshark wrote", name, err)
	}
	return r, nil
}

func (r *Reader) open(in *bufio.Reader) (err error) {
	if magic, _ := in.Peek(len(gzipMagic)); string(magic) == gzipMagic {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return err
		}
		in = bufio.NewReader(unpacked)
	}
	if magic, _ := in.Peek(len(pcapngMagic)); string(magic) == pcapngMagic {
		r.stretch = io.LimitedReader{R: in, N: longestStretch}
		r.source, err = pcapgo.NewNgReader(&r.stretch, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		return err
	}
	classic, err := pcapgo.NewReader(in)
	if err == nil {
		classic.SetSnaplen(longestRecord)
		r.source, r.link = classic, classic.LinkType()
	}
	return err
}

// Next returns the next frame, or io.EOF after the last.
func (r *Reader) Next() (Record, error) {
	var data []byte
	var info gopacket.CaptureInfo
	r.stretch.N = longestStretch
	err := guarded(func() (err error) {
		data, info, err = r.source.ReadPacketData()
		return err
	})
	if err != nil && r.stretch.N == 0 {
		return Record{}, fmt.Errorf("%s: frame %d, with the blocks before it, takes more than %d MiB; save the capture again as pcap",
			r.name, r.count+1, longestStretch>>20)
	}
	// pcapgo also gives io.EOF for a file that ends just after a record's header.
	if errors.Is(err, io.EOF) && info.CaptureLength == 0 {
		return Record{}, io.EOF
	}
	if r.count++; err != nil {
		// Not wrapped, or a caller could take it for io.EOF.
		return Record{}, fmt.Errorf("%s: frame %d is damaged or cut short (%s); keep the frames before it, as with tcpdump -r FILE -w NEW",
			r.name, r.count, err.Error())
	}
	link := r.link
	if len(info.AncillaryData) > 0 {
		link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	if link != layers.LinkTypeEthernet {
		return Record{}, fmt.Errorf("%s: frame %d has link type %d, not Ethernet; capture on one Ethernet interface", r.name, r.count, link)
	}
	// A simple pcapng block has no time, and a pcap cannot hold every time that pcapng can.
	if seconds := info.Timestamp.Unix(); seconds < 0 || seconds > math.MaxUint32 {
		info.Timestamp = time.Unix(0, 0)
	}
	return Record{Time: info.Timestamp, Data: data, Cut: len(data) < info.Length}, nil
}

// guarded turns a panic, which pcapgo has on some malformed blocks, into an error.
func guarded(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed block: %v", cause)
		}
	}()
	return read()
}
