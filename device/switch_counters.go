package device

import (
	"cmp"
	"errors"
	"fmt"

	"fsngen/golden"
	"fsngen/internal/compile/memory"
	"fsngen/table"
)

var errNoSwitch = errors.New("the design is not a switch; generate it with --blocks switch")

// PortCounts is what a port has received and sent. Port 0 is the controller.
type PortCounts struct {
	RxPackets, TxPackets uint32
	RxBytes, TxBytes     uint64
}

// FlowCounts reads the frames and bytes of the rule number that a flow has. Like every counter they
// wrap and are never cleared, so a new flow starts from what earlier ones left.
func (d *Device) FlowCounts(flow table.Flow) (packets uint32, bytes uint64, err error) {
	number, present := d.FlowNumber(flow)
	if d.design.Switch == nil {
		return 0, 0, errNoSwitch
	} else if !d.Known() {
		return 0, 0, d.lost
	} else if !present {
		return 0, 0, fmt.Errorf("there is no flow %s", flow)
	}
	store := d.design.Switch.Layout().TableStores[flow.Table]
	packets, bytes, err = d.readTraffic(store.Packets, store.Bytes, number)
	return packets, bytes, d.vouch(err)
}

// PortCounts reads a port's counters. A managed switch also has golden.LocalPort.
func (d *Device) PortCounts(port int) (c PortCounts, err error) {
	if d.design.Switch == nil {
		return c, errNoSwitch
	}
	l := d.design.Switch.Layout()
	if port == golden.LocalPort && l.Managed {
		port = l.Ports + 1
	} else if port < 0 || port > l.Ports {
		return c, fmt.Errorf("there is no port %d", port)
	}
	if c.RxPackets, c.RxBytes, err = d.readTraffic(l.PortPackets, l.PortBytes, port); err == nil {
		c.TxPackets, c.TxBytes, err = d.readTraffic(l.PortPackets, l.PortBytes, l.PortPackets.Depth/2+port)
	}
	return c, d.vouch(err)
}

// Verdicts reads how many frames were forwarded, and how many dropped for each reason, by the
// numbers of golden.FrameVerdict.
func (d *Device) Verdicts() (counts [9]uint32, err error) {
	if d.design.Switch == nil {
		return counts, errNoSwitch
	}
	for verdict := 0; verdict < len(counts) && err == nil; verdict++ {
		counts[verdict], err = d.bus.Read(d.design.Bus.Address(d.design.Switch.Layout().Verdicts, verdict))
	}
	return counts, d.vouch(err)
}

// TableMisses reads how many frames matched no flow of a table. Only a managed switch counts them.
func (d *Device) TableMisses(tableNumber int) (uint32, error) {
	if d.design.Switch == nil || !d.design.Switch.Managed {
		return 0, errors.New("the design counts no misses by table; generate a switch with --actions port_mod")
	} else if _, exists := d.design.Switch.Tables[tableNumber]; !exists {
		return 0, fmt.Errorf("there is no table %d", tableNumber)
	}
	count, err := d.bus.Read(d.design.Bus.Address(d.design.Switch.Layout().TableMisses, tableNumber))
	return count, d.vouch(err)
}

// GroupBytes is GroupCounts for bytes, of frames as they arrived. Only a switch that can chain groups counts them.
func (d *Device) GroupBytes(id uint32) (bytes uint64, buckets []uint64, err error) {
	slot, present := d.GroupSlot(id)
	if d.design.Switch == nil || d.design.Switch.GroupDepth == 0 {
		return 0, nil, errors.New("the design counts no bytes of groups; generate a switch with --actions chained_groups")
	} else if !present {
		return 0, nil, cmp.Or(d.lost, fmt.Errorf("there is no group %d", id))
	}
	add := func(total *uint64, spec *memory.Spec, index int) {
		if err == nil {
			var more uint64
			_, more, err = d.readTraffic(nil, spec, index)
			*total += more
		}
	}
	buckets = make([]uint64, d.design.Groups.Buckets)
	for _, link := range d.design.Switch.Layout().GroupTraffic {
		add(&bytes, link.GroupBytes, slot)
		for n := range buckets {
			add(&buckets[n], link.BucketBytes, slot<<memory.IndexBits(len(buckets))|n)
		}
	}
	return bytes, buckets, d.vouch(err)
}

// readTraffic reads the high half of the bytes twice, in case the low one wrapped between reads. packets may be nil.
func (d *Device) readTraffic(packets, bytes *memory.Spec, index int) (count uint32, total uint64, err error) {
	read := func(spec *memory.Spec, index int) (value uint32) {
		if err == nil && spec != nil {
			value, err = d.bus.Read(d.design.Bus.Address(spec, index))
		}
		return value
	}
	count = read(packets, index)
	high, low := read(bytes, 2*index+1), read(bytes, 2*index)
	if again := read(bytes, 2*index+1); again != high {
		high, low = again, read(bytes, 2*index)
	}
	return count, uint64(high)<<32 | uint64(low), err
}
