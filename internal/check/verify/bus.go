package verify

import (
	"fmt"
	"math"

	"fsngen/hdlgen"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
)

const (
	okay   = 0
	slvErr = 2
	// One fence may take long enough by chance.
	fenceTries = 4
)

// access is a bus step with the response that it should get.
type access struct {
	step     verilator.Step
	what     string
	response uint32
	// data is compared if the step is a read that should succeed.
	data *uint32
}

// checkBus tries the registers, and accesses that must be refused. Those come before the boot
// table is checked, which then shows that they changed nothing.
func (s *session) checkBus() error {
	bus, magic, stamp := s.design.Bus, uint32(hdlgen.Magic), s.random.Uint32()
	accesses := []access{
		{verilator.Read(hdlgen.RegMagic), "reading MAGIC", okay, &magic},
		{verilator.Read(hdlgen.RegIdentity), "reading IDENTITY", okay, &bus.Identity},
		{verilator.Read(hdlgen.RegFence), "reading FENCE", slvErr, nil},
		{verilator.Read(hdlgen.RegStamp), "reading STAMP at boot", okay, new(uint32)},
		{verilator.Write(hdlgen.RegStamp, stamp), "writing STAMP", okay, nil},
		{verilator.Write(hdlgen.RegMagic, 0), "writing MAGIC", slvErr, nil},
		{verilator.Write(hdlgen.RegIdentity, 0), "writing IDENTITY", slvErr, nil},
		{verilator.Write(hdlgen.RegData, 0), "writing the unused DATA0", slvErr, nil},
		{verilator.WriteBytes(hdlgen.RegStamp, ^stamp, 0b0111), "writing part of STAMP", slvErr, nil},
		{verilator.Read(hdlgen.RegHold), "reading HOLD", slvErr, nil},
	}
	if base := uint64(len(bus.Windows)+1) * 4 << bus.IndexBits; base < 1<<bus.AddressBits {
		accesses = append(accesses,
			access{verilator.Read(uint32(base)), "reading past the last window", slvErr, nil},
			access{verilator.Write(uint32(base)+hdlgen.RegStamp, ^stamp), "writing past the last window", slvErr, nil})
	}
	for _, w := range bus.Windows {
		if w.Counts {
			accesses = append(accesses, access{verilator.Write(w.Base, 1), "writing " + w.Name, slvErr, nil},
				access{verilator.Read(w.Base + 4*uint32(w.Depth-1)), "reading the last of " + w.Name + " at boot", okay, new(uint32)})
			if w.Depth < 1<<bus.IndexBits {
				accesses = append(accesses, access{verilator.Read(w.Base + 4*uint32(w.Depth)), "reading past the end of " + w.Name, slvErr, nil})
			}
			continue
		}
		accesses = append(accesses,
			access{verilator.Read(w.Base), "reading " + w.Name, slvErr, nil},
			access{verilator.WriteBytes(w.Base, ^uint32(0), s.random.Uint32N(15)), "writing part of a word of " + w.Name, slvErr, nil})
		if w.Depth < 1<<bus.IndexBits {
			accesses = append(accesses, access{verilator.Write(w.Base+4*uint32(w.Depth), ^uint32(0)), "writing past the end of " + w.Name, slvErr, nil})
		}
	}
	accesses = append(accesses, access{verilator.Read(hdlgen.RegStamp), "reading STAMP", okay, &stamp})
	for range fenceTries {
		accesses = append(accesses, access{verilator.Write(hdlgen.RegFence, 0), "writing FENCE", okay, nil})
	}

	outcome, err := s.runAccesses(accesses, 0.4)
	if outcome == nil {
		return err
	}
	took := math.MaxInt
	for _, fence := range outcome.Steps[len(accesses)-fenceTries:] {
		took = min(took, int(fence.EndClock-fence.StartClock))
	}
	for _, stream := range s.design.Streams {
		if took < stream.Latency {
			s.fail(Failure{Cause: fmt.Sprintf("FENCE took %d clocks, but a lookup takes %d", took, stream.Latency), Clock: s.report.Clocks})
		}
	}
	return nil
}

// load writes a table over the bus, without the driver.
func (s *session) load(table func(emit func(memory.Write)) error) error {
	var writes []hdlgen.BusWrite
	if err := table(func(w memory.Write) { writes = s.design.Bus.AppendWrite(writes, w) }); err != nil {
		return err
	}
	s.tableWrites += len(writes)
	accesses := make([]access, len(writes))
	for i, w := range writes {
		accesses[i] = access{step: verilator.Write(w.Address, w.Data), what: "loading a table"}
	}
	_, err := s.runAccesses(accesses, 0.2*float64(s.report.RandomTables%2))
	return err
}

func (s *session) runAccesses(accesses []access, idle float64) (*verilator.Outcome, error) {
	batch := verilator.Batch{Pace: verilator.Pace{Idle: idle, Seed: s.random.Uint64()}}
	for _, a := range accesses {
		batch.Script = append(batch.Script, a.step)
	}
	outcome, err := s.simulate(batch)
	if outcome == nil {
		return nil, err
	}
	for i, a := range accesses {
		got := outcome.Steps[i]
		clock := outcome.FirstClock + uint64(got.EndClock)
		if got.Response != a.response {
			s.fail(Failure{Cause: fmt.Sprintf("%s got response %d, not %d", a.what, got.Response, a.response), Clock: clock})
		} else if a.data != nil && got.Data != *a.data {
			s.fail(Failure{Cause: fmt.Sprintf("%s gave %#x, not %#x", a.what, got.Data, *a.data), Clock: clock})
		}
	}
	return outcome, nil
}
