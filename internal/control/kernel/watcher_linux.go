package kernel

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/vishvananda/netlink"
	"github.com/vishvananda/netlink/nl"
	"golang.org/x/sys/unix"
)

// Watcher keeps a View current. It takes each message only as a hint, and lists that kind of thing
// afresh, since Linux changes routes without a word when a link or an address goes.
type Watcher struct {
	// Changed has a value when Refresh has something to read.
	Changed chan struct{}

	indexes []int
	view    View
	stale   atomic.Uint32
	// expiring says that a route will end by itself.
	expiring bool
	losses   atomic.Uint64

	sockets   []*nl.NetlinkSocket
	closing   atomic.Bool
	listeners sync.WaitGroup
}

// The parts of a View that may be stale. Ports and filters are read together, as the settings.
const (
	staleSettings = 1 << iota
	staleRoutes
	staleNeighbours
	staleAll = 1<<iota - 1
)

// Watch follows the ports with these interface indexes, port 1 first.
func Watch(indexes []int) (*Watcher, error) {
	w := &Watcher{Changed: make(chan struct{}, 1), indexes: indexes}
	routing, err := nl.Subscribe(unix.NETLINK_ROUTE, unix.RTNLGRP_LINK, unix.RTNLGRP_NEIGH, unix.RTNLGRP_TC, unix.RTNLGRP_NEXTHOP,
		unix.RTNLGRP_IPV4_IFADDR, unix.RTNLGRP_IPV4_ROUTE, unix.RTNLGRP_IPV4_RULE, unix.RTNLGRP_IPV4_NETCONF,
		unix.RTNLGRP_IPV6_IFADDR, unix.RTNLGRP_IPV6_ROUTE, unix.RTNLGRP_IPV6_RULE, unix.RTNLGRP_IPV6_NETCONF)
	if err != nil {
		return nil, fmt.Errorf("listening to the kernel's routes: %w", err)
	}
	w.listen(routing, staleAfter)
	// Without these two, a new filter is still found by the next Tick.
	for protocol, group := range map[int]uint{unix.NETLINK_NETFILTER: unix.NFNLGRP_NFTABLES, unix.NETLINK_XFRM: nl.XFRMNLGRP_POLICY} {
		if socket, err := nl.Subscribe(protocol, group); err == nil {
			w.listen(socket, func(uint16) uint32 { return staleSettings })
		}
	}
	w.mark(staleAll)
	return w, nil
}

func staleAfter(message uint16) uint32 {
	switch message {
	case unix.RTM_NEWNEIGH, unix.RTM_DELNEIGH:
		return staleNeighbours
	case unix.RTM_NEWROUTE, unix.RTM_DELROUTE, unix.RTM_NEWNEXTHOP, unix.RTM_DELNEXTHOP:
		return staleRoutes
	}
	return staleAll
}

func (w *Watcher) listen(socket *nl.NetlinkSocket, staleAfter func(message uint16) uint32) {
	w.sockets = append(w.sockets, socket)
	w.listeners.Go(func() {
		for {
			messages, _, err := socket.Receive()
			if w.closing.Load() {
				return
			} else if err != nil {
				w.losses.Add(1)
				w.mark(staleAll)
			}
			for _, message := range messages {
				w.mark(staleAfter(message.Header.Type))
			}
		}
	})
}

func (w *Watcher) mark(parts uint32) {
	w.stale.Or(parts)
	select {
	case w.Changed <- struct{}{}:
	default:
	}
}

// Forget has the next Refresh read everything.
func (w *Watcher) Forget() { w.mark(staleAll) }

// Losses counts the times that messages were lost, after each of which everything was read again.
func (w *Watcher) Losses() uint64 { return w.losses.Load() }

// Tick has what can change without a message read again. Call it every second, and not during Refresh.
func (w *Watcher) Tick() {
	if w.mark(staleSettings); w.expiring {
		w.mark(staleRoutes)
	}
}

// Refresh reads what has changed, and returns the whole. The caller must not change it.
func (w *Watcher) Refresh() (View, error) {
	for {
		parts := w.stale.Swap(0)
		err := w.read(parts)
		if err != nil {
			w.stale.Or(parts)
		}
		if !errors.Is(err, netlink.ErrDumpInterrupted) {
			return w.view, err
		}
	}
}

func (w *Watcher) read(parts uint32) (err error) {
	view, ports := w.view, map[int]int{}
	for i, index := range w.indexes {
		ports[index] = i + 1
	}
	if parts&staleRoutes != 0 {
		reader := routeReader{ports: ports}
		if view.Routes, err = reader.read(); err != nil {
			return err
		}
		w.expiring = reader.expires
	}
	if parts&staleNeighbours != 0 {
		if view.Neighbours, err = readNeighbours(ports); err != nil {
			return err
		}
	}
	if parts&staleSettings != 0 {
		if view.Ports, err = readPorts(w.indexes); err != nil {
			return err
		}
		if view.Filters, err = readFilters(view.Ports); err != nil {
			return err
		}
	}
	w.view = view
	return nil
}

// Close stops listening.
func (w *Watcher) Close() {
	w.closing.Store(true)
	for _, socket := range w.sockets {
		socket.Close()
	}
	w.listeners.Wait()
}
