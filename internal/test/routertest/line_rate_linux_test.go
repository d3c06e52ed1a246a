package routertest

import (
	"fmt"
	"net/netip"
	"sync"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/pinlevel"
	"fsngen/internal/control/kernel"
	"fsngen/internal/control/offload"
	"fsngen/internal/fpga/boardsim"
	"fsngen/internal/test/designtest"
	"fsngen/internal/test/netlab"
	"fsngen/internal/test/tooltest"
)

// shortestFrames are of 64 bytes, to the hosts behind the other port, whose routes are the deepest.
func shortestFrames(port, count int) pinlevel.Source {
	return func() (pinlevel.Offer, bool) {
		count--
		family := count / 500 % 2
		source, destination := onLink(family, port, 2).AsSlice(), onLink(family, 3-port, 2).AsSlice()
		ethernet := &layers.Ethernet{SrcMAC: neighbourMAC(port, 2), DstMAC: routerMAC(port), EthernetType: layers.EthernetTypeIPv4}
		const experimental = 253
		var ip gopacket.SerializableLayer = &layers.IPv4{Version: 4, TTL: 64, Protocol: experimental, SrcIP: source, DstIP: destination}
		payload := fmt.Sprintf("%26d", count)
		if family == 1 {
			ethernet.EthernetType, payload = layers.EthernetTypeIPv6, payload[20:]
			ip = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: experimental, SrcIP: source, DstIP: destination}
		}
		return pinlevel.Offer{Frame: serialize(ethernet, ip, gopacket.Payload(payload))}, count >= 0
	}
}

func TestTheBoardRoutesTheShortestFramesAtLineRate(t *testing.T) {
	const frames = 5000
	tooltest.Slow(t)
	netlab.Need(t, "verilator")
	design := designtest.Generate(t, hdlgen.Tables{}, func(c *hdlgen.Config) { c.Blocks, c.Board = []string{"router"}, "colorlight-5a-75b" })
	rig, err := pinlevel.Start(t.Context(), design, boardsim.Options{})
	require.NoError(t, err)
	defer rig.Close()

	view, flows := kernel.View{Routes: map[netip.Prefix]kernel.Route{}, Neighbours: map[kernel.Hop]kernel.Neighbour{}}, ""
	for port := 1; port <= 2; port++ {
		view.Ports = append(view.Ports, kernel.Port{MAC: routerMAC(port), Up: true, MTU: 1500, Forwards: [2]bool{true, true}})
		for family, bits := range []int{24, 64} {
			hop := kernel.Hop{Port: port, Address: onLink(family, port, 2)}
			view.Routes[netip.PrefixFrom(hop.Address, bits).Masked()] = kernel.Route{Kind: kernel.Connected, Paths: []kernel.Path{{Hop: kernel.Hop{Port: port}}}}
			view.Neighbours[hop] = kernel.Neighbour{MAC: neighbourMAC(port, 2)}
			flows += fmt.Sprintf("in_port=%d,%s actions=dec_ttl,mod_dl_src:%s,mod_dl_dst:%s,output:%d\n",
				3-port, []string{"ip", "ipv6"}[family], routerMAC(port), neighbourMAC(port, 2), port)
		}
	}
	driver, err := device.Open(design, rig.Host, device.Options{})
	require.NoError(t, err)
	require.NoError(t, offload.NewMirror(design, driver, new(sync.Mutex), false).Follow(view))
	// A plain switch says what must leave.
	rig.Model, err = golden.NewSwitch(designtest.Flows(t, flows), nil, nil, 2)
	require.NoError(t, err)

	tallies, err := rig.Stream([...]pinlevel.Source{shortestFrames(1, frames), shortestFrames(2, frames)}, nil)
	require.NoError(t, err)
	for _, tally := range tallies {
		assert.Equal(t, frames, tally.Left)
		assert.Greater(t, tally.Mbps(), 999.0)
	}
}
