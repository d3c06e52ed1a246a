// Package agent makes a device an OpenFlow 1.3 switch.
package agent

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"fsngen/device"
	"fsngen/golden"
	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/control/openflow"
	"fsngen/table"
)

// Datapath is where the frames of packet-outs go. Its methods are called without Options.Lock held, and may keep the frame.
type Datapath interface {
	// Send puts a frame straight out of a port.
	Send(port int, frame []byte)
	// Inject puts a frame through the tables, as if it had come in by a port. Port 0 is the controller.
	Inject(inPort int, frame []byte)
}

// Options steer an Agent. A limit of zero means its default.
type Options struct {
	DatapathID uint64
	// Datapath is nil for a board with no controller port, whose packet-outs get an error.
	Datapath Datapath
	// Learns makes the agent the bridge behind NORMAL, which otherwise floods. Every such frame then passes through it.
	Learns bool
	// Lock is held around every use of the device, for a bus that others use too.
	Lock sync.Locker
	Log  func(format string, args ...any)
	// Reconnect, if set, is tried whenever the device cannot be reached, until it can. Without it Run then fails.
	Reconnect func() error

	// MaxConnections limits those that listeners accept; 16.
	MaxConnections int
	// QueueBytes limits the events that wait for a slow reader, on each connection; 4 MiB.
	QueueBytes int
	// PacketInRate limits packet-ins a second, and their burst; 10,000.
	PacketInRate int
	// Patience is how long a write may take, and how long a peer may be silent before an echo request and again after it; 30 s.
	Patience time.Duration
}

func (o Options) withDefaults() Options {
	if o.Lock == nil {
		o.Lock = &sync.Mutex{}
	}
	if o.Log == nil {
		o.Log = func(string, ...any) {}
	}
	o.MaxConnections, o.QueueBytes, o.PacketInRate = cmp.Or(o.MaxConnections, 16), cmp.Or(o.QueueBytes, 4<<20), cmp.Or(o.PacketInRate, 10_000)
	o.Patience = cmp.Or(o.Patience, 30*time.Second)
	return o
}

// Counts says how many messages have passed, by the specification's names without OFPT_, such as PACKET_IN.
type Counts struct {
	Received map[string]int `json:"received"`
	Sent     map[string]int `json:"sent"`
	// PacketInsDropped is those that no connection took: over the rate, or with nobody connected or keeping up.
	PacketInsDropped int `json:"packet_ins_dropped"`
}

// Agent is the OpenFlow side of one device. Its methods may be called from any goroutine, but not with Options.Lock held.
type Agent struct {
	design   *hdlgen.Design
	options  Options
	features map[int]openflow.TableFeatures
	now      func() time.Time
	started  time.Time

	// Options.Lock guards these.
	dev    *device.Device
	flows  map[string]*flow // by key
	groups map[uint32]*group
	meters map[uint32]*meter
	ports  map[uint32]*port
	tables map[int]*tableCounts
	// model runs packet-outs. It holds the device's groups and routes.
	model        *golden.Switch
	routedGroups map[uint32]bool
	config       openflow.Config
	readsFail    bool
	// warnedOfNormal says that the log has been told that NORMAL has no route.
	warnedOfNormal bool

	// mu guards the rest. It is never held while waiting, and is taken after Options.Lock.
	mu          sync.Mutex
	connections map[*connection]bool
	accepted    int
	// generation is that of the last request for master or slave, or nil.
	generation *uint64
	origins    map[rule]origin
	links      map[uint32]*link
	bridge     bridge
	counts     Counts

	packetIns, refusalsLogged tokenBucket
}

