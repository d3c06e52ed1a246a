package kernel

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strconv"
	"strings"

	"github.com/vishvananda/netlink"
	"golang.org/x/sys/unix"
)

// setting reads a sysctl under net. One that the kernel lacks is 0.
func setting(family Family, device, name string) int {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/sys/net/%s/conf/%s/%s", strings.ToLower(family.String()), device, name))
	value, _ := strconv.Atoi(strings.TrimSpace(string(text)))
	return value
}

// readPorts leaves a port zero if its interface has gone.
func readPorts(indexes []int) ([]Port, error) {
	ports := make([]Port, len(indexes))
	for i, index := range indexes {
		link, err := netlink.LinkByIndex(index)
		if errors.As(err, new(netlink.LinkNotFoundError)) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("reading %s: %w", InterfaceName(i+1), err)
		}
		if ports[i], err = portOf(link); err != nil {
			return nil, fmt.Errorf("reading %s: %w", InterfaceName(i+1), err)
		}
	}
	return ports, nil
}

func portOf(link netlink.Link) (Port, error) {
	const running = unix.IFF_UP | unix.IFF_RUNNING
	a := link.Attrs()
	p := Port{Index: a.Index, MAC: a.HardwareAddr, Up: a.RawFlags&running == running, MTU: a.MTU}
	// A member of a bridge, a bond or a VRF does not use the main table.
	if a.MasterIndex == 0 {
		p.Forwards[IPv4] = setting(IPv4, a.Name, "forwarding") != 0
		p.Forwards[IPv6] = setting(IPv6, "all", "forwarding") != 0 && setting(IPv6, a.Name, "disable_ipv6") == 0
	}
	if mtu := setting(IPv6, a.Name, "mtu"); mtu > 0 {
		p.MTU = min(p.MTU, mtu)
	}
	if max(setting(IPv4, "all", "rp_filter"), setting(IPv4, a.Name, "rp_filter")) > 0 {
		p.Filters[IPv4] = append(p.Filters[IPv4], "rp_filter")
	}
	if setting(IPv6, "all", "proxy_ndp") != 0 {
		p.Filters[IPv6] = append(p.Filters[IPv6], "proxy_ndp")
	}
	return p, nil
}

// linkFilters names what sees a port's packets before or after IP does, and so may stand in any path.
func linkFilters(index int) (filters []string, err error) {
	link, err := netlink.LinkByIndex(index)
	if err != nil {
		return nil, err
	}
	if xdp := link.Attrs().Xdp; xdp != nil && xdp.Attached {
		filters = append(filters, "an XDP program on "+link.Attrs().Name)
	}
	queues, err := netlink.QdiscList(link)
	for _, queue := range queues {
		if queue.Type() == "ingress" || queue.Type() == "clsact" {
			filters = append(filters, "tc filters on "+link.Attrs().Name)
		}
	}
	return filters, err
}

func readNeighbours(ports map[int]int) (map[Hop]Neighbour, error) {
	const usable = netlink.NUD_REACHABLE | netlink.NUD_STALE | netlink.NUD_DELAY | netlink.NUD_PROBE | netlink.NUD_PERMANENT | netlink.NUD_NOARP
	all := map[Hop]Neighbour{}
	for _, family := range []int{netlink.FAMILY_V4, netlink.FAMILY_V6} {
		listed, err := netlink.NeighList(0, family)
		if err != nil {
			return nil, fmt.Errorf("listing neighbours: %w", err)
		}
		for _, n := range listed {
			address, valid := netip.AddrFromSlice(n.IP)
			if port := ports[n.LinkIndex]; valid && port != 0 && n.Family == family && n.State&usable != 0 && len(n.HardwareAddr) == 6 && !address.IsMulticast() {
				all[Hop{port, address}] = Neighbour{n.HardwareAddr, n.State == netlink.NUD_STALE}
			}
		}
	}
	return all, nil
}

// Use tells Linux that there is traffic for a neighbour that is stale or unknown, so that it asks for its address.
func (w *Watcher) Use(hop Hop) error {
	return netlink.NeighSet(&netlink.Neigh{LinkIndex: w.indexes[hop.Port-1], IP: hop.Address.AsSlice(), Flags: netlink.NTF_USE})
}

// Recall gives Linux a neighbour that it has forgotten, as stale.
func (w *Watcher) Recall(hop Hop, mac net.HardwareAddr) error {
	err := netlink.NeighAdd(&netlink.Neigh{LinkIndex: w.indexes[hop.Port-1], IP: hop.Address.AsSlice(), HardwareAddr: mac, State: netlink.NUD_STALE})
	if errors.Is(err, unix.EEXIST) {
		return nil
	}
	return err
}
