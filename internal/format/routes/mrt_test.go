package routes

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"strings"
	"testing"
)

// The dumps are put together byte by byte from RFC 6396, so that they share nothing with the reader.

func be16(n int) string { return string(binary.BigEndian.AppendUint16(nil, uint16(n))) }
func be32(n int) string { return be16(n>>16) + be16(n) }

func addressBytes(address string) string { return string(netip.MustParseAddr(address).AsSlice()) }

func mrtRecord(kind, subtype int, body string) string {
	return be32(1_700_000_000) + be16(kind) + be16(subtype) + be32(len(body)) + body
}

// peerIndex lists 192.0.2.2 as peer 0 and 192.0.2.1 as peer 1.
func peerIndex(view string) string {
	peer := func(address string) string { return "\x02" + be32(1) + addressBytes(address) + be32(64500) }
	return mrtRecord(13, 1, be32(1)+be16(len(view))+view+be16(2)+peer("192.0.2.2")+peer("192.0.2.1"))
}

func ribRecord(subtype int, prefix string, entries ...string) string {
	p := netip.MustParsePrefix(prefix)
	nlri := append([]byte{byte(p.Bits())}, p.Addr().AsSlice()[:(p.Bits()+7)/8]...)
	return mrtRecord(13, subtype, be32(0)+string(nlri)+be16(len(entries))+strings.Join(entries, ""))
}

func ribEntry(peer int, pathID, attributes string) string {
	return be16(peer) + be32(0) + pathID + be16(len(attributes)) + attributes
}

func tableDumpRecord(peer, attributes string) string {
	return mrtRecord(12, 1, be32(0)+addressBytes("10.0.0.0")+"\x08\x01"+be32(0)+addressBytes(peer)+be16(64500)+be16(len(attributes))+attributes)
}

func attribute(kind byte, value string) string {
	return string([]byte{0x50, kind}) + be16(len(value)) + value
}

func via(address string) string { return attribute(3, addressBytes(address)) }

func asSegment(kind, count byte, asBytes int) string {
	return attribute(2, string([]byte{kind, count})+strings.Repeat("\x01", int(count)*asBytes))
}

// contest lists a loser, whose peer would win a tie, before and after a winner.
func contest(name, winner, loser string) reading {
	lose := ribEntry(1, "", via("10.0.0.2")+loser)
	return reading{name, peerIndex("") + ribRecord(2, "10.0.0.0/8", lose, ribEntry(0, "", via("10.0.0.1")+winner), lose), "10.0.0.0/8 10.0.0.1", nil}
}

var mrtReadings = []reading{
	contest("local preference first", attribute(5, be32(101))+asSegment(2, 9, 4), asSegment(2, 1, 4)),
	contest("then AS path, a set counting one", asSegment(1, 5, 4)+attribute(1, "\x02"), asSegment(2, 2, 4)),
	contest("then origin", attribute(1, "\x00")+attribute(4, be32(9)), attribute(1, "\x01")),
	contest("then MED", "", attribute(4, be32(1))),
	{"then peer address", peerIndex("") + ribRecord(2, "0.0.0.0/0", ribEntry(0, "", via("10.0.0.2")), ribEntry(1, "", via("10.0.0.1"))), "0.0.0.0/0 10.0.0.1", nil},
	{"add-path", peerIndex("") + ribRecord(8, "10.0.0.0/9", ribEntry(0, be32(2), via("10.0.0.2")), ribEntry(0, be32(1), via("10.0.0.1"))), "10.0.0.0/9 10.0.0.1", nil},
	{"IPv6 next hops, short and long", peerIndex("") +
		ribRecord(4, "fc00::/7", ribEntry(0, "", via("10.0.0.1")+attribute(14, "\x20"+addressBytes("fd00::1")+addressBytes("fe80::1")))) +
		ribRecord(10, "2000::/8", ribEntry(0, be32(1), attribute(14, "\x00\x02\x01\x10"+addressBytes("fd00::2")+"\x00\x08\x20"))),
		"fc00::/7 fd00::1 2000::/8 fd00::2", nil},
	{"own route, odd attribute", peerIndex("") + ribRecord(2, "10.0.0.0/8", ribEntry(0, "", attribute(8, "odd"))), "10.0.0.0/8 local", []string{"1 route with no next hop"}},
	{"multicast", peerIndex("") + ribRecord(3, "10.0.0.0/8", ribEntry(0, "", via("10.0.0.1"))), "", []string{"left out 1 record", "holds no routes"}},
	{"TABLE_DUMP", tableDumpRecord("192.0.2.1", via("10.0.0.2")+asSegment(2, 3, 2)) + tableDumpRecord("192.0.2.2", via("10.0.0.1")+asSegment(2, 2, 2)), "10.0.0.0/8 10.0.0.1", nil},
}

// A dump gives each prefix the next hop of its best path, in the documented order of preference.
func TestMRT(t *testing.T) {
	checkReadings(t, "mrt", mrtReadings)
}

// A damaged dump is refused, by record and byte offset.
func TestMRTRefusals(t *testing.T) {
	index, rib := peerIndex(""), ribRecord(2, "10.0.0.0/8", ribEntry(0, "", via("10.0.0.1")))
	second := fmt.Sprintf("record 2 at byte %d: ", len(index))
	checkRefusals(t, []refusal{
		{"cut in a header", index + rib[:5], 0, second + "the MRT dump is truncated"},
		{"cut after a header", index + rib[:12], 0, second + "the MRT dump is truncated"},
		{"cut in a body", index + rib[:len(rib)-1], 0, second + "the MRT dump is truncated"},
		{"huge length", index + rib[:8] + be32(1<<30), 0, "the limit is 16 MiB"},
		{"bad attribute", index + ribRecord(2, "10.0.0.0/8", ribEntry(0, "", attribute(3, "abc"))), 0, second + "the record is malformed"},
		{"no peer index", rib, 0, "record 1 at byte 0: peer 0 is not in"},
		{"two views", index + peerIndex("lab"), 0, second + `view "lab"`},
		{"updates", mrtRecord(16, 4, "x"), 0, "BGP update"},
	})
}
