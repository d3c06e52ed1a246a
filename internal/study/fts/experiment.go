package fts

import (
	"math/rand/v2"
	"slices"
	"strings"

	"fsngen/internal/study/topology"
)

// Flows run S1, S2, S3. Only S2 can fill, and S4 is its neighbour off the path.
const fourSwitches = "S1 S2\nS2 S3\nS2 S4\nS4 S3\n"

const (
	s1 = iota
	s2
	s3
	s4
)

var nextSwitch = [...]int{s1: s2, s2: s3, s4: s3}

// The model's assumptions. Times are in seconds.
const (
	experimentEntries = 100
	packetsPerSecond  = 100
	hopTime           = 75e-6
	channelTime       = 1e-3
	flowModTime       = 1e-4
	missBuffer        = 256
	hostPort          = 9
)

// Traffic is the experiment's load: flows that start within a second, and each send a Poisson stream.
type Traffic struct {
	Flows   int     `json:"flows"`
	Seconds float64 `json:"seconds"`
}

// DefaultTraffic has half as many flows again as S2 has entries.
var DefaultTraffic = Traffic{Flows: 150, Seconds: 10}

// Measurement is one run of the experiment.
type Measurement struct {
	Packets int `json:"packets"`
	// ControlMessages counts packet-ins, flow-mods and packet-outs.
	ControlMessages int     `json:"control_messages"`
	MeanDelayMS     float64 `json:"mean_delay_ms"`
	Loss            float64 `json:"loss"`
}

// Experiment is the same traffic through the paper's four switches, three ways.
type Experiment struct {
	Traffic
	NoOverflow Measurement `json:"no_overflow"`
	Eviction   Measurement `json:"eviction"`
	Sharing    Measurement `json:"sharing"`
	// MessageReduction is Eviction's control messages over Sharing's.
	MessageReduction float64 `json:"message_reduction"`
}

// RunExperiment simulates the traffic, packet by packet.
func RunExperiment(traffic Traffic, seed uint64) (Experiment, error) {
	g, err := topology.Parse(strings.NewReader(fourSwitches), "four switches")
	if err != nil {
		return Experiment{}, err
	}
	measure := func(entries int, sharing bool) Measurement {
		n := network{graph: g, entries: entries, sharing: sharing, victims: rand.New(rand.NewPCG(seed, 1))}
		weights := Blind(g)
		for node := range n.switches {
			if !sharing {
				clear(weights[node])
			}
			n.switches[node] = switchModel{selector: newSelector(weights[node]), holds: make([]bool, traffic.Flows)}
		}
		return n.run(traffic, rand.New(rand.NewPCG(seed, 2)))
	}
	e := Experiment{Traffic: traffic, NoOverflow: measure(traffic.Flows, false),
		Eviction: measure(experimentEntries, false), Sharing: measure(experimentEntries, true)}
	e.MessageReduction = float64(e.Eviction.ControlMessages) / float64(max(e.Sharing.ControlMessages, 1))
	return e, nil
}

type switchModel struct {
	selector selector
	holds    []bool
	flows    []int
	buffered int
}

type network struct {
	graph    *topology.Graph
	switches [4]switchModel
	entries  int // of S2
	sharing  bool
	victims  *rand.Rand

	queue          eventQueue
	controllerFree float64
	messages       int
	delivered      int
	totalDelay     float64
}

func (n *network) run(traffic Traffic, random *rand.Rand) Measurement {
	ends, packets := make([]float64, traffic.Flows), 0
	send := func(flow int, at float64) {
		n.queue.schedule(&event{at: at, born: at, flow: flow, node: s1, inPort: hostPort, fromTheHost: true})
		packets++
	}
	for flow := range ends {
		start := random.Float64()
		ends[flow] = start + traffic.Seconds
		send(flow, start)
	}
	for len(n.queue) > 0 {
		e := n.queue.earliest()
		if e.fromTheHost {
			e.fromTheHost = false
			if next := e.at + random.ExpFloat64()/packetsPerSecond; next < ends[e.flow] {
				send(e.flow, next)
			}
		}
		n.handle(e)
	}
	return Measurement{packets, n.messages, 1e3 * n.totalDelay / float64(n.delivered), 1 - float64(n.delivered)/float64(packets)}
}

func (n *network) full(node int) bool { return node == s2 && len(n.switches[s2].flows) >= n.entries }

func (n *network) handle(e *event) {
	sw := &n.switches[e.node]
	switch {
	case e.answered:
		e.answered = false
		sw.buffered--
		n.install(e.node, e.flow)
		n.messages++ // the packet-out
	case !sw.holds[e.flow]:
		if port, spilled := sw.selector.pick(e.inPort, e.diverted, n.full(e.node)); spilled {
			e.diverted = true
			n.forward(e, port)
		} else if sw.buffered < missBuffer {
			n.askController(e)
		}
		return
	}
	if e.node == s3 {
		n.delivered++
		n.totalDelay += e.at + hopTime - e.born
		return
	}
	n.forward(e, n.graph.PortTo(e.node, nextSwitch[e.node]))
}

func (n *network) forward(e *event, port int) {
	to := n.graph.Ports[e.node][port-1]
	e.at, e.node, e.inPort = e.at+hopTime, to.Peer, to.PeerPort
	n.queue.schedule(e)
}

func (n *network) askController(e *event) {
	n.messages++
	n.switches[e.node].buffered++
	work := flowModTime
	if n.full(e.node) {
		work += flowModTime // a deletion comes first
	}
	n.controllerFree = max(n.controllerFree, e.at+channelTime) + work
	e.at, e.answered = n.controllerFree+channelTime, true
	n.queue.schedule(e)
}

// install evicts at random, since a controller cannot see which entry was used last.
func (n *network) install(node, flow int) {
	sw := &n.switches[node]
	if sw.holds[flow] || n.sharing && n.full(node) {
		return
	}
	if n.full(node) {
		victim := n.victims.IntN(len(sw.flows))
		sw.holds[sw.flows[victim]] = false
		sw.flows = slices.Delete(sw.flows, victim, victim+1)
		n.messages++
	}
	sw.holds[flow], sw.flows = true, append(sw.flows, flow)
	n.messages++
}
