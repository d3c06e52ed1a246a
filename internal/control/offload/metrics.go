package offload

import (
	"fmt"
	"io"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// listenForMetrics takes a port, or a loopback address and a port.
func listenForMetrics(place string) (net.Listener, error) {
	full := place
	if _, err := strconv.ParseUint(strings.TrimPrefix(place, ":"), 10, 16); err == nil {
		full = "127.0.0.1:" + strings.TrimPrefix(place, ":")
	}
	address, err := netip.ParseAddrPort(strings.Replace(full, "localhost:", "127.0.0.1:", 1))
	if err != nil || !address.Addr().IsLoopback() {
		return nil, fmt.Errorf("--metrics %s is not on loopback; give a port, such as 9100, or an address such as [::1]:9100", place)
	}
	listener, err := net.Listen("tcp", address.String())
	if err != nil {
		return nil, fmt.Errorf("--metrics %s: %w; choose another port, and see that lo is up", place, err)
	}
	return listener, nil
}

// writeMetrics gives a status in Prometheus's text format.
func writeMetrics(w io.Writer, s *Status) {
	heading := func(name, help string) {
		kind := map[bool]string{true: "counter", false: "gauge"}[strings.HasSuffix(name, "_total")]
		fmt.Fprintf(w, "# HELP fsngen_%s %s\n# TYPE fsngen_%[1]s %[3]s\n", name, help, kind)
	}
	single := func(name, help string, value any) {
		heading(name, help)
		fmt.Fprintf(w, "fsngen_%s %d\n", name, value)
	}
	eachPort := func(name, help string, value func(PortStatus) uint64) {
		heading(name, help)
		for _, port := range s.Ports {
			fmt.Fprintf(w, "fsngen_%s{interface=%q} %d\n", name, port.Interface, value(port))
		}
	}
	heading("routes", "The kernel's prefixes, by where their traffic goes.")
	for i, count := range []int{s.Routes.Offloaded, s.Routes.NoRoom, s.Routes.Elsewhere, s.Routes.Special} {
		fmt.Fprintf(w, "fsngen_routes{state=%q} %d\n", []string{"offloaded", "no_room", "other_interface", "unsupported"}[i], count)
	}
	single("neighbours", "Neighbours that the hardware can send to.", s.Neighbours)
	single("table_changes_total", "Flows, groups and routes written or deleted.", s.Changes)
	single("resynchronisations_total", "Times that netlink lost messages.", s.Resynchronisations)
	eachPort("port_up", "1 if the port is up and has a link.", func(p PortStatus) uint64 { return map[bool]uint64{true: 1}[p.Up] })
	eachPort("port_receive_packets_total", "Frames into the hardware's tables.", func(p PortStatus) uint64 { return p.RxPackets })
	eachPort("port_receive_bytes_total", "Bytes into the hardware's tables.", func(p PortStatus) uint64 { return p.RxBytes })
	eachPort("port_transmit_packets_total", "Frames that the hardware routed out.", func(p PortStatus) uint64 { return p.TxPackets })
	eachPort("port_transmit_bytes_total", "Bytes that the hardware routed out.", func(p PortStatus) uint64 { return p.TxBytes })
	eachPort("port_to_kernel_packets_total", "Frames given to the kernel.", func(p PortStatus) uint64 { return p.ToKernel })
	eachPort("port_from_kernel_packets_total", "Frames that the kernel sent.", func(p PortStatus) uint64 { return p.FromKernel })
}
