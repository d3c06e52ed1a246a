package kernel

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"
)

// Routes are parsed here, since the library skips attributes that it does not know, and any of those may change where a packet goes.

const (
	rtaNextHopID = 30
	// expiryMargin is how long before its end a route goes back to the kernel, which gives no notice of that.
	expiryMargin = 3 * time.Second
	clockTick    = 10 * time.Millisecond
)

var native = binary.NativeEndian

// attributes holds netlink attributes by type.
type attributes map[uint16][]byte

func parseAttributes(b []byte) attributes {
	all := attributes{}
	for len(b) >= unix.SizeofRtAttr {
		length := int(native.Uint16(b))
		if length < unix.SizeofRtAttr || length > len(b) {
			break
		}
		all[native.Uint16(b[2:])&nl.NLA_TYPE_MASK] = b[unix.SizeofRtAttr:length]
		b = b[min(aligned(length), len(b)):]
	}
	return all
}

func aligned(length int) int { return (length + 3) &^ 3 }

func (a attributes) number(kind uint16) uint32 {
	if len(a[kind]) < 4 {
		return 0
	}
	return native.Uint32(a[kind])
}

// only says that there is no attribute of another type.
func (a attributes) only(kinds ...uint16) bool {
	for kind := range a {
		if !slices.Contains(kinds, kind) {
			return false
		}
	}
	return true
}

// dump lists one kind of object. The header of each request and reply begins with a family.
func dump(socket, message, headerBytes int, family byte) ([][]byte, error) {
	request, header := nl.NewNetlinkRequest(message, unix.NLM_F_DUMP), make([]byte, headerBytes)
	header[0] = family
	request.AddRawData(header)
	replies, err := request.Execute(socket, 0)
	return slices.DeleteFunc(replies, func(reply []byte) bool { return len(reply) < headerBytes }), err
}

// routeReader reads the routes once.
type routeReader struct {
	ports map[int]int
	// objects holds the next-hop objects by id, once a route has needed them.
	objects map[uint32]nextHopObject
	// expires says that some route will end by itself.
	expires bool
}

type nextHopObject struct {
	attributes
	flags uint32
}

func (r *routeReader) read() (map[netip.Prefix]Route, error) {
	var entries []entry
	for _, family := range []byte{unix.AF_INET, unix.AF_INET6} {
		replies, err := dump(unix.NETLINK_ROUTE, unix.RTM_GETROUTE, unix.SizeofRtMsg, family)
		if err != nil {
			return nil, fmt.Errorf("listing routes: %w", err)
		}
		for _, reply := range replies {
			header, attrs := nl.DeserializeRtMsg(reply), parseAttributes(reply[unix.SizeofRtMsg:])
			// Only a policy rule leads to another table, or a miss, which goes to the kernel anyway.
			if table := attrs.number(unix.RTA_TABLE); header.Family != family || table != unix.RT_TABLE_MAIN && table != unix.RT_TABLE_LOCAL {
				continue
			}
			e, err := r.entryOf(header, attrs)
			if err != nil {
				return nil, err
			}
			entries = append(entries, e)
		}
	}
	return winners(entries), nil
}

func (r *routeReader) entryOf(header *nl.RtMsg, attrs attributes) (e entry, err error) {
	address, given := netip.AddrFromSlice(attrs[unix.RTA_DST])
	if !given {
		address = map[uint8]netip.Addr{unix.AF_INET: netip.IPv4Unspecified(), unix.AF_INET6: netip.IPv6Unspecified()}[header.Family]
	}
	e = entry{
		prefix: netip.PrefixFrom(address, int(header.Dst_len)).Masked(), metric: attrs.number(unix.RTA_PRIORITY),
		local:  attrs.number(unix.RTA_TABLE) == unix.RT_TABLE_LOCAL,
		narrow: header.Tos != 0 || header.Src_len != 0 || header.Flags&unix.RTM_F_CLONED != 0 || r.endsSoon(attrs),
	}
	switch header.Type {
	case unix.RTN_LOCAL, unix.RTN_ANYCAST:
		e.kind = Local
	case unix.RTN_BLACKHOLE:
		e.kind = Blackhole
	case unix.RTN_UNICAST:
		var plain bool
		if e.paths, plain, err = r.pathsOf(header, attrs); !plain {
			e.kind = Special
		}
	default:
		e.kind = Refuse
	}
	return e, err
}

