package device

import (
	"errors"
	"fmt"
	"net/netip"

	"fsngen/hdlgen"
	"fsngen/table"
)

// LookupBus is a Bus that also reaches the design's lookup streams. The simulator and serial.Port are such buses.
type LookupBus interface {
	Bus
	// Lookup returns the answer to each key. keys holds each key as the bytes of tdata, lowest first.
	Lookup(stream hdlgen.Stream, keys []byte) ([]uint64, error)
}

// Lookup asks the hardware for the next hop of each address, over a LookupBus. An address with no route gets "",
// as does one of a family that the design lacks. An IPv4-mapped address (::ffff:a.b.c.d) is IPv6.
func (d *Device) Lookup(addrs ...netip.Addr) ([]string, error) {
	if d.design.Routes == nil {
		return nil, fmt.Errorf("%s has no route lookup; generate it with --routes", d.design.Dir)
	}
	for i, addr := range addrs {
		if !addr.IsValid() {
			return nil, fmt.Errorf("address %d is the zero netip.Addr", i)
		}
	}
	hops := make([]string, len(addrs))
	for _, pipeline := range d.design.Routes.Pipelines {
		stream, found := d.design.Stream(pipeline.Family())
		if !found {
			return nil, fmt.Errorf("%s is a switch, whose route lookup has no ports; send it frames", d.design.Dir)
		}
		var keys []byte
		var asked []int
		for i, addr := range addrs {
			if addr.BitLen() == pipeline.AddressBits {
				keys, asked = hdlgen.AppendAddress(keys, addr), append(asked, i)
			}
		}
		answers, err := d.ask(stream, keys, len(asked))
		if err != nil {
			return nil, err
		}
		for n, i := range asked {
			if hops[i], err = stream.NextHop(answers[n], d.NextHop); err != nil {
				return nil, fmt.Errorf("%s got %w; run fsngen verify", addrs[i], err)
			}
		}
	}
	return hops, nil
}

// Classify asks the hardware which flow of a table wins each header, over a LookupBus. A header that
// matches no flow gets nil.
func (d *Device) Classify(tableNumber int, headers ...table.Header) ([]*table.Flow, error) {
	stream, err := d.design.FlowStream(tableNumber)
	if err != nil {
		return nil, err
	}
	var keys []byte
	for i := range headers {
		if keys, err = d.design.AppendHeader(keys, tableNumber, &headers[i]); err != nil {
			return nil, err
		}
	}
	answers, err := d.ask(stream, keys, len(headers))
	if err != nil {
		return nil, err
	}
	flows := make([]*table.Flow, len(headers))
	for i, answer := range answers {
		number, err := stream.Number(answer)
		if err == nil && number < 0 {
			continue
		}
		flow, known := d.Flow(tableNumber, number)
		if err != nil || !known {
			return nil, fmt.Errorf("%s got the answer %#x, which names no rule; run fsngen verify", &headers[i], answer)
		}
		flows[i] = &flow
	}
	return flows, nil
}

// ask gives answers only if they came from the tables by which the driver will name them.
func (d *Device) ask(stream hdlgen.Stream, keys []byte, count int) ([]uint64, error) {
	bus, canLookUp := d.bus.(LookupBus)
	if !canLookUp {
		return nil, errors.New("this bus reaches the registers only; open the device on a simulator, a serial port or another LookupBus")
	}
	if !d.Known() {
		return nil, d.lost
	}
	if count == 0 {
		return nil, nil
	}
	answers, err := bus.Lookup(stream, keys)
	if err != nil {
		return nil, err
	}
	if len(answers) != count {
		return nil, fmt.Errorf("the bus gave %d answers to %d lookups", len(answers), count)
	}
	return answers, d.Check()
}
