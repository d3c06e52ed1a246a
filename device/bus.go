package device

import (
	"fmt"

	"fsngen/hdlgen"
)

// Bus reaches a design's control port, a 32-bit word at a time, by byte address. A write must not
// return until the design has answered it. The simulator and serial.Port are buses.
//
// If a bus has a method Name() string, the last state saved through each name is kept for good.
type Bus interface {
	Read(address uint32) (uint32, error)
	Write(address, data uint32) error
}

// BatchBus is a Bus that can make many writes, in order, faster than one by one.
type BatchBus interface {
	Bus
	WriteAll(writes []hdlgen.BusWrite) error
}

func writeAll(bus Bus, writes []hdlgen.BusWrite) error {
	if batch, ok := bus.(BatchBus); ok {
		return batch.WriteAll(writes)
	}
	for _, w := range writes {
		if err := bus.Write(w.Address, w.Data); err != nil {
			return err
		}
	}
	return nil
}

// Recorder is a Bus with no hardware behind it. It keeps the writes, for a soft CPU to make.
type Recorder struct {
	Design *hdlgen.Design
	// Stamp is what the STAMP register reads: 0 for a design as it boots.
	Stamp  uint32
	Writes []hdlgen.BusWrite
}

// isExport says that a bus leads to no device, so that what is saved through it may never be used.
func isExport(bus Bus) bool {
	_, is := bus.(*Recorder)
	return is
}

// Read answers as the design would.
func (r *Recorder) Read(address uint32) (uint32, error) {
	switch address {
	case hdlgen.RegMagic:
		return hdlgen.Magic, nil
	case hdlgen.RegIdentity:
		return r.Design.Bus.Identity, nil
	case hdlgen.RegStamp:
		return r.Stamp, nil
	}
	return 0, fmt.Errorf("address %#x cannot be read without hardware", address)
}

// Write records a write.
func (r *Recorder) Write(address, data uint32) error {
	if address == hdlgen.RegStamp {
		r.Stamp = data
	}
	r.Writes = append(r.Writes, hdlgen.BusWrite{Address: address, Data: data})
	return nil
}

// Take returns the writes so far, and forgets them.
func (r *Recorder) Take() (writes []hdlgen.BusWrite) {
	writes, r.Writes = r.Writes, nil
	return writes
}
