package agent

import (
	"context"
	"errors"
	"net"
	"sync"
	"time"
)

const (
	firstRetry = 100 * time.Millisecond
	lastRetry  = 8 * time.Second
)

// Listen serves the connections that come to a listener. When ctx ends it closes them all, and the listener, and returns nil.
func (a *Agent) Listen(ctx context.Context, listener net.Listener) error {
	var serving sync.WaitGroup
	defer serving.Wait()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer listener.Close()
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	for {
		conn, err := listener.Accept()
		switch {
		case err == nil && a.admit():
			serving.Go(func() {
				a.serve(ctx, conn)
				a.release()
			})
		case err == nil:
			a.options.Log("%s was turned away: there are %d connections already", conn.RemoteAddr(), a.options.MaxConnections)
			_ = conn.Close()
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, net.ErrClosed):
			return err
		default: // such as a shortage of file descriptors, which passes
			a.options.Log("accepting a connection: %v", err)
			pause(ctx, time.Second)
		}
	}
}

func (a *Agent) admit() bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.accepted >= a.options.MaxConnections {
		return false
	}
	a.accepted++
	return true
}

func (a *Agent) release() {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.accepted--
}

// Connect keeps a connection to a controller until ctx ends, and then returns nil. The flows stay while there is none.
func (a *Agent) Connect(ctx context.Context, dial func(context.Context) (net.Conn, error)) error {
	for wait := firstRetry; ctx.Err() == nil; wait = min(2*wait, lastRetry) {
		attempt, cancel := context.WithTimeout(ctx, a.options.Patience)
		conn, err := dial(attempt)
		cancel()
		if began := time.Now(); err == nil {
			// A controller that hangs up at once is backed away from like one that is absent.
			if a.serve(ctx, conn); time.Since(began) > time.Second {
				wait = firstRetry
			}
		} else if ctx.Err() == nil {
			a.options.Log("the controller is not there, trying again in %v: %v", wait, err)
		}
		pause(ctx, wait)
	}
	return nil
}

func pause(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}
