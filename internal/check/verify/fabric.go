package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/fsn"
	"fsngen/sim/verilator"
	"fsngen/table"
)

// fabricPaces add to the usual ones an output that is blocked for long enough to fill the fabric.
var fabricPaces = append(slices.Clone(paces), verilator.Pace{Stall: 0.6}, verilator.Pace{Stall: 0.05, Burst: 5000})

// fabricCheck follows each descriptor from its input to its port.
type fabricCheck struct {
	*session
	routes  *routeSubject
	port    hdlgen.Stream
	fabric  *fsn.Fabric
	covered fabricCoverage
}

type fabricCoverage struct {
	*routeCoverage
	// The rates with outputs ready: for prefixes drawn evenly, by Zipf's law, and all of one port.
	Even    float64 `json:"even_per_clock"`
	Zipf    float64 `json:"zipf_per_clock"`
	HotPort float64 `json:"hot_port_per_clock"`
}

func (c *fabricCoverage) String() string {
	return fmt.Sprintf("%.2f a clock for even prefixes, %.2f for Zipf, %.2f for one port; %s", c.Even, c.Zipf, c.HotPort, c.routeCoverage)
}

func (s *session) newFabricCheck(routes *routeSubject) *fabricCheck {
	f := &fabricCheck{session: s, routes: routes, port: routes.port, fabric: routes.layout.Fabric}
	f.covered.routeCoverage = &routes.covered
	s.report.Coverage[f.port.Name] = &f.covered
	return f
}

// flight is descriptors for every input, with what they may be answered.
type flight struct {
	keys [][]byte
	// want[n][k] is the answer to key k after n updates, and writes[n] leads to the next.
	want   [][]uint64
	writes [][]hdlgen.BusWrite
	// sent lists the keys that go to each input.
	sent [][]int
	// script follows the writes.
	script []verilator.Step
}

// steady makes a flight of keys that each go once, to an unchanging table.
func (f *fabricCheck) steady(count int, draw func() ([]byte, uint64)) *flight {
	fl := &flight{want: make([][]uint64, 1), sent: make([][]int, f.port.Inputs)}
	for i, k := range f.random.Perm(count) {
		key, want := draw()
		fl.keys, fl.want[0], fl.sent[i%len(fl.sent)] = append(fl.keys, key), append(fl.want[0], want), append(fl.sent[i%len(fl.sent)], k)
	}
	return fl
}

func (f *fabricCheck) drawn(count int) *flight {
	return f.steady(count, func() ([]byte, uint64) { return f.routes.draw(nil) })
}

func (f *fabricCheck) streams() int  { return 1 }
func (f *fabricCheck) thorough() int { return needOf(f.routes) }

func (f *fabricCheck) steps(headers, updates int) []step {
	return []step{{f.port.Name + " fabric", f.thenAudit(
		f.measureRates,
		func() error { return f.checkSteady(headers, &f.report.Headers) },
		f.unlessSlow(f.checkLatency),
		f.unlessSlow(f.checkFences),
		f.audit,
		func() error { return f.checkUnderUpdates(updates) },
		func() error { return f.checkSteady(afterUpdates(headers, updates), &f.report.UpdateHeaders) },
	)}}
}

func (f *fabricCheck) laterSteps(tables, headers int) []step {
	if tables == 0 {
		return nil
	}
	return []step{{f.port.Name + " fabric random tables", func() error {
		return f.inTurn(f.unlessSlow(f.checkCredits), func() error { return f.checkRandomTables(tables, headers) })
	}}}
}

func (f *fabricCheck) checkSteady(headers int, done *int) error {
	for turn, size := 0, min(batchHeaders, headers/len(fabricPaces)+1); headers > 0 && f.report.Failure == nil; turn++ {
		count := min(size, headers)
		if _, err := f.fly(f.drawn(count), fabricPaces[turn%len(fabricPaces)]); err != nil {
			return err
		}
		headers, *done = headers-count, *done+count
		f.bar.Add(count)
	}
	return nil
}

func (f *fabricCheck) checkUnderUpdates(updates int) error {
	for turn, goal := 0, f.report.Updates+updates; f.report.Updates < goal && turn < triesPerUpdate*updates && f.report.Failure == nil; turn++ {
		if err := f.flyBurst(f.routes, min(burstUpdates, goal-f.report.Updates), paces[turn%len(paces)]); err != nil {
			return err
		}
	}
	return nil
}

