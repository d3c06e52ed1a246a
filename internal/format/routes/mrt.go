package routes

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"slices"
	"strconv"

	"github.com/osrg/gobgp/v4/pkg/packet/bgp"
	"github.com/osrg/gobgp/v4/pkg/packet/mrt"

	"fsngen/internal/format"
)

const (
	maxMRTRecordBytes = 16 << 20
	maxMRTBytes       = 64 << 30 // after decompression; a dump is streamed, and a large collector's takes a few GiB
)

var errMRTMalformed = errors.New("the record is malformed; download the dump again")

var mrtFormat = fileFormat{name: "mrt", isBinary: isMRT, readBinary: readMRT}

// isMRT recognises the type of a first record. MRT has no magic number, but text never has these zero bytes.
func isMRT(head []byte) bool {
	if len(head) < 6 || format.IsWide(head) {
		return false
	}
	switch mrt.MRTType(binary.BigEndian.Uint16(head[4:])) {
	case mrt.TABLE_DUMP, mrt.TABLE_DUMPv2, mrt.BGP4MP, mrt.BGP4MP_ET:
		return true
	}
	return false
}

// mrtReader reads a RIB dump (RFC 6396, RFC 8050), keeping the best path to each prefix.
type mrtReader struct {
	in *format.Input
	bestPaths
	peers   []*mrt.Peer
	view    *string
	body    []byte
	skipped int
}

func readMRT(in *format.Input, set *routeSet) error {
	r := mrtReader{in: in, bestPaths: bestPaths{set: set}}
	for record, offset := 1, int64(0); ; record++ {
		header, err := r.nextRecord()
		if errors.Is(err, io.EOF) {
			r.finish()
			if r.skipped > 0 {
				set.Summarise("left out %s of other families than IPv4 and IPv6 unicast", format.Counted(r.skipped, "record"))
			}
			return nil
		}
		if err == nil {
			err = r.takeRecord(header)
		}
		if err == nil && (offset > maxMRTBytes || len(r.best) > maxRoutes) {
			err = fmt.Errorf("the dump holds more than %d GiB or %d prefixes; give a single RIB dump", maxMRTBytes>>30, maxRoutes)
		}
		if err != nil {
			return in.Fault(fmt.Sprintf("record %d at byte %d: %v", record, offset, err))
		}
		offset += mrt.MRT_COMMON_HEADER_LEN + int64(header.Len)
	}
}

// nextRecord reads a record's body into r.body. It returns io.EOF only between records.
func (r *mrtReader) nextRecord() (*mrt.MRTHeader, error) {
	var raw [mrt.MRT_COMMON_HEADER_LEN + 4]byte // ParseHeader wants room for the microseconds that some types have
	if _, err := r.in.Content.Peek(1); errors.Is(err, io.EOF) {
		return nil, io.EOF
	}
	if err := r.fill(raw[:mrt.MRT_COMMON_HEADER_LEN]); err != nil {
		return nil, err
	}
	header, err := mrt.ParseHeader(raw[:])
	if err != nil {
		return nil, errMRTMalformed
	}
	if header.Len > maxMRTRecordBytes {
		return nil, fmt.Errorf("the record claims %d bytes, and the limit is %d MiB; if the dump is whole, give the output of bgpdump -m", header.Len, maxMRTRecordBytes>>20)
	}
	r.body = slices.Grow(r.body[:0], int(header.Len))[:header.Len]
	return header, r.fill(r.body)
}

func (r *mrtReader) fill(buffer []byte) error {
	if _, err := io.ReadFull(r.in.Content, buffer); err == nil {
		return nil
	}
	// ReadFull gives one error for a short dump and for short compressed data; the source itself tells them apart.
	if _, err := r.in.Content.Peek(1); err != nil && !errors.Is(err, io.EOF) {
		return errors.New(r.in.ReadFailure(err))
	}
	return errors.New("the MRT dump is truncated inside this record; download or copy it again")
}

