package openflow

import (
	"time"

	"fsngen/internal/format/meters"
	"fsngen/table"
)

// MeterCommand is what a meter-mod does.
type MeterCommand uint16

// The commands.
const (
	AddMeter MeterCommand = iota
	ModifyMeter
	DeleteMeter
)

// AllMeters stands for every meter.
const AllMeters = 0xffffffff

const (
	meterKilobits = 1 << iota
	meterPackets
	meterBurst
	meterStats
	allMeterFlags = 1<<iota - 1

	dropBand = 1
)

// Meter is a meter entry. Its Flags, and a BurstSize that those do not ask for, are only read back.
type Meter struct {
	table.Meter
	Flags     uint16
	BurstSize uint32
}

// MeterOf gives a meter from a file its flags.
func MeterOf(m table.Meter) Meter {
	flags := uint16(meterKilobits)
	if m.Packets {
		flags = meterPackets
	}
	if m.Burst > 0 {
		flags |= meterBurst
	}
	return Meter{m, flags | meterStats, m.Burst}
}

// MeterMod changes a meter. A deletion has only the ID, which may be AllMeters.
type MeterMod struct {
	Command MeterCommand
	Meter
}

func (c *cursor) meterMod() (m MeterMod, err error) {
	m.Command, m.Flags, m.ID = MeterCommand(c.u16()), c.u16(), c.u32()
	switch m.Packets = m.Flags&meterPackets != 0; {
	case c.short:
		return m, ErrBadLength
	case m.Command > DeleteMeter:
		return m, ErrMeterCommand
	case m.Command == DeleteMeter:
		return m, nil
	case m.ID == 0 || m.ID > meters.LastID:
		return m, ErrInvalidMeter
	case m.Flags&^allMeterFlags != 0 || m.Packets && m.Flags&meterKilobits != 0:
		return m, ErrMeterFlags
	case len(c.rest) == 0:
		return m, nil
	}
	kind, band, ok := c.element()
	if m.Drops, m.Rate, m.BurstSize = true, band.u32(), band.u32(); m.Flags&meterBurst != 0 {
		m.Burst = m.BurstSize
	}
	switch {
	case !ok || band.short:
		err = ErrBadLength
	case kind != dropBand:
		err = ErrMeterBand
	case len(c.rest) > 0:
		err = ErrOutOfBands
	case m.Rate == 0:
		err = ErrMeterRate
	}
	return m, err
}

// Record is the meter's part of a MeterConfigPart reply.
func (m Meter) Record() []byte {
	var band []byte
	if m.Drops {
		band = putElement(nil, dropBand, m.Rate, m.BurstSize)
	}
	return sized(m.Flags, m.ID, band)
}

// MeterStats is what has come to a meter, and what of that its band has dropped.
type MeterStats struct {
	table.Meter
	Flows                        int
	Age                          time.Duration
	InPackets, InBytes           uint64
	DroppedPackets, DroppedBytes uint64
}

// Record is the meter's part of a MeterPart reply.
func (s MeterStats) Record() []byte {
	body := put(nil, pad(6), uint32(s.Flows), s.InPackets, s.InBytes, s.Age)
	if s.Drops {
		body = put(body, s.DroppedPackets, s.DroppedBytes)
	}
	return put(nil, s.ID, uint16(6+len(body)), body)
}

// MeterFeatures is the MeterFeaturesPart reply of a switch with room for that many.
func MeterFeatures(meters int) []byte {
	if meters == 0 {
		return put(nil, pad(16))
	}
	return put(nil, uint32(meters), uint32(1<<dropBand), uint32(allMeterFlags), uint8(1), pad(3))
}