func (f *fabricCheck) flyBurst(proposer subject, size int, pace verilator.Pace) error {
	b, err := f.planBurst(proposer, size)
	if err != nil {
		return err
	}
	fl, clocks := &flight{keys: b.keys, want: b.want, writes: b.writes, sent: make([][]int, f.port.Inputs)}, f.clocks(b)
	// Aimed keys crowd onto few ports, so these last about as long as the writes do.
	for i := range max(clocks, f.port.Inputs) {
		fl.sent[i%len(fl.sent)] = append(fl.sent[i%len(fl.sent)], f.random.IntN(len(b.keys)))
	}
	f.report.UpdateHeaders += clocks
	f.bar.Add(len(b.changes) * headersPerUpdate)
	_, err = f.fly(fl, pace)
	return err
}

// checkRandomTables reaches the kinds of word that the boot table happens to lack in some node.
func (f *fabricCheck) checkRandomTables(tables, headers int) error {
	for n, limit := 0, f.tableWrites+maxTableWrites; n < tables && f.tableWrites < limit && f.report.Failure == nil; n++ {
		f.report.RandomTables = max(f.report.RandomTables, n+1)
		if err := f.load(f.routes.loadRandom); err != nil || f.report.Failure != nil {
			return err
		}
		// A node sees only its share of the lookups, so a full run tries every edge of each table.
		count := max(headers, min(f.routes.thorough(), 3*headers))
		if _, err := f.fly(f.drawn(count), fabricPaces[n%len(fabricPaces)]); err != nil {
			return err
		}
		if f.report.RandomHeaders += count; f.report.Failure != nil {
			f.report.Failure.Table = fmt.Sprint("random table ", n+1)
		}
	}
	return nil
}

func (f *fabricCheck) measureRates() (err error) {
	routes := f.routes.all()
	if len(routes) == 0 {
		routes = []table.Route{{Prefix: stimulus.Everything(f.routes.layout.AddressBits)}}
	}
	f.random.Shuffle(len(routes), func(i, j int) { routes[i], routes[j] = routes[j], routes[i] })
	rate := func(pick func() int) float64 {
		fl := f.steady(f.rateLookups()*f.port.Inputs, func() ([]byte, uint64) {
			key := hdlgen.AppendAddress(nil, stimulus.Inside(f.random, routes[pick()].Prefix))
			return key, f.routes.expect(key)
		})
		var outcome *verilator.Outcome
		if err == nil {
			outcome, err = f.fly(fl, verilator.Pace{})
		}
		if outcome == nil {
			return 0
		}
		left := crossings(outcome, f.port.Outputs, f.port.Output)
		if len(left) == 0 {
			return 0
		}
		return float64(len(left)) / float64(left[len(left)-1]-left[0]+1)
	}
	zipf := rand.NewZipf(f.random, 1.01, 1, uint64(len(routes)-1))
	f.covered.Even = rate(func() int { return f.random.IntN(len(routes)) })
	f.covered.Zipf = rate(func() int { return int(zipf.Uint64()) })
	hot := routes[0].NextHop
	routes = slices.DeleteFunc(routes, func(r table.Route) bool { return r.NextHop != hot })
	f.covered.HotPort = rate(func() int { return f.random.IntN(len(routes)) })
	if f.report.LookupsPerClock == 0 {
		f.report.LookupsPerClock = f.covered.Even
	}
	return err
}

func (f *fabricCheck) checkOnBoard(board Board, headers int) error {
	fl := f.drawn(headers)
	f.report.Headers += headers
	return f.askBoard(board, lookups{f.routes, slices.Concat(fl.keys...), fl.want[0]}, "the table that the device holds")
}

func (f *fabricCheck) inputs(fl *flight, tags *trial) map[string][]byte {
	inputs := map[string][]byte{}
	for input, sent := range fl.sent {
		var keys []byte
		for _, k := range sent {
			keys = append(keys, fl.keys[k]...)
		}
		inputs[f.port.Input(input)] = verilator.Beats(f.port, keys, func(i int) uint64 { return tags.tag(f.port, i) })
	}
	return inputs
}

// fly runs a flight and scores it. It returns no outcome if the design broke a handshake.
func (f *fabricCheck) fly(fl *flight, pace verilator.Pace) (*verilator.Outcome, error) {
	tags := &trial{tagSeed: f.random.Uint64()}
	batch := verilator.Batch{Inputs: f.inputs(fl, tags), Pace: pace, Script: []verilator.Step{verilator.Await(1)}}
	batch.Pace.Seed = f.random.Uint64()
	for _, w := range slices.Concat(fl.writes...) {
		batch.Script = append(batch.Script, verilator.Write(w.Address, w.Data))
	}
	batch.Script = append(batch.Script, fl.script...)
	outcome, err := f.simulate(batch)
	if outcome != nil {
		newFlightScore(f, fl, tags, outcome).score(outcome.Arrivals(f.port))
	}
	return outcome, err
}
