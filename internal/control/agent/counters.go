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

// port's traffic counts from when the design booted. What it sends includes packet-outs, which pass no hardware counter.
type port struct{ rx, tx traffic }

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
		a.matched[f.Table] += more
	}
	return true
}

func (a *Agent) pollGroup(g *group) {
	g.polled = a.now()
	packets, buckets, err := a.dev.GroupCounts(g.ID)
	if !a.readOK(err) {
		return
	}
	reading := append([]uint32{packets}, buckets[:len(g.Buckets)]...)
	for i, last := range g.last {
		g.counts[i] += uint64(reading[i] - last)
	}
	g.last = reading
}

func (a *Agent) pollPort(number int) {
	p := &a.ports[number]
	if p.rx.polled.IsZero() {
		p.rx.based, p.tx.based = true, true
	}
	p.rx.polled = a.now()
	if c, err := a.dev.PortCounts(number); a.readOK(err) {
		p.rx.note(c.RxPackets, c.RxBytes)
		p.tx.note(c.TxPackets, c.TxBytes)
	}
}
