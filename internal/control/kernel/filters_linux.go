package kernel

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"unsafe"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// forwardingHooks are those of netfilter that a forwarded packet passes.
var forwardingHooks = []uint32{unix.NF_INET_PRE_ROUTING, unix.NF_INET_FORWARD, unix.NF_INET_POST_ROUTING}

var addressFamilies = [Families]int{unix.AF_INET, unix.AF_INET6}

// readFilters finds all that could drop, change or divert a forwarded packet, apart from the main table.
func readFilters(ports []Port) (filters [Families][]string, err error) {
	var both []string
	for _, port := range ports {
		if port.Index != 0 {
			own, err := linkFilters(port.Index)
			if err != nil {
				return filters, err
			}
			both = append(both, own...)
		}
	}
	chains, err := filteringChains()
	if err != nil {
		return filters, fmt.Errorf("listing nftables: %w", err)
	}
	for family := range Families {
		filters[family] = slices.Concat(both, chains[family])
		for _, find := range []func(Family) ([]string, error){policyRules, ipsecPolicies, legacyTables} {
			found, err := find(family)
			if err != nil {
				return filters, fmt.Errorf("looking for %s filters: %w", family, err)
			}
			filters[family] = append(filters[family], found...)
		}
	}
	return filters, nil
}

// isAbsent says that the kernel was built without something, which then filters nothing.
func isAbsent(err error) bool {
	return slices.ContainsFunc([]error{unix.EPROTONOSUPPORT, unix.EOPNOTSUPP, unix.EAFNOSUPPORT}, func(cause error) bool { return errors.Is(err, cause) })
}

