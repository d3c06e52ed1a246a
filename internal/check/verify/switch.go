package verify

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/check/stimulus"
	"fsngen/internal/compile/memory"
	"fsngen/sim/verilator"
	"fsngen/table"
)

const (
	// defaultFrames is fewer than the lookups of other designs, since each takes many clocks.
	defaultFrames = 20_000
	frameBatch    = 500
)

// framePaces add to the usual ones an output that is slow enough to fill every buffer.
var framePaces = append(slices.Clone(paces), verilator.Pace{Stall: 0.5})

// switchCheck follows each frame through a whole switch.
type switchCheck struct {
	*session
	random *rand.Rand
	ports  int
	model  *golden.Switch
	labels *labelSubject // or nil; its model is the one in the switch's
	// routes is those to aim at: the first table's, and all that have been set since.
	routes []table.Route
	// addresses has one for each boot route that can win, and that is this shard's.
	addresses []netip.Addr
	state     golden.SwitchState
	// settings is the switch's, and overRate its meters that are set to drop everything.
	settings device.SwitchSettings
	overRate map[uint32]bool
	changes  *switchChanges
	// nullBeats says that, in this batch, a frame may end with a beat that keeps no byte.
	nullBeats bool
	counted   switchCounts
	covered   switchCoverage
}

type switchCoverage struct {
	// Verdicts counts frames by what the model did with them.
	Verdicts map[string]int `json:"verdicts"`
	Copies   int            `json:"copies"`
	// Entries counts the boot tables, and Reached those entries that the census found a frame for.
	Entries entryCounts `json:"entries"`
	Reached entryCounts `json:"reached"`
	// MeterError is the most by which a meter's passed rate differed from its setting, as a share of that.
	MeterError float64 `json:"meter_error,omitempty"`
	// Note says what could not be checked.
	Note string `json:"note,omitempty"`
}

type entryCounts struct {
	Flows  int `json:"flows"`
	Routes int `json:"routes"`
	Groups int `json:"groups"`
}

func (c *switchCoverage) String() string {
	if c.Note != "" {
		return c.Note
	}
	text := []string{fmt.Sprint(c.Copies, " copies sent")}
	for verdict := range golden.FrameVerdict(golden.FrameVerdicts) {
		text = append(text, fmt.Sprint(c.Verdicts[verdict.String()], " ", verdict))
	}
	return fmt.Sprintf("%s; reached %d of %d flows, %d of %d routes and %d of %d groups", strings.Join(text, ", "),
		c.Reached.Flows, c.Entries.Flows, c.Reached.Routes, c.Entries.Routes, c.Reached.Groups, c.Entries.Groups)
}

func (s *session) newSwitchCheck(shard Shard) (c *switchCheck, err error) {
	c = &switchCheck{session: s, random: fork(s.random), ports: s.design.Switch.Ports, routes: s.ledger.routes.All()}
	c.addresses = partOf(shard, stimulus.Witnesses(c.routes))
	c.covered.Entries = entryCounts{len(s.ledger.allFlows()), len(c.addresses), len(s.ledger.groups)}
	c.counted = newSwitchCounts()
	c.labels = s.newLabelSubject()
	c.covered.Verdicts = map[string]int{}
	s.report.Coverage["frames"] = &c.covered
	c.model, err = c.newModel()
	return c, err
}

func (c *switchCheck) streams() int               { return 1 }
func (c *switchCheck) laterSteps(int, int) []step { return nil }

func (c *switchCheck) steps(frames, updates int) []step {
	return []step{{"frames", func() error { return c.check(frames, updates) }}}
}

// checkOnBoard has nothing to add to the registers, which opening the driver has checked.
func (c *switchCheck) checkOnBoard(Board, int) error {
	c.covered.Note = "only the registers were checked; verify without --device checks frames, and --loopback a board's Ethernet ports"
	return nil
}

