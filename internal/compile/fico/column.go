package fico

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"fsngen/table"
)

// Column is fields that share their bits, because no header has two of them; the widest is first.
// It needs no tag to say which it holds: a rule on a field also matches the field's prerequisites.
type Column []table.Field

// Bits is the column's width.
func (c Column) Bits() int { return c[0].Bits() }

func (c Column) String() string {
	names := make([]string, len(c))
	for i, field := range c {
		names[i] = field.String()
	}
	return strings.Join(names, "/")
}

// mergeFields packs orthogonal fields into shared columns. Fields of one role go together first
// (tcp_dst with udp_dst, ipv4_src with ipv6_src), since they tend to share values.
func mergeFields(fields []table.Field) (columns []Column) {
	for _, field := range fields {
		columns = append(columns, Column{field})
	}
	slices.SortStableFunc(columns, func(a, b Column) int { return cmp.Compare(b.Bits(), a.Bits()) })
	role := func(c Column) string { return c[0].String()[strings.LastIndex(c[0].String(), "_")+1:] }
	for _, suits := range []func(host, guest Column) bool{
		func(host, guest Column) bool { return Relate(host[0], guest[0]) == Evolved },
		func(host, guest Column) bool { return host.Bits() == guest.Bits() && role(host) == role(guest) },
		func(Column, Column) bool { return true },
	} {
		var hosts []Column
	guests:
		for _, guest := range columns {
			for i, host := range slices.Backward(hosts) { // narrowest first
				if !slices.ContainsFunc(guest, func(f table.Field) bool { return !host.admits(f, fields) }) && suits(host, guest) {
					hosts[i] = append(host, guest...)
					continue guests
				}
			}
			hosts = append(hosts, guest)
		}
		columns = hosts
	}
	slices.SortFunc(columns, func(a, b Column) int { return cmp.Compare(slices.Min(a), slices.Min(b)) })
	return columns
}

// admits says whether the hardware, which sees only the given fields, can tell a field from those
// in the column.
func (c Column) admits(field table.Field, visible []table.Field) bool {
	for _, member := range append(Column{field}, c...) {
		for _, need := range member.Prerequisites() {
			if !slices.Contains(visible, need.Field) {
				return false
			}
		}
	}
	return !slices.ContainsFunc(c, func(member table.Field) bool {
		relation := Relate(member, field)
		return relation != Orthogonal && relation != Evolved
	})
}

// Embedding places a field in a column: its bits, in order, where Place has ones, and Fixed elsewhere.
type Embedding struct{ Place, Fixed table.Value }

// WellKnownPrefix is RFC 6052's prefix for IPv4 addresses within IPv6.
var WellKnownPrefix = netip.MustParsePrefix("64:ff9b::/96")

// CheckMappingPrefix refuses a prefix that RFC 6052 does not allow.
func CheckMappingPrefix(prefix netip.Prefix) error {
	if !prefix.Addr().Is6() || !slices.Contains([]int{32, 40, 48, 56, 64, 96}, prefix.Bits()) ||
		prefix != prefix.Masked() || prefix.Addr().As16()[8] != 0 {
		return fmt.Errorf("%s is not an RFC 6052 prefix; give an IPv6 prefix of length 32, 40, 48, 56, 64 or 96 "+
			"with bits 64-71 and all past its length zero", prefix)
	}
	return nil
}

// Embed says where a field lies in its column. An IPv4 address in its successor's column is mapped
// as RFC 6052 says; any other field takes the low bits.
func (c Column) Embed(field table.Field, mapping netip.Prefix) Embedding {
	if Relate(c[0], field) != Evolved {
		return Embedding{Place: table.Ones(field.Bits())}
	}
	raw := mapping.Addr().As16()
	e := Embedding{Fixed: table.Value{Hi: binary.BigEndian.Uint64(raw[:8]), Lo: binary.BigEndian.Uint64(raw[8:])}}
	const reservedOctet = 8
	for octet := mapping.Bits() / 8; e.Place.OnesCount() < 32; octet++ {
		if octet != reservedOctet {
			e.Place = e.Place.Or(table.Ones(8).Shl(120 - 8*octet))
		}
	}
	return e
}

// condition turns a match on the field into one on its column. An exact match stays exact and a
// prefix stays a prefix, so that they keep their cheap codes.
func (e Embedding) condition(m table.Match, columnBits int) condition {
	if m.IsRange() {
		return condition{value: m.Value, last: m.Last} // only ports have ranges, and they take the low bits
	}
	all, free := table.Ones(columnBits), deposit(table.Ones(m.Field.Bits()).AndNot(m.Mask), e.Place)
	mask := all.AndNot(free)
	if (condition{mask: m.Mask}).isInterval(m.Field.Bits()) {
		mask = all.AndNot(table.Ones(bitLength(free)))
	}
	return condition{value: deposit(m.Value, e.Place).Or(e.Fixed).And(mask), mask: mask}
}
