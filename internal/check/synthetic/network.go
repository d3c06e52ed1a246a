package synthetic

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"net/netip"
)

var services = []int{
	443, 80, 53, 22, 123, 25, 8080, 161, 389, 445, 993, 3389, 3306, 5432, 514, 67, 68, 179, 587, 636,
	21, 23, 69, 88, 110, 143, 500, 1812, 2049, 4500, 4789, 5060, 6379, 6653, 8443, 9090,
}

var portBlocks = []string{"0x0000/0xfc00", "0x8000/0x8000", "0xc000/0xc000", "0x4000/0xc000", "0x1770/0xfff0", "0x1f40/0xffc0"}

// network is what a table's rules speak of.
type network struct {
	random  *rand.Rand
	ports   int
	subnets []subnet
	hosts   []host
}

type subnet struct {
	vlan       int
	ipv4, ipv6 netip.Addr // a /24 and a /64
}

type host struct {
	port, vlan int
	mac        net.HardwareAddr
	ipv4, ipv6 netip.Addr
}

// newNetwork sizes a network for a table: a host for every four rules, a subnet for every 32 hosts.
func newNetwork(random *rand.Rand, rules int) *network {
	root := int(math.Sqrt(float64(rules)))
	n := &network{random: random, ports: min(4+root/2, 48)}
	vlans, sites, vendors := random.Perm(4000)[:min(2+root/2, 4000)], random.Perm(256)[:min(2+root/16, 256)], make([]uint32, 12)
	for i := range vendors {
		vendors[i] = random.Uint32() & 0xfcffff // unicast and universally administered
	}
	for range 4 + rules/128 {
		site, number := byte(anyOf(random, sites)), byte(random.IntN(256))
		n.subnets = append(n.subnets, subnet{
			vlan: 2 + anyOf(random, vlans),
			ipv4: netip.AddrFrom4([4]byte{10, site, number}),
			ipv6: netip.AddrFrom16([16]byte{0x20, 0x01, 0x0d, 0xb8, 0, site, 0, number}),
		})
	}
	for range 8 + rules/4 {
		n.hosts = append(n.hosts, n.newHost(anyOf(random, n.subnets), popular(random, vendors)))
	}
	return n
}

func (n *network) newHost(home subnet, vendor uint32) host {
	ipv4, ipv6 := home.ipv4.As4(), home.ipv6.As16()
	ipv4[3] = byte(1 + n.random.IntN(254))
	if ipv6[15] = ipv4[3]; n.random.IntN(2) == 0 { // half of the hosts choose their own identifier
		binary.BigEndian.PutUint64(ipv6[8:], n.random.Uint64())
	}
	return host{
		port: n.port(), vlan: home.vlan, mac: macOf(uint64(vendor)<<24 | n.random.Uint64N(1<<24)),
		ipv4: netip.AddrFrom4(ipv4), ipv6: netip.AddrFrom16(ipv6),
	}
}

func (n *network) port() int { return 1 + n.random.IntN(n.ports) }

func (n *network) host() host { return anyOf(n.random, n.hosts) }

// prefix returns a host's address, or one of the nested prefixes that hold it.
func (n *network) prefix(ipv6 bool) netip.Prefix {
	if ipv6 {
		return netip.PrefixFrom(n.host().ipv6, anyOf(n.random, []int{128, 128, 128, 128, 128, 64, 64, 64, 56, 48})).Masked()
	}
	return netip.PrefixFrom(n.host().ipv4, anyOf(n.random, []int{32, 32, 32, 32, 32, 28, 26, 24, 24, 20, 16})).Masked()
}

// service returns a transport port: mostly a well-known one, sometimes a block or any other.
func (n *network) service() string {
	switch draw := n.random.IntN(100); {
	case draw < 85:
		return fmt.Sprint(popular(n.random, services))
	case draw < 95:
		return anyOf(n.random, portBlocks)
	}
	return fmt.Sprint(1024 + n.random.IntN(64512))
}

func anyOf[T any](random *rand.Rand, pool []T) T { return pool[random.IntN(len(pool))] }

// popular favours the start of the pool.
func popular[T any](random *rand.Rand, pool []T) T {
	return anyOf(random, pool[:1+random.IntN(len(pool))])
}

func macOf(mac uint64) net.HardwareAddr {
	return binary.BigEndian.AppendUint64(nil, mac)[2:]
}
