package query

import (
	"context"
	"fmt"
	"net/netip"
	"strings"

	"fsngen/golden"
	"fsngen/internal/sys/interrupt"
)

// Routes answers an address a line with its next hop.
func (q Query) Routes(ctx context.Context) error {
	if q.Start == nil || q.Design.Routes == nil {
		model, err := interrupt.Abandon(ctx, func() (*golden.Routes, error) {
			routes, err := q.Design.BootRoutes()
			return golden.NewRoutes(routes), err
		})
		if err != nil {
			return err
		}
		return serve(ctx, q.In, q.Out, parseAddress, modelRoutes(model))
	}
	hardware, driver, err := q.open(ctx)
	if err != nil {
		return err
	}
	defer hardware.Close()
	return serve(ctx, q.In, q.Out, parseAddress, func(addrs []netip.Addr) ([]string, error) { return driver.Lookup(addrs...) })
}

func parseAddress(text string) (netip.Addr, error) {
	addr, err := netip.ParseAddr(strings.TrimRight(text, ", \t"))
	if err != nil {
		return addr, fmt.Errorf("%.60q is not an address; give one a line, such as 192.0.2.1 or 2001:db8::1", text)
	}
	return addr.WithZone(""), nil
}

func modelRoutes(model *golden.Routes) answerer[netip.Addr] {
	return func(addrs []netip.Addr) ([]string, error) {
		hops := make([]string, len(addrs))
		for i, addr := range addrs {
			route, _ := model.Lookup(addr)
			hops[i] = route.NextHop
		}
		return hops, nil
	}
}
