package offload

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fsngen/device"
	"fsngen/internal/control/kernel"
)

const (
	tickPeriod = time.Second
	// settleTime lets the messages of one command arrive together.
	settleTime = 2 * time.Millisecond
	// carrierPatience is twice the longest that Linux takes to act on a carrier.
	carrierPatience = 2 * time.Second
)

// follower is the one goroutine that changes the tables.
type follower struct {
	config *Config
	interfaces
	driver  *device.Device
	lock    sync.Locker
	watcher *kernel.Watcher
	mirror  *Mirror
	usage   usage

	// followed is the view that the hardware is in line with, or nil.
	followed *kernel.View
	ports    []PortStatus
	// packets holds each port's last reading, whose 32 bits wrap.
	packets []device.PortCounts
	status  atomic.Pointer[Status]
	file    *statusFile
	logged  Status
	// trouble is the last error, while a board is away.
	trouble string
}

func (f *follower) follow(ctx context.Context) error {
	file := statusFileOf(f.config.Design)
	if claimed, err := file.claim(); claimed {
		f.file = &file
		defer file.release()
	} else {
		f.log.Warn("fsngen status will not show this router: its design folder is in use by another, or cannot be written", "cause", err)
	}
	f.ports, f.packets = make([]PortStatus, len(f.interfaces.ports)), make([]device.PortCounts, len(f.interfaces.ports))
	if err := f.takeOver(ctx); err != nil {
		return err
	}
	ticker := time.NewTicker(tickPeriod)
	defer ticker.Stop()
	for err := f.update(); ; {
		if err = f.survive(err); err != nil {
			return err
		}
		select {
		case <-ctx.Done():
			return nil
		case <-f.watcher.Changed:
			time.Sleep(settleTime)
			err = f.update()
		case <-ticker.C:
			err = f.tick()
		}
	}
}

// takeOver gives Linux back the neighbours that it forgot when the interfaces lost their carrier, and that a board still uses.
func (f *follower) takeOver(ctx context.Context) error {
	if len(f.mirror.groups) == 0 {
		return nil
	}
	for deadline := time.Now().Add(carrierPatience); ; time.Sleep(10 * settleTime) {
		view, err := f.watcher.Refresh()
		if err != nil {
			return err
		}
		settled := true
		for i, port := range view.Ports {
			settled = settled && (port.Up || f.interfaces.ports[i].down.Load())
		}
		if !settled && time.Now().Before(deadline) && ctx.Err() == nil {
			continue
		}
		for hop, mac := range f.mirror.heldNeighbours(view) {
			if view.Ports[hop.Port-1].Up {
				err = errors.Join(err, f.watcher.Recall(hop, mac))
			}
		}
		f.watcher.Forget()
		return err
	}
}

// survive waits for a board that does not answer. Any other error ends the program.
func (f *follower) survive(err error) error {
	if err == nil {
		f.trouble = ""
		return nil
	}
	if f.followed = nil; f.config.Board == nil {
		return err
	}
	if err.Error() != f.trouble {
		f.trouble = err.Error()
		f.log.Warn(f.trouble + "; trying again every second")
	}
	return nil
}

func (f *follower) update() error {
	view, err := f.watcher.Refresh()
	if err != nil || f.followed != nil && reflect.DeepEqual(view, *f.followed) {
		return err
	}
	before := f.mirror.Changes()
	if err := f.mirror.Follow(view); err != nil {
		return err
	}
	// The next start can take over only tables that were saved.
	if f.config.Board != nil && (f.followed == nil || f.mirror.Changes() != before) {
		if _, err := f.driver.Save(); err != nil {
			return err
		}
	}
	f.followed = &view
	return f.publish(f.mirror.Status())
}

func (f *follower) tick() error {
	f.watcher.Tick()
	if err := f.mendBoard(); err != nil || f.followed == nil {
		return err
	}
	hops, err := f.usage.due(f.mirror)
	for _, hop := range hops {
		_ = f.watcher.Use(hop) // its link may just have gone
	}
	if err == nil {
		err = f.countPorts()
	}
	if err != nil {
		return err
	}
	s := *f.status.Load()
	f.report(s)
	return f.publish(s)
}

// mendBoard writes the tables again after a power cycle.
func (f *follower) mendBoard() error {
	if f.config.Board == nil {
		return nil
	} else if err := f.config.Board.Reconnect(); err != nil {
		return err
	}
	err := f.driver.Check()
	if errors.Is(err, device.ErrUnknown) {
		if err = f.driver.Restore(); err == nil {
			f.log.Info("the board had lost its tables, and they have been restored")
			f.followed = nil
			clear(f.packets)
		}
	}
	return err
}

func (f *follower) countPorts() error {
	f.lock.Lock()
	defer f.lock.Unlock()
	for i := range f.ports {
		now, err := f.driver.PortCounts(i + 1)
		if err != nil {
			return err
		}
		p, last := &f.ports[i], f.packets[i]
		p.RxPackets, p.TxPackets = p.RxPackets+uint64(now.RxPackets-last.RxPackets), p.TxPackets+uint64(now.TxPackets-last.TxPackets)
		p.RxBytes, p.TxBytes, f.packets[i] = p.RxBytes+now.RxBytes-last.RxBytes, p.TxBytes+now.TxBytes-last.TxBytes, now
	}
	return nil
}

// publish adds the ports to a status, and makes it the one that is shown.
func (f *follower) publish(s Status) error {
	s.Ports, s.Resynchronisations = slices.Clone(f.ports), f.watcher.Losses()
	for i, own := range f.interfaces.ports {
		p := &s.Ports[i]
		p.Interface, p.Up, p.ToKernel, p.FromKernel = kernel.InterfaceName(i+1), f.followed.Ports[i].Up, own.toKernel.Load(), own.fromKernel.Load()
	}
	earlier := f.status.Swap(&s)
	if earlier == nil {
		f.log.Info(fmt.Sprintf("following the kernel on %s to %s", kernel.InterfaceName(1), kernel.InterfaceName(len(s.Ports))))
		f.report(s)
	}
	if f.file == nil || earlier != nil && reflect.DeepEqual(s, *earlier) {
		return nil
	}
	return f.file.write(s)
}

// report logs what has changed since the last report.
func (f *follower) report(s Status) {
	for _, note := range s.Notes {
		if !slices.Contains(f.logged.Notes, note) {
			f.log.Warn(note)
		}
	}
	for _, note := range f.logged.Notes {
		if !slices.Contains(s.Notes, note) {
			f.log.Info("no longer so: " + note)
		}
	}
	if s.Resynchronisations != f.logged.Resynchronisations {
		f.log.Info("netlink lost messages, so everything was read again")
	}
	if s.Routes != f.logged.Routes {
		f.log.Info(s.Routes.String())
	}
	f.logged = s
}
