// Package offload makes a router design follow the Linux kernel: its routes, its neighbours and its interfaces.
package offload

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"fsngen/hdlgen"
	"fsngen/internal/control/kernel"
	"fsngen/table"
)

// plan is what the hardware should hold, for one view of the kernel.
type plan struct {
	design *hdlgen.Design
	view   kernel.View
	// guards keep frames from the route lookup, so they go in before the flows that lead there.
	guards, flows []table.Flow
	groups        groupPlan
	// routes has the groups that each prefix may lead to, the best first. With none of them, it goes to the kernel.
	routes map[netip.Prefix][]uint32
	// hosts is those of the routes that stand for neighbours, and that the kernel's table lacks.
	hosts map[netip.Prefix]bool
	// notes say what is left to the kernel, and why.
	notes []string
}

func newPlan(design *hdlgen.Design, view kernel.View, bypassFilters bool) *plan {
	p := &plan{design: design, view: view, routes: make(map[netip.Prefix][]uint32, len(view.Routes)), hosts: map[netip.Prefix]bool{}}
	p.groups = newGroupPlan(design, view)
	p.addRoutes()
	p.addFlows(bypassFilters)
	return p
}

// addRoutes gives groups to gateways first, then to routes with several paths, and last to hosts.
func (p *plan) addRoutes() {
	var multipath []netip.Prefix
	gateways := map[kernel.Hop]bool{}
	for prefix, route := range p.view.Routes {
		for _, path := range route.Paths {
			if route.Kind == kernel.Forward {
				gateways[path.Hop] = true
			}
		}
		if len(route.Paths) > 1 {
			multipath = append(multipath, prefix)
		}
	}
	for _, hop := range slices.SortedFunc(maps.Keys(gateways), compareHops) {
		p.groups.addNeighbour(hop)
	}
	slices.SortFunc(multipath, netip.Prefix.Compare)
	for _, prefix := range multipath {
		p.routes[prefix] = p.groups.addPaths(p.view.Routes[prefix].Paths)
	}
	for prefix, route := range p.view.Routes {
		switch route.Kind {
		case kernel.Forward:
			p.routes[prefix] = append(p.routes[prefix], p.groups.addNeighbour(p.groups.bestPath(route.Paths))...)
		case kernel.Local:
			p.routes[prefix] = []uint32{hostGroup}
		case kernel.Blackhole:
			p.routes[prefix] = []uint32{dropGroup}
		default:
			p.routes[prefix] = []uint32{kernelGroup}
		}
	}
	p.addHosts()
}

// addHosts gives a route to each neighbour that a connected route leads to.
func (p *plan) addHosts() {
	for _, hop := range slices.SortedFunc(maps.Keys(p.view.Neighbours), compareHops) {
		host := netip.PrefixFrom(hop.Address, hop.Address.BitLen())
		prefix := host
		_, found := p.view.Routes[host]
		if !found {
			prefix, found = parentIn(p.view.Routes, host)
		}
		if route := p.view.Routes[prefix]; found && route.Kind == kernel.Connected && route.Paths[0].Port == hop.Port && (hop.Address.Is4() || !hop.Address.IsLinkLocalUnicast()) {
			p.routes[host], p.hosts[host] = p.groups.addNeighbour(hop), prefix != host
		}
	}
}

// parentIn finds the longest prefix of a map that covers another and is shorter.
func parentIn[V any](routes map[netip.Prefix]V, prefix netip.Prefix) (netip.Prefix, bool) {
	for bits := prefix.Bits() - 1; bits >= 0; bits-- {
		parent, _ := prefix.Addr().Prefix(bits)
		if _, found := routes[parent]; found {
			return parent, true
		}
	}
	return netip.Prefix{}, false
}

const (
	guardPriority, portPriority, hostPriority = 300, 200, 100
	// Linux takes no packet from one of its own IPv4 addresses.
	guardFlow = "priority=%d,ip,nw_src=%s actions=CONTROLLER"
	portFlow  = "priority=%d,in_port=%d,dl_dst=%s,%s actions=NORMAL"
)