// policyRules says so unless the rules are those that a namespace starts with.
func policyRules(family Family) ([]string, error) {
	const headerBytes, actionAt = 12, 7
	replies, err := dump(unix.NETLINK_ROUTE, unix.RTM_GETRULE, headerBytes, byte(addressFamilies[family]))
	if isAbsent(err) || err == nil && !slices.ContainsFunc(replies, func(r []byte) bool { return int(r[0]) == addressFamilies[family] }) && family == IPv6 {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var tables []uint32
	for _, reply := range replies {
		attrs := parseAttributes(reply[headerBytes:])
		// Bytes 1 to 3 are the lengths of its prefixes and its TOS; the last four are its flags.
		selects := reply[1]|reply[2]|reply[3] != 0 || native.Uint32(reply[headerBytes-4:]) != 0 || attrs.number(unix.FRA_SUPPRESS_PREFIXLEN) != ^uint32(0) ||
			!attrs.only(unix.FRA_TABLE, unix.FRA_PRIORITY, unix.FRA_PROTOCOL, unix.FRA_SUPPRESS_PREFIXLEN)
		if tables = append(tables, attrs.number(unix.FRA_TABLE)); selects || reply[actionAt] != unix.FR_ACT_TO_TBL {
			return []string{"policy rules"}, nil
		}
	}
	// Whatever follows the main table is for a miss, which goes to the kernel.
	if len(tables) < 2 || tables[0] != unix.RT_TABLE_LOCAL || tables[1] != unix.RT_TABLE_MAIN {
		return []string{"policy rules"}, nil
	}
	return nil, nil
}

func ipsecPolicies(family Family) ([]string, error) {
	policies, err := netlink.XfrmPolicyList(addressFamilies[family])
	if isAbsent(err) {
		return nil, nil
	}
	// Those past the three directions belong to one socket.
	if slices.ContainsFunc(policies, func(p netlink.XfrmPolicy) bool { return p.Dir <= netlink.XFRM_DIR_FWD }) {
		return []string{"IPsec policies"}, err
	}
	return nil, err
}

// filteringChains names the nftables base chains on the forwarding path that have a rule or do not accept.
func filteringChains() (names [Families][]string, err error) {
	const headerBytes, accept, subsystem = 4, 1, unix.NFNL_SUBSYS_NFTABLES << 8
	chains, err := dump(unix.NETLINK_NETFILTER, subsystem|unix.NFT_MSG_GETCHAIN, headerBytes, unix.AF_UNSPEC)
	if isAbsent(err) || errors.Is(err, unix.EINVAL) {
		return names, nil
	} else if err != nil || len(chains) == 0 {
		return names, err
	}
	rules, err := dump(unix.NETLINK_NETFILTER, subsystem|unix.NFT_MSG_GETRULE, headerBytes, unix.AF_UNSPEC)
	nameOf := func(table, chain []byte) string {
		return fmt.Sprintf("%s of table %s", bytes.TrimRight(chain, "\x00"), bytes.TrimRight(table, "\x00"))
	}
	hasRule := map[string]bool{}
	for _, rule := range rules {
		attrs := parseAttributes(rule[headerBytes:])
		hasRule[fmt.Sprint(rule[0], nameOf(attrs[unix.NFTA_RULE_TABLE], attrs[unix.NFTA_RULE_CHAIN]))] = true
	}
	for _, chain := range chains {
		attrs := parseAttributes(chain[headerBytes:])
		name, hook := nameOf(attrs[unix.NFTA_CHAIN_TABLE], attrs[unix.NFTA_CHAIN_NAME]), parseAttributes(attrs[unix.NFTA_CHAIN_HOOK])[unix.NFTA_HOOK_HOOKNUM]
		if policy := attrs[unix.NFTA_CHAIN_POLICY]; len(hook) < 4 || !hasRule[fmt.Sprint(chain[0], name)] && len(policy) == 4 && binary.BigEndian.Uint32(policy) == accept {
			continue
		}
		for _, family := range chainFamilies(chain[0], binary.BigEndian.Uint32(hook)) {
			names[family] = append(names[family], "the netfilter chain "+name)
		}
	}
	return names, err
}

// chainFamilies lists those whose forwarded packets may pass a base chain.
func chainFamilies(protocol byte, hook uint32) []Family {
	const ingress = unix.NF_INET_POST_ROUTING + 1
	switch {
	case protocol == unix.NFPROTO_NETDEV:
		return []Family{IPv4, IPv6}
	case hook != ingress && !slices.Contains(forwardingHooks, hook):
		return nil
	}
	return map[byte][]Family{unix.NFPROTO_IPV4: {IPv4}, unix.NFPROTO_IPV6: {IPv6}, unix.NFPROTO_INET: {IPv4, IPv6}}[protocol]
}

// legacyTables names the tables of iptables-legacy that do more than accept on the forwarding path.
func legacyTables(family Family) (names []string, err error) {
	listed, _ := os.ReadFile([...]string{"/proc/thread-self/net/ip_tables_names", "/proc/thread-self/net/ip6_tables_names"}[family])
	for name := range strings.FieldsSeq(string(listed)) {
		if filters, err := legacyTableFilters(family, name); err != nil {
			return nil, fmt.Errorf("iptables' table %s: %w", name, err)
		} else if filters {
			names = append(names, "iptables' table "+name)
		}
	}
	return names, nil
}

// legacyInfo is struct ipt_getinfo. A chain's rules lie from its entry to its underflow, which is its policy.
type legacyInfo struct {
	name               [32]byte
	hooks              uint32
	entries, underflow [5]uint32
	_, size            uint32
}

func legacyTableFilters(family Family, name string) (bool, error) {
	const getInfo, getEntries, entriesAt = 64, 65, 40
	socket, err := unix.Socket(addressFamilies[family], unix.SOCK_RAW|unix.SOCK_CLOEXEC, unix.IPPROTO_RAW)
	if err != nil {
		return false, err
	}
	defer unix.Close(socket)
	get := func(option uintptr, into unsafe.Pointer, size uint32) error {
		level := [...]uintptr{unix.IPPROTO_IP, unix.IPPROTO_IPV6}[family]
		if _, _, errno := unix.Syscall6(unix.SYS_GETSOCKOPT, uintptr(socket), level, option, uintptr(into), uintptr(unsafe.Pointer(&size)), 0); errno != 0 {
			return errno
		}
		return nil
	}
	var info legacyInfo
	copy(info.name[:], name)
	if err := get(getInfo, unsafe.Pointer(&info), uint32(unsafe.Sizeof(info))); err != nil {
		return false, err
	}
	table := make([]byte, entriesAt+info.size)
	native.PutUint32(table[copy(table, info.name[:]):], info.size)
	if err := get(getEntries, unsafe.Pointer(&table[0]), uint32(len(table))); err != nil {
		return false, err
	}
	// A policy is a rule with no match, whose verdict follows the entry and the target's header.
	verdictAt := entriesAt + [...]uint32{112, 168}[family] + 32
	const accept = -2
	return slices.ContainsFunc(forwardingHooks, func(hook uint32) bool {
		return info.hooks>>hook&1 != 0 && (info.entries[hook] != info.underflow[hook] || int32(native.Uint32(table[verdictAt+info.underflow[hook]:])) != accept)
	}), nil
}
