// Package interrupt lets a run stop promptly when it is told to.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// OnSignal returns a context that ends on Ctrl-C, on SIGTERM, or when the terminal closes. Tools run
// in process groups of their own, which the terminal's signals do not reach.
func OnSignal(parent context.Context) (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// To listen for it would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(parent, signals...)
}

// Abandon returns work's result, or ctx's error as soon as ctx ends. The work is then left running,
// so it must write no file and start no tool.
func Abandon[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result, none T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
