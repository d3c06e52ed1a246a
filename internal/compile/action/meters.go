package action

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"fsngen/internal/compile/memory"
	"fsngen/table"
)

// The numbers of meters that a switch can have.
const LeastMeters, MaxMeters = 16, 64

// A meter keeps a debt, in bytes with fractionBits below them. fsngen_meters has the same numbers.
const (
	fractionBits, ceilingBits, incrementBits = 20, 27, 40
	// packetBytes is what a packet costs in a meter of packets.
	packetBytes = 1024
	// mostBurst leaves room above the ceiling for frames that passed before they were charged.
	mostBurst = 1 << (ceilingBits - 1)
	wholeDebt = 1<<(ceilingBits+fractionBits) - 1
)

// defaultBurst is how much of its rate a meter lets pass at once, unless it is told.
const defaultBurst = 10 * time.Millisecond

// MeterWords is the meters' table and counters.
type MeterWords struct {
	Words                                 *memory.Spec
	PerPacket, Ceiling, Increment, Credit memory.Field
	// Packets and Bytes are at {dropped, meter}.
	Packets, Bytes *memory.Spec
}

func newMeterWords(g Geometry) *MeterWords {
	w, word := &MeterWords{}, &memory.Layout{Name: "meter"}
	w.PerPacket = word.Add("per_packet", 1, fmt.Sprintf("a frame costs %d bytes, whatever its length", packetBytes))
	w.Ceiling = word.Add("ceiling", ceilingBits, "frames are dropped while the debt is so many bytes or more")
	w.Increment = word.Add("increment", incrementBits, fmt.Sprintf("taken off the debt every %d µs, in 2^-%d bytes", g.Meters, fractionBits))
	w.Credit = word.Add("credit", ceilingBits+fractionBits, "taken off the debt once, in the same unit, when the word is written")
	w.Words = memory.NewSpec("meters", "the meters", g.Meters, word)
	w.Words.Style = memory.LUTRAM
	w.Packets = g.Counting.New("meter_packets", "frames of each meter, at {dropped, meter}", 2*g.Meters, 32)
	w.Bytes = g.Counting.New("meter_bytes", "bytes of each meter, at {dropped, meter}", 2*g.Meters, 64)
	return w
}

// MeterTick is the time between two refills of a meter.
func (g Geometry) MeterTick() time.Duration { return time.Duration(g.Meters) * time.Microsecond }

// MeterSlot returns the number by which steps name a meter.
func (t *Table) MeterSlot(id uint32) (int, bool) {
	slot := slices.IndexFunc(t.meters, func(m table.Meter) bool { return m.ID == id })
	return slot, slot >= 0 && id != 0
}

// AllMeters lists the meters by slot.
func (t *Table) AllMeters() []table.Meter {
	return slices.DeleteFunc(slices.Clone(t.meters), func(m table.Meter) bool { return m.ID == 0 })
}

// SetMeter adds or replaces a meter, which starts with its whole burst to spend.
func (t *Table) SetMeter(m table.Meter) ([]memory.Write, error) {
	slot, present := t.MeterSlot(m.ID)
	if !present {
		slot = slices.Index(t.meters, table.Meter{})
	}
	switch {
	case m.ID == 0:
		return nil, errors.New("a meter cannot have the id 0; number it from 1")
	case t.Meters == 0:
		return nil, &UnsupportedError{"meters", "these flows, or --actions meter"}
	case slot < 0:
		return nil, &memory.FullError{What: "the meter table", Unit: "meters", Need: t.Meters + 1, Have: t.Meters, Most: MaxMeters}
	case bytesOf(m, float64(m.Burst)) > mostBurst:
		return nil, fmt.Errorf("meter %d has a burst of %d, and the most is %.0f; lower it", m.ID, m.Burst, mostBurst/bytesOf(m, 1))
	}
	t.meters[slot] = m
	return []memory.Write{t.writeMeter(slot, wholeDebt), memory.Fence}, nil
}

// DeleteMeter frees the slot of a meter that no flow names.
func (t *Table) DeleteMeter(id uint32) []memory.Write {
	slot, present := t.MeterSlot(id)
	if !present {
		return nil
	}
	t.meters[slot] = table.Meter{}
	return []memory.Write{t.writeMeter(slot, wholeDebt)}
}

// CreditMeters returns the writes that refill every meter as some time would have.
func (t *Table) CreditMeters(passed time.Duration) (writes []memory.Write) {
	for slot, m := range t.meters {
		if m.Drops && passed > 0 {
			writes = append(writes, t.writeMeter(slot, fixedPoint(bytesIn(m, passed), wholeDebt)))
		}
	}
	if len(writes) == 0 {
		return nil
	}
	return append(writes, memory.Fence)
}

// bytesOf converts kilobits or packets.
func bytesOf(m table.Meter, amount float64) float64 {
	if m.Packets {
		return amount * packetBytes
	}
	return amount * 1000 / 8
}

func bytesIn(m table.Meter, period time.Duration) float64 {
	return bytesOf(m, float64(m.Rate)*period.Seconds())
}

func fixedPoint(bytes float64, most uint64) uint64 {
	return uint64(min(math.Round(bytes*(1<<fractionBits)), float64(most)))
}

func (t *Table) writeMeter(slot int, credit uint64) memory.Write {
	w, m := t.layout.MeterStore, t.meters[slot]
	ceiling, increment := float64(mostBurst), uint64(1<<incrementBits-1)
	if m.Drops {
		increment, ceiling = fixedPoint(bytesIn(m, t.MeterTick()), increment), bytesOf(m, float64(m.Burst))
		if m.Burst == 0 {
			ceiling = bytesIn(m, defaultBurst)
		}
		// A refill must find a debt to pay, or the rate would fall short.
		ceiling = min(math.Ceil(max(ceiling, 2*bytesIn(m, t.MeterTick()))), mostBurst)
	}
	word := memory.NewWord(w.Words.Width)
	word.PutFlag(w.PerPacket, m.Packets)
	word.Put(w.Ceiling, uint64(ceiling))
	word.Put(w.Increment, increment)
	word.Put(w.Credit, credit)
	return memory.Write{Memory: w.Words, Index: slot, Word: word}
}
