package synth

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
)

// CoreClock is the name of the core's clock in a report. A port's clock has the name of its pin.
const CoreClock = "core"

// ClockTiming is how fast the paths within one clock are.
type ClockTiming struct {
	Name      string  `json:"name"`
	TargetMHz float64 `json:"target_mhz"`
	FmaxMHz   float64 `json:"fmax_mhz"`
}

// Met says that the clock reaches its target.
func (c ClockTiming) Met() bool { return c.FmaxMHz >= c.TargetMHz }

// Crossing is the slowest path from one clock to another. nextpnr times it, but sets it no limit.
type Crossing struct {
	From    string  `json:"from"`
	To      string  `json:"to"`
	DelayNS float64 `json:"delay_ns"`
	LimitNS float64 `json:"limit_ns"`
}

// Met says that the path is within its limit.
func (c Crossing) Met() bool { return c.DelayNS <= c.LimitNS }

// crossingLimitNS is one period of the sender, so that two steps of a Gray count are never on their way at once, and
// at most two of the receiver, so that a word which is held arrives before the synchronised flag that announces it.
func crossingLimitNS(fromMHz, toMHz float64) float64 {
	return hundredthsBelow(min(1000/fromMHz, 2*1000/toMHz))
}

// Timing is what one placement reached.
type Timing struct {
	// Clocks has the core's first.
	Clocks    []ClockTiming `json:"clocks"`
	Crossings []Crossing    `json:"crossings,omitempty"`
}

// Misses describes each clock and crossing that is too slow.
func (t Timing) Misses() (misses []string) {
	for _, c := range t.Clocks {
		if c.Met() {
			continue
		}
		miss := fmt.Sprintf("%.2f MHz against a target of %g MHz", c.FmaxMHz, c.TargetMHz)
		if len(t.Clocks) > 1 {
			miss = c.Name + " reaches " + miss
		}
		misses = append(misses, miss)
	}
	for _, c := range t.Crossings {
		if !c.Met() {
			misses = append(misses, fmt.Sprintf("a path from %s to %s takes %.2f ns against a limit of %g ns", c.From, c.To, c.DelayNS, c.LimitNS))
		}
	}
	return misses
}

// margin is the least ratio of what was reached to what is needed, so timing is met from 1 up.
func (t Timing) margin() float64 {
	least := math.Inf(1)
	for _, c := range t.Clocks {
		least = min(least, c.FmaxMHz/c.TargetMHz)
	}
	for _, c := range t.Crossings {
		least = min(least, c.LimitNS/c.DelayNS)
	}
	return least
}

// routing is what place and route found.
type routing struct {
	Timing
	logicCells int
}

// nextpnrReport is the part of nextpnr's --report that is used.
type nextpnrReport struct {
	Fmax          map[string]struct{ Achieved float64 }
	Utilization   map[string]struct{ Used int }
	CriticalPaths []struct {
		From, To string
		Path     []struct{ Delay float64 }
	} `json:"critical_paths"`
}

func readRouting(path string, options Options) (routing, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return routing{}, err
	}
	var report nextpnrReport
	if err := json.Unmarshal(text, &report); err != nil {
		return routing{}, fmt.Errorf("reading nextpnr's report: %w", err)
	}
	if len(report.Fmax) == 0 {
		return routing{}, errors.New("nextpnr timed no clock; the design has no path between registers")
	}
	r := routing{logicCells: report.Utilization[options.Board.Family.Traits().Flow.LogicCell].Used}
	r.Clocks = options.clocks()
	for i := range r.Clocks {
		if r.Clocks[i].FmaxMHz, err = report.fmaxMHz(r.Clocks[i].Name); err != nil {
			return routing{}, err
		}
	}
	r.Crossings = report.crossings(r.Clocks)
	return r, nil
}

var portClockInNet = regexp.MustCompile(`eth\d+_rxc`)

// clockOf names the clock on one of nextpnr's nets.
func clockOf(net string) string { return cmp.Or(portClockInNet.FindString(net), CoreClock) }

func (r nextpnrReport) fmaxMHz(clock string) (float64, error) {
	slowest := math.Inf(1)
	for net, timed := range r.Fmax {
		if clockOf(net) == clock {
			slowest = min(slowest, timed.Achieved)
		}
	}
	if math.IsInf(slowest, 1) {
		return 0, fmt.Errorf("nextpnr did not time the clock %s, so the bitstream could not be trusted; use a version of nextpnr that docs/synthesis.md lists", clock)
	}
	return hundredthsBelow(slowest), nil
}

func (r nextpnrReport) crossings(clocks []ClockTiming) (crossings []Crossing) {
	for _, from := range clocks {
		for _, to := range clocks {
			if delay := r.worstDelayNS(from.Name, to.Name); from != to && delay > 0 {
				crossings = append(crossings, Crossing{from.Name, to.Name, math.Ceil(delay*100) / 100, crossingLimitNS(from.TargetMHz, to.TargetMHz)})
			}
		}
	}
	return crossings
}

func (r nextpnrReport) worstDelayNS(from, to string) (worst float64) {
	for _, path := range r.CriticalPaths {
		// A path from or to a pin has "<async>" in place of a clock's edge.
		atPin := slices.ContainsFunc([]string{path.From, path.To}, func(end string) bool { return !strings.Contains(end, "edge ") })
		if atPin || clockOf(path.From) != from || clockOf(path.To) != to {
			continue
		}
		delay := 0.0
		for _, step := range path.Path {
			delay += step.Delay
		}
		worst = max(worst, delay)
	}
	return worst
}

// hundredthsBelow rounds down, so that a figure never claims more than was reached.
func hundredthsBelow(value float64) float64 { return math.Floor(value*100) / 100 }