func (r *routeReader) endsSoon(attrs attributes) bool {
	const expiresAt = 8 // in struct rta_cacheinfo
	info := attrs[unix.RTA_CACHEINFO]
	if len(info) < expiresAt+4 || native.Uint32(info[expiresAt:]) == 0 {
		return false
	}
	r.expires = true
	return time.Duration(int32(native.Uint32(info[expiresAt:])))*clockTick < expiryMargin
}

// pathsOf lists a unicast route's live paths, and says whether the route does no more than send packets along them.
func (r *routeReader) pathsOf(header *nl.RtMsg, attrs attributes) (paths []Path, plain bool, err error) {
	plain = attrs.only(unix.RTA_TABLE, unix.RTA_DST, unix.RTA_PRIORITY, unix.RTA_PREFSRC, unix.RTA_PREF, unix.RTA_CACHEINFO, unix.RTA_EXPIRES,
		unix.RTA_METRICS, unix.RTA_FLOW, unix.RTA_OIF, unix.RTA_GATEWAY, unix.RTA_VIA, unix.RTA_MULTIPATH, rtaNextHopID) &&
		parseAttributes(attrs[unix.RTA_METRICS]).number(unix.RTAX_MTU) == 0
	switch {
	case attrs[unix.RTA_MULTIPATH] != nil:
		for rest := attrs[unix.RTA_MULTIPATH]; len(rest) >= unix.SizeofRtNexthop; {
			hop := nl.DeserializeRtNexthop(rest)
			length := min(max(int(hop.RtNexthop.Len), unix.SizeofRtNexthop), len(rest))
			own := parseAttributes(rest[unix.SizeofRtNexthop:length])
			plain = plain && own.only(unix.RTA_GATEWAY, unix.RTA_VIA, unix.RTA_FLOW)
			paths = r.appendPath(paths, uint32(hop.Flags), uint32(hop.Ifindex), gatewayOf(own), int(hop.Hops)+1)
			rest = rest[min(aligned(length), len(rest)):]
		}
	case attrs[unix.RTA_OIF] != nil:
		paths = r.appendPath(nil, header.Flags, attrs.number(unix.RTA_OIF), gatewayOf(attrs), 1)
	default:
		// With nexthop_compat_mode off, a route only names its object.
		if err := r.readObjects(); err != nil {
			return nil, false, err
		}
		paths, understood := r.appendObject(nil, attrs.number(rtaNextHopID), 1)
		return paths, plain && understood, nil
	}
	return paths, plain, nil
}

func gatewayOf(attrs attributes) []byte {
	const familyBytes = 2
	if via := attrs[unix.RTA_VIA]; len(via) > familyBytes {
		return via[familyBytes:]
	}
	return attrs[unix.RTA_GATEWAY]
}

func (r *routeReader) appendPath(paths []Path, flags, index uint32, gateway []byte, weight int) []Path {
	if flags&unix.RTNH_F_DEAD != 0 {
		return paths
	}
	address, _ := netip.AddrFromSlice(gateway)
	return append(paths, Path{Hop{r.ports[int(index)], address}, weight})
}

func (r *routeReader) readObjects() error {
	if r.objects != nil {
		return nil
	}
	const headerBytes, flagsAt = 8, 4
	replies, err := dump(unix.NETLINK_ROUTE, unix.RTM_GETNEXTHOP, headerBytes, unix.AF_UNSPEC)
	if err != nil && !errors.Is(err, unix.EOPNOTSUPP) {
		return fmt.Errorf("listing next hops: %w", err)
	}
	r.objects = map[uint32]nextHopObject{}
	for _, reply := range replies {
		attrs := parseAttributes(reply[headerBytes:])
		r.objects[attrs.number(unix.NHA_ID)] = nextHopObject{attrs, native.Uint32(reply[flagsAt:])}
	}
	return nil
}

// appendObject adds the paths of a next-hop object, and says whether it understood all of it.
func (r *routeReader) appendObject(paths []Path, id uint32, weight int) (_ []Path, understood bool) {
	const memberBytes, weightAt = 8, 4
	object := r.objects[id]
	if members := object.attributes[unix.NHA_GROUP]; members != nil {
		for ; len(members) >= memberBytes; members = members[memberBytes:] {
			if paths, understood = r.appendObject(paths, native.Uint32(members), int(binary.LittleEndian.Uint16(members[weightAt:]))+1); !understood {
				return nil, false
			}
		}
		return paths, true
	}
	understood = object.number(unix.NHA_OIF) != 0 && object.only(unix.NHA_ID, unix.NHA_OIF, unix.NHA_GATEWAY)
	return r.appendPath(paths, object.flags, object.number(unix.NHA_OIF), object.attributes[unix.NHA_GATEWAY], weight), understood
}
