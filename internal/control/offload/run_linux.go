package offload

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"fsngen/device"
	"fsngen/hdlgen"
	"fsngen/internal/compile/action"
	"fsngen/internal/control/kernel"
	"fsngen/internal/control/softswitch"
)

// router is a running offload.
type router struct {
	Config
	follower
	links     softswitch.Links
	simulated *softswitch.Switch // nil for a board
	metrics   net.Listener
}

// Run makes the router follow the kernel until ctx ends, which is no error. It returns the last status.
func Run(ctx context.Context, c Config) (*Status, error) {
	r := &router{Config: c, links: softswitch.Links{}}
	r.follower = follower{config: &r.Config, interfaces: interfaces{log: c.Log}, lock: new(sync.Mutex), usage: usage{readings: map[uint32]reading{}}}
	defer r.close()
	if err := r.open(ctx); err != nil {
		return nil, err
	}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var parts sync.WaitGroup
	start := func(part func() error) { parts.Go(func() { stop(part()) }) }
	if r.simulated != nil {
		start(func() error { return r.simulated.Run(running, &r.interfaces, r.logf) })
		start(func() error { return r.carryOut(running, r.simulated.Send) })
	} else {
		parts.Go(func() { r.carryIn(running, r.Board) })
		// The follower reports a board that is away.
		start(func() error {
			return r.carryOut(running, func(port int, frame []byte) { _ = r.Board.Send(port, frame) })
		})
	}
	if r.metrics != nil {
		start(func() error { return r.serveMetrics(running) })
	}
	start(func() error { return r.follow(running) })
	parts.Wait()
	if ctx.Err() == nil {
		return nil, context.Cause(running)
	}
	return r.status.Load(), nil
}

func (r *router) logf(format string, args ...any) { r.Log.Info(fmt.Sprintf(format, args...)) }

func (r *router) check() error {
	switch {
	case !r.Design.IsRouter():
		return fmt.Errorf("%s is not a router; generate it with --blocks router", r.Design.Dir)
	case r.Board != nil && len(r.Ports) > 0:
		return errors.New("a board has its own wires; leave out --port or --device")
	case r.AccessList != nil && r.Design.Switch.PortTable() == 0:
		return fmt.Errorf("%s has no access list; generate it with --flows", r.Design.Dir)
	case r.AccessList != nil:
		return hdlgen.CheckAccessList(r.AccessList)
	}
	return nil
}

// open does all that can fail by a user's mistake. The interfaces come after the slow build of a
// simulator, so that once they are there, they work.
func (r *router) open(ctx context.Context) (err error) {
	if err := r.check(); err != nil {
		return err
	}
	if r.Metrics != "" {
		if r.metrics, err = listenForMetrics(r.Metrics); err != nil {
			return err
		}
	}
	if err := r.links.Open(r.Ports, func(port int) error { return softswitch.CheckPort(r.Design, port) }); err != nil {
		return err
	}
	var bus device.Bus = r.Board
	if r.Board == nil {
		if r.simulated, err = softswitch.Start(ctx, r.Design, r.links, r.Progress); err != nil {
			return err
		}
		bus, r.lock = r.simulated.Simulator, r.simulated
	}
	if r.driver, err = device.Open(r.Design, bus, device.Options{}); err != nil {
		return err
	}
	if err := r.loadTables(); err != nil {
		return err
	}
	if err := r.interfaces.open(r.Design.Switch.Ports, r.Board != nil); err != nil {
		return err
	}
	if r.Board != nil {
		if err := r.prepareBoard(r.Board, action.NoTable); err != nil {
			return err
		}
	}
	r.mirror = NewMirror(r.Design, r.driver, r.lock, r.BypassFilters)
	r.watcher, err = kernel.Watch(r.indexes())
	return err
}

// loadTables keeps what a board holds, if that is known.
func (r *router) loadTables() error {
	var tables hdlgen.Tables
	if r.AccessList != nil {
		file := *r.AccessList
		file.Flows = slices.Clone(file.Flows)
		for _, flow := range r.driver.Flows().Flows {
			if flow.Table == r.Design.Switch.PortTable() {
				file.Flows = append(file.Flows, flow)
			}
		}
		tables.Flows = &file
	}
	_, err := r.driver.Load(tables, device.LoadOptions{Warn: func(message string) { r.Log.Warn(message) }})
	return err
}

func (r *router) serveMetrics(ctx context.Context) error {
	const patience = 10 * time.Second
	server := &http.Server{ReadHeaderTimeout: patience, WriteTimeout: patience, Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if status := r.status.Load(); status == nil {
			http.Error(w, "the router is starting", http.StatusServiceUnavailable)
		} else {
			w.Header().Set("Content-Type", "text/plain; version=0.0.4")
			writeMetrics(w, status)
		}
	})}
	context.AfterFunc(ctx, func() { server.Close() })
	r.logf("counters are at http://%s/metrics", r.metrics.Addr())
	return server.Serve(r.metrics)
}

func (r *router) close() {
	if r.watcher != nil {
		r.watcher.Close()
	}
	r.interfaces.close()
	if r.metrics != nil {
		r.metrics.Close()
	}
	for _, link := range r.links {
		link.Close()
	}
	if r.simulated != nil {
		r.simulated.Close()
	}
}