// hostMatches are ARP, and the multicast of routing protocols and neighbour discovery.
var hostMatches = []string{
	"arp", "dl_dst=01:00:5e:00:00:00/ff:ff:ff:ff:ff:00", "dl_dst=33:33:00:00:00:00/ff:ff:ff:ff:ff:00", "dl_dst=33:33:ff:00:00:00/ff:ff:ff:00:00:00",
}

// addFlows fills the port table. What it does not match goes to the kernel.
func (p *plan) addFlows(bypassFilters bool) {
	var guards, flows []string
	for _, match := range hostMatches {
		flows = append(flows, fmt.Sprintf("priority=%d,%s actions=group:%d", hostPriority, match, hostGroup))
	}
	for prefix, route := range p.view.Routes {
		if route.Kind == kernel.Local && prefix.Addr().Is4() && !prefix.Addr().IsLoopback() {
			guards = append(guards, fmt.Sprintf(guardFlow, guardPriority, prefix))
		}
	}
	slices.Sort(guards)
	room := p.design.Flows.Tables[p.design.Switch.PortTable()].Narrow.Entries - len(flows) - int(kernel.Families)*len(p.view.Ports)
	for family := range kernel.Families {
		ports := p.offloadedPorts(family, bypassFilters)
		if family == kernel.IPv4 && len(guards) > room {
			p.note("IPv4 is left to the kernel, since the host has %d addresses and the design has room for %d; generate it with --entries %d",
				len(guards), room, 2*len(guards)+len(hostMatches)+2*len(p.view.Ports))
			guards, ports = nil, nil
		}
		for _, port := range ports {
			flows = append(flows, fmt.Sprintf(portFlow, portPriority, port, p.view.Ports[port-1].MAC, [...]string{"ip", "ipv6"}[family]))
		}
	}
	p.guards, p.flows = p.parseFlows(guards), p.parseFlows(flows)
	for i, port := range p.view.Ports {
		const ethernetBytes = 14
		if port.MTU+ethernetBytes > p.design.Switch.MaxFrame {
			p.note("%s has an MTU of %d, but the hardware drops frames of over %d bytes; lower it, or generate again with --max-frame",
				kernel.InterfaceName(i+1), port.MTU, p.design.Switch.MaxFrame)
		}
	}
}

// offloadedPorts lists those whose packets of a family the hardware may route.
func (p *plan) offloadedPorts(family kernel.Family, bypassFilters bool) (ports []int) {
	allowed := func(what string, filters []string) bool {
		if len(filters) > 0 && bypassFilters {
			p.note("%s bypasses %s", what, strings.Join(filters, ", "))
		} else if len(filters) > 0 {
			p.note("%s is left to the kernel, since the hardware would bypass %s; --bypass-filters overrides that", what, strings.Join(filters, ", "))
		}
		return len(filters) == 0 || bypassFilters
	}
	if !slices.ContainsFunc(p.view.Ports, func(port kernel.Port) bool { return port.Forwards[family] }) {
		p.note("%s forwarding is off in the kernel, so the hardware forwards none", family)
		return nil
	} else if !allowed(family.String(), p.view.Filters[family]) {
		return nil
	}
	for i, port := range p.view.Ports {
		if port.Up && port.Forwards[family] && allowed(fmt.Sprintf("%s from %s", family, kernel.InterfaceName(i+1)), port.Filters[family]) {
			ports = append(ports, i+1)
		}
	}
	return ports
}

func (p *plan) note(format string, args ...any) {
	p.notes = append(p.notes, fmt.Sprintf(format, args...))
}

func (p *plan) parseFlows(lines []string) []table.Flow {
	file, err := table.ParseFlows(strings.NewReader(strings.Join(lines, "\n")), "the port table")
	if err != nil {
		panic(err) // the lines are this file's own
	}
	for i := range file.Flows {
		file.Flows[i].Table, file.Flows[i].Line = p.design.Switch.PortTable(), 0
	}
	return file.Flows
}
