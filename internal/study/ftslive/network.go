// Package ftslive runs the four-switch overflow experiment of Qiao et al. on simulated Verilog, under an os-ken controller.
package ftslive

import (
	"context"
	_ "embed"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"fsngen/hdlgen"
	"fsngen/internal/control/serve"
	"fsngen/internal/control/softswitch"
	"fsngen/internal/test/osken"
	"fsngen/table"
)

//go:embed controller.py
var controllerSource []byte

// Entries is the size of every switch's flow table.
const Entries = 256

const (
	missFlow = "priority=0 actions=CONTROLLER\n"
	// sharingGroup is the paper's: equal weights on S2's three neighbours. No other switch fills, so none uses them.
	sharingGroup = "group_id=0,type=select,bucket=output:1,bucket=output:2,bucket=output:3,bucket=CONTROLLER\n"
)

// end is a port of one of S1 to S4.
type end struct{ node, port int }

// Flows run S1, S2, S3, and S4 joins S2 and S3. Port 2 always leads on towards the receiver.
var (
	cables           = [][2]end{{{1, 2}, {2, 1}}, {{2, 2}, {3, 1}}, {{2, 3}, {4, 1}}, {{4, 2}, {3, 3}}}
	sender, receiver = end{1, 1}, end{3, 2}
)

// Generate writes the design that all four switches run.
func Generate(ctx context.Context, dir string) (*hdlgen.Design, error) {
	flows, err := table.ParseFlows(strings.NewReader(missFlow), "miss.flows")
	if err != nil {
		return nil, err
	}
	groups, err := table.ParseGroups(strings.NewReader(sharingGroup), "sharing.groups")
	if err != nil {
		return nil, err
	}
	config := hdlgen.DefaultConfig()
	config.Blocks, config.Ports, config.Entries = []string{"switch"}, 4, Entries
	config.Fields = []table.Field{table.InPort, table.EthSrc, table.EthDst}
	if _, err := hdlgen.Generate(ctx, config, hdlgen.Tables{Flows: flows, Groups: groups}, dir); err != nil {
		return nil, err
	}
	return hdlgen.Open(dir)
}

// network is the four switches and their controller, running.
type network struct {
	switches []*serve.Server
	// in and out are the sender's and the receiver's sockets.
	in, out net.Conn
	// ctx ends when a part fails, with that as its cause.
	ctx   context.Context
	fail  context.CancelCauseFunc
	parts sync.WaitGroup
	dir   string
}

func newNetwork(ctx context.Context) *network {
	n := &network{}
	n.ctx, n.fail = context.WithCancelCause(ctx)
	return n
}

func (n *network) start(design *hdlgen.Design, trial Trial) error {
	port, err := n.startController(trial)
	if err != nil {
		return err
	}
	links := n.wire()
	for node := 1; node <= 4; node++ {
		config := serve.Config{Design: design, DatapathID: uint64(node), Controllers: []string{osken.Target(port)}, Links: links[node]}
		if node == 2 {
			if config.Tables.Flows, err = ballast(trial.Room); err != nil {
				return err
			}
		}
		server, err := serve.Open(n.ctx, config)
		if err != nil {
			return err
		}
		n.switches = append(n.switches, server)
		n.parts.Go(func() { n.fail(server.Run(n.ctx)) })
	}
	for _, server := range n.switches {
		if err := n.await(func() bool { return server.Summary().Messages.Sent["BARRIER_REPLY"] > 0 }); err != nil {
			return fmt.Errorf("waiting for the controller: %w", err)
		}
	}
	return nil
}

func (n *network) startController(trial Trial) (port int, err error) {
	if n.dir, err = os.MkdirTemp("", "fsngen-fts-"); err != nil {
		return 0, err
	}
	application := filepath.Join(n.dir, "experiment.py")
	if err := os.WriteFile(application, controllerSource, 0o666); err != nil {
		return 0, err
	}
	if port, err = osken.FreePort(); err != nil {
		return 0, err
	}
	sharing := "FTS_SHARING=0"
	if trial.Sharing {
		sharing = "FTS_SHARING=1"
	}
	n.parts.Go(func() { n.fail(osken.Run(n.ctx, application, port, sharing, fmt.Sprint("FTS_ROOM=", trial.Room))) })
	return port, nil
}

// wire returns the links by switch and port.
func (n *network) wire() map[int]map[int]softswitch.Link {
	links := map[int]map[int]softswitch.Link{1: {}, 2: {}, 3: {}, 4: {}}
	plug := func(at end) net.Conn {
		near, far := net.Pipe()
		links[at.node][at.port] = softswitch.Stream(near)
		return far
	}
	for _, cable := range cables {
		links[cable[1].node][cable[1].port] = softswitch.Stream(plug(cable[0]))
	}
	n.in, n.out = plug(sender), plug(receiver)
	context.AfterFunc(n.ctx, func() {
		n.in.Close()
		n.out.Close()
	})
	return links
}

// ballast is the table-miss flow, and idle flows in all entries but room.
func ballast(room int) (*table.FlowFile, error) {
	var text strings.Builder
	text.WriteString(missFlow)
	for i := range Entries - 1 - room {
		fmt.Fprintf(&text, "priority=1,dl_src=06:00:00:00:00:%02x actions=drop\n", i)
	}
	return table.ParseFlows(strings.NewReader(text.String()), "ballast.flows")
}

func (n *network) await(done func() bool) error {
	ctx, cancel := context.WithTimeout(n.ctx, time.Minute)
	defer cancel()
	for !done() {
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-time.After(10 * time.Millisecond):
		}
	}
	return nil
}

func (n *network) stop() {
	n.fail(nil)
	n.parts.Wait()
	for _, server := range n.switches {
		server.Close()
	}
	os.RemoveAll(n.dir)
}
