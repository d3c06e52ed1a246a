package query

import (
	"context"
	"fmt"
	"net/netip"
	"strings"

	"fsngen/golden"
	"fsngen/hdlgen"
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
	return serve(ctx, q.In, q.Out, parseAddress, hardwareRoutes(q.Design, hardware, driver.NextHop))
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

// hardwareRoutes sends each address to its family's pipeline. With no such pipeline it has no route.
func hardwareRoutes(design *hdlgen.Design, hardware Hardware, names func(int) string) answerer[netip.Addr] {
	return func(addrs []netip.Addr) ([]string, error) {
		hops := make([]string, len(addrs))
		for _, pipeline := range design.Routes.Pipelines {
			var keys []byte
			var asked []int
			for i, addr := range addrs {
				if addr.BitLen() == pipeline.AddressBits {
					keys, asked = hdlgen.AppendAddress(keys, addr), append(asked, i)
				}
			}
			stream, _ := design.Stream(pipeline.Family())
			answers, err := hardware.Lookup(stream, keys)
			if err != nil {
				return nil, err
			}
			for n, i := range asked {
				if hops[i], err = stream.NextHop(answers[n], names); err != nil {
					return nil, fmt.Errorf("%s got %w; run fsngen verify", addrs[i], err)
				}
			}
		}
		return hops, nil
	}
}
