package agent

import "time"

// traffic makes totals of a pair of hardware counters, which wrap and are never cleared.
type traffic struct {
	packets, bytes uint64
	polled         time.Time

	// based says that there is an earlier reading to take differences from.
	based       bool
	lastPackets uint32
	lastBytes   uint64
}

// note takes a reading, and returns the packets since the last.
func (t *traffic) note(packets uint32, bytes uint64) (more uint64) {
	if bytes < t.lastBytes {
		// Only a restart takes 64 bits back, and one from the boot tables to the boot tables leaves no other trace.
		t.lastPackets, t.lastBytes = 0, 0
	}
	if t.based {
		more = uint64(packets - t.lastPackets)
		t.packets, t.bytes = t.packets+more, t.bytes+bytes-t.lastBytes
	}
	t.based, t.lastPackets, t.lastBytes = true, packets, bytes
	return more
}

// port's traffic counts from when the design booted.
type port struct{ rx, tx traffic }

// tableCounts is what a table's flows have matched, and what has missed them.
type tableCounts struct {
	matched uint64
	missed  traffic
}

// readOK logs the first of a run of failed reads. Counts stand still meanwhile, and catch up afterwards.
func (a *Agent) readOK(err error) bool {
	if err != nil && !a.readsFail {
		a.options.Log("the counters cannot be read: %v", err)
	}
	a.readsFail = err != nil
	return err == nil
}

// pollFlow says whether the counts are now up to date.
func (a *Agent) pollFlow(f *flow) bool {
	f.polled = a.now()
	packets, bytes, err := a.dev.FlowCounts(f.Flow.Flow)
	if !a.readOK(err) {
		return false
	}
	if more := f.note(packets, bytes); more > 0 {
		f.used = f.polled
		a.tables[f.Table].matched += more
	}
	return true
}

func (a *Agent) pollTable(number int) {
	t := a.tables[number]
	if t.missed.polled = a.now(); !a.design.Switch.Managed {
		return
	}
	if misses, err := a.dev.TableMisses(number); a.readOK(err) {
		t.missed.note(misses, 0)
	}
}

func (a *Agent) pollMeter(m *meter) {
	m.passed.polled = a.now()
	if c, err := a.dev.MeterCounts(m.ID); a.readOK(err) {
		m.passed.note(c.PassedPackets, c.PassedBytes)
		m.dropped.note(c.DroppedPackets, c.DroppedBytes)
	}
}

func (a *Agent) countsGroupBytes() bool { return a.design.Switch.GroupDepth > 0 }

func (a *Agent) pollGroup(g *group) {
	g.polled = a.now()
	packets, buckets, err := a.dev.GroupCounts(g.ID)
	bytes, bucketBytes := uint64(0), make([]uint64, len(buckets))
	if err == nil && a.countsGroupBytes() {
		bytes, bucketBytes, err = a.dev.GroupBytes(g.ID)
	}
	if !a.readOK(err) {
		return
	}
	g.counts[0].note(packets, bytes)
	for n := range min(len(g.Buckets), len(buckets)) {
		g.counts[1+n].note(buckets[n], bucketBytes[n])
	}
}

func (a *Agent) pollPort(number uint32) {
	p := a.ports[number]
	if p.rx.polled.IsZero() {
		p.rx.based, p.tx.based = true, true
	}
	p.rx.polled = a.now()
	if c, err := a.dev.PortCounts(hardwarePort(number)); a.readOK(err) {
		p.rx.note(c.RxPackets, c.RxBytes)
		p.tx.note(c.TxPackets, c.TxBytes)
	}
}