// New takes over a device, with the flows and groups that it holds.
func New(design *hdlgen.Design, dev *device.Device, options Options) (*Agent, error) {
	if design.Switch == nil {
		return nil, errors.New("the design is not a switch; generate it with --blocks switch")
	}
	a := &Agent{
		design: design, dev: dev, options: options.withDefaults(), now: time.Now, started: time.Now(),
		flows: map[string]*flow{}, groups: map[uint32]*group{}, meters: map[uint32]*meter{}, ports: map[uint32]*port{}, tables: map[int]*tableCounts{},
		routedGroups: map[uint32]bool{}, config: openflow.Config{MissLength: 128},
		connections: map[*connection]bool{}, origins: map[rule]origin{}, links: map[uint32]*link{}, bridge: bridge{},
		counts: Counts{Received: map[string]int{}, Sent: map[string]int{}},
	}
	a.options.Lock.Lock()
	defer a.options.Lock.Unlock()
	if !dev.Known() {
		return nil, dev.Check()
	}
	file := dev.Flows()
	a.features = featuresOf(design, file.TableNames)
	for number := range a.features {
		a.tables[number] = &tableCounts{}
		a.pollTable(number)
	}
	for _, held := range file.Meters {
		a.enterMeter(openflow.MeterOf(held))
	}
	if err := errors.Join(a.adoptPorts(), a.adoptGroups(), a.adoptFlows(file)); err != nil {
		return nil, err
	}
	return a, nil
}

func (a *Agent) adoptGroups() (err error) {
	routes := a.dev.Routes()
	for _, route := range routes {
		if id, isGroup := table.GroupOf(route.NextHop); isGroup {
			a.routedGroups[id] = true
		}
	}
	if a.model, err = golden.NewSwitch(nil, nil, routes, a.design.Switch.Ports); err != nil {
		return err
	}
	s := a.design.Switch
	a.model.SetFeatures(golden.Features{Managed: s.Managed, MarksDiverted: s.MarksDiverted(), Routes: a.dev.Routing(), FirstFormat: s.IsFirstFormat()})
	for _, held := range a.dev.Groups() {
		g, err := openflow.GroupOf(held)
		if err == nil {
			err = a.enterGroup(g)
		}
		if err != nil {
			return fmt.Errorf("group %d: %w", held.ID, err)
		}
	}
	return nil
}

func (a *Agent) adoptFlows(file *table.FlowFile) error {
	for _, held := range file.Flows {
		if slices.ContainsFunc(held.Matches, func(m table.Match) bool { return m.IsRange() || !openflow.HasField(m.Field) }) {
			return fmt.Errorf("the flow on line %d has a match that OpenFlow cannot express; write it as ovs-ofctl takes it", held.Line)
		}
		in, err := openflow.InstructionsOf(file, held)
		if err != nil {
			return err
		}
		held.Line, held.Actions = 0, in.String()
		a.enterFlow(openflow.Flow{Flow: held, Instructions: in})
	}
	return nil
}

func featuresOf(design *hdlgen.Design, names map[string]int) map[int]openflow.TableFeatures {
	all := map[int]openflow.TableFeatures{}
	for _, t := range design.Flows.Tables {
		f := openflow.TableFeatures{Table: t.Table, Entries: t.Geometry.Rules(), ActionSet: design.Switch.ActionSet, Groups: design.Groups != nil}
		f.Lacks, f.Meters = (action.AllEdits &^ design.Switch.Tables[t.Table].Edits()).Kinds(), design.Switch.Meters > 0
		for _, column := range t.Columns {
			f.Fields = append(f.Fields, column...)
		}
		f.Fields = slices.DeleteFunc(f.Fields, func(field table.Field) bool { return !openflow.HasField(field) })
		slices.Sort(f.Fields)
		for _, later := range design.Flows.Tables {
			if later.Table > t.Table {
				f.Next = append(f.Next, uint8(later.Table))
			}
		}
		for name, number := range names {
			if number == t.Table {
				f.Name = name
			}
		}
		all[t.Table] = f
	}
	return all
}

// Counts returns the messages so far. One that is queued counts as sent.
func (a *Agent) Counts() Counts {
	a.mu.Lock()
	defer a.mu.Unlock()
	return Counts{maps.Clone(a.counts.Received), maps.Clone(a.counts.Sent), a.counts.PacketInsDropped}
}