func (r *mrtReader) takeRecord(header *mrt.MRTHeader) error {
	switch header.Type {
	case mrt.TABLE_DUMP:
		return r.takeTableDump(header.SubType)
	case mrt.BGP4MP, mrt.BGP4MP_ET:
		return errors.New("this is a BGP update, not part of a table; give a RIB dump (rib.* or bview.*)")
	case mrt.TABLE_DUMPv2:
	default:
		return fmt.Errorf("MRT type %d is not part of a table; give an undamaged RIB dump (rib.* or bview.*)", header.Type)
	}
	switch mrt.MRTSubTypeTableDumpv2(header.SubType) {
	case mrt.PEER_INDEX_TABLE:
		return r.takePeers(header)
	case mrt.RIB_IPV4_UNICAST:
		return r.takeRIB(bgp.RF_IPv4_UC, false)
	case mrt.RIB_IPV6_UNICAST:
		return r.takeRIB(bgp.RF_IPv6_UC, false)
	case mrt.RIB_IPV4_UNICAST_ADDPATH:
		return r.takeRIB(bgp.RF_IPv4_UC, true)
	case mrt.RIB_IPV6_UNICAST_ADDPATH:
		return r.takeRIB(bgp.RF_IPv6_UC, true)
	case mrt.GEO_PEER_TABLE:
	default:
		r.skipped++
	}
	return nil
}

func (r *mrtReader) takePeers(header *mrt.MRTHeader) error {
	message, err := mrt.ParseBody(r.body, header)
	if err != nil {
		return errMRTMalformed
	}
	index, ok := message.Body.(*mrt.PeerIndexTable)
	if !ok {
		return errMRTMalformed
	}
	r.peers = index.Peers
	return r.enterView(index.ViewName)
}

func (r *mrtReader) enterView(name string) error {
	if r.view == nil {
		r.view = &name
	}
	if name != *r.view {
		return fmt.Errorf("view %s follows view %s; dump one view to a file", format.Quote(name), format.Quote(*r.view))
	}
	return nil
}

// takeRIB walks the entries itself. mrt.ParseBody loses the IPv6 next hop in the long form that Quagga writes,
// and refuses a record over any odd attribute, though only five of them matter here.
func (r *mrtReader) takeRIB(family bgp.Family, addPath bool) error {
	body := byteCursor{rest: r.body}
	body.take(4) // sequence number
	nlri, err := bgp.NLRIFromSlice(family, body.rest)
	destination, ok := nlri.(*bgp.IPAddrPrefix)
	if err != nil || !ok {
		return errMRTMalformed
	}
	body.take(nlri.Len())
	for range body.number(2) {
		peer, path := int(body.number(2)), bgpPath{}
		body.take(4) // time
		if addPath {
			path.id = body.number(4)
		}
		attributes := body.take(int(body.number(2)))
		if body.overran || !path.takeAttributes(attributes, destination.Prefix, 4) {
			return errMRTMalformed
		}
		if peer >= len(r.peers) {
			return fmt.Errorf("peer %d is not in the dump's peer index; give the dump from its first byte", peer)
		}
		path.peer = r.peers[peer].IpAddress
		r.offer(destination.Prefix, path)
	}
	if !body.endedExactly() {
		return errMRTMalformed
	}
	return nil
}

// takeTableDump reads the older format, which has one path to a record and two-byte AS numbers.
func (r *mrtReader) takeTableDump(family uint16) error {
	size := 4
	if family == bgp.AFI_IP6 {
		size = 16
	} else if family != bgp.AFI_IP {
		return errMRTMalformed
	}
	body := byteCursor{rest: r.body}
	view := body.number(2)
	body.take(2) // sequence number
	prefix := netip.PrefixFrom(body.address(size), int(body.number(1))).Masked()
	body.take(1 + 4) // status, time
	path := bgpPath{peer: body.address(size)}
	body.take(2) // peer AS
	attributes := body.take(int(body.number(2)))
	if !body.endedExactly() || !prefix.IsValid() || !path.takeAttributes(attributes, prefix, 2) {
		return errMRTMalformed
	}
	r.offer(prefix, path)
	return r.enterView(strconv.Itoa(int(view)))
}