// check runs the boot tables, a sweep of actions and fields, tables that change between batches, and changes under traffic.
func (c *switchCheck) check(frames, updates int) error {
	census, err := c.newCensus(frames)
	if err != nil {
		return err
	}
	c.changes = c.newSwitchChanges()
	underTraffic, end := updates/3, c.report.Headers+frames
	frames -= census.budget
	booted := frames
	if updates > 0 {
		booted = frames / 2
	}
	// With no flows, every frame would miss.
	if updates > 0 && len(c.ledger.allFlows()) == 0 {
		booted = frames / 50
	}
	swept := (frames - booted) / 2
	return c.inTurn(
		c.takeOverMeters,
		census.asBooted,
		func() error { return c.runFrames(booted) },
		c.checkCounters,
		c.measureRate,
		c.unlessSlow(c.checkMeterRates),
		census.withLentFlows,
		c.checkCounters,
		func() error { return c.sweep(swept) },
		c.checkCounters,
		func() error { return c.runBetweenUpdates(end-c.report.Headers, updates-underTraffic) },
		c.checkCounters,
		func() error { return c.runDuringUpdates(underTraffic) },
		c.checkCounters,
	)
}

func (c *switchCheck) newModel() (*golden.Switch, error) {
	model, err := switchModel(c.design, hdlgen.Tables{Flows: c.tables.Flows, Groups: c.tables.Groups, Routes: &table.RouteFile{Routes: c.routes}})
	if err == nil && c.labels != nil {
		model.SetLabels(c.labels.model)
	}
	return model, err
}

func (c *switchCheck) traffic(flows []table.Flow, routes []table.Route) *stimulus.Frames {
	frames := stimulus.NewFrames(c.random, c.ports, flows, routes)
	if frames.Longest, frames.Marked = c.design.Switch.LongestFrame(), c.design.Switch.MarksDiverted(); c.labels != nil {
		frames.AimAtLabels(c.labels.labels, c.labels.model.Threshold)
	}
	return frames
}

func drawFrames(traffic *stimulus.Frames, count int) []verilator.Frame {
	frames := make([]verilator.Frame, count)
	for i := range frames {
		frames[i].InPort, frames[i].Data = traffic.Next()
	}
	return frames
}

// runFrames checks frames that are aimed at the tables as they stand.
func (c *switchCheck) runFrames(count int) error {
	traffic := c.traffic(c.ledger.allFlows(), c.routes)
	for ; count > 0 && c.report.Failure == nil; count -= frameBatch {
		frames := drawFrames(traffic, min(count, frameBatch))
		if err := c.drawSettings(); err != nil {
			return err
		}
		if _, err := c.runSteady(c.drawBatch(), frames); err != nil {
			return err
		}
		c.report.Headers += len(frames)
		c.bar.Add(len(frames))
	}
	return c.setUp(device.SwitchSettings{}, nil)
}

// drawBatch picks a pace, and takes some ports down.
func (c *switchCheck) drawBatch() verilator.Batch {
	batch := c.batchWithDown([]float64{0, 0, 0.1, 0.5}[c.random.IntN(4)])
	c.nullBeats = c.random.IntN(2) == 0
	return batch
}

func (c *switchCheck) batchWithDown(downShare float64) verilator.Batch {
	up := memory.NewWord(c.ports)
	c.nullBeats = false
	c.state = c.stateBySettings(c.full())
	for port := range c.ports {
		if c.random.Float64() < downShare {
			c.state.Down[uint32(port+1)] = true
		} else {
			up.PutBit(memory.Field{}, port)
		}
	}
	batch := verilator.Batch{Pins: map[string][]byte{"port_up": up.AppendBytes(nil, c.ports)}, Pace: framePaces[c.random.IntN(len(framePaces))]}
	batch.Pace.Seed = c.random.Uint64()
	return batch
}

func (c *switchCheck) expect(frames []verilator.Frame) []golden.FrameResult {
	results := make([]golden.FrameResult, len(frames))
	for i, frame := range frames {
		results[i] = c.model.Forward(frame.InPort, frame.Data, c.state)
	}
	return results
}

// send runs frames through the RTL. It returns no outcome if the design broke a handshake.
func (c *switchCheck) send(batch verilator.Batch, frames []verilator.Frame) (*verilator.Outcome, error) {
	pack := verilator.FrameBeats
	if c.nullBeats {
		pack = verilator.FrameBeatsWithNulls
	}
	beats, _ := pack(c.design, frames)
	batch.Inputs = map[string][]byte{verilator.FramesIn: beats}
	return c.simulate(batch)
}

// runSteady scores frames against tables that do not change meanwhile.
func (c *switchCheck) runSteady(batch verilator.Batch, frames []verilator.Frame) (*verilator.Outcome, error) {
	if err := c.flushWrites(); err != nil {
		return nil, err
	}
	outcome, err := c.send(batch, frames)
	if outcome != nil {
		c.scoreSteady(batch, frames, c.expect(frames), outcome)
	}
	return outcome, err
}
